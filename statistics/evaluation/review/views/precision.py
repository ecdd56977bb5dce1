"""A collaborative round's precision, by code, for its coordinators and experts."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from evaluation.review.comments import comments_context
from evaluation.review.views.desk import desk_context
from evaluation.runs.freezing import StandingDecisions, code_of, current_results
from evaluation.scorecard import Audience, LevelCard, Study
from evaluation.scorecard.stored import scorecard_of
from schemes.models import Round, RoundKind


@require_safe
def precision(request: Request, pk: int, draft_of: Callable[[Round], object]) -> HttpResponse:
    """Every property in summary, and in full the one to which `?parameter=` belongs."""
    context = desk_context(request, pk)
    round_, evaluation = context["round"], context["evaluation"]
    if round_.kind != RoundKind.COLLABORATIVE:
        return redirect("evaluation:review", pk)
    context |= {"title": _("Evaluation"), "draft": draft_of(round_)}
    context |= comments_context(request.user, round_)
    if evaluation and evaluation.finished_at:
        scorecard = scorecard_of(evaluation, Audience.REVIEWER)
        found = scorecard.studies
        shown = _chosen(found, request.GET.get("parameter"))
        context |= {
            "scorecard": scorecard,
            "studies": found,
            "to_check": [
                (study, level)
                for study in found
                for level in study.levels
                if level.marked or level.caution
            ],
            "study": shown,
            "levels": _with_decisions(shown.levels, round_) if shown else [],
        }
    return render(request, "evaluation/precision.html", context)


def _chosen(found: list[Study], key: str | None) -> Study | None:
    if key is None:
        return found[0] if found else None
    for study in found:
        if any(level.key == key for level in study.levels):
            return study
    raise Http404


def _with_decisions(levels: list[LevelCard], round_: Round) -> list[dict[str, Any]]:
    """Each level's cells, beside what the laboratory remarked and what stands decided now."""
    standing = StandingDecisions(round_)
    now: dict[tuple[str, str], dict[str, object]] = {}
    key = levels[0].key.partition(".")[2]
    results = current_results(round_).filter(parameter__key=key)
    for result in results.select_related("parameter__item"):
        state = now.setdefault((result.parameter.full_key, code_of(result)), {})
        state.update(standing.on(result))
        if result.remark:
            state["remark"] = result.remark
    return [
        {
            "level": level,
            "rows": [
                {"cell": cell, **now.get((level.key, cell.outcome.lab), {})} for cell in level.cells
            ],
        }
        for level in levels
    ]
