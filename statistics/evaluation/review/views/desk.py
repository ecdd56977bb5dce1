"""The draft evaluation, by code, for the round's coordinators and experts."""

from collections.abc import Callable
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from core.verdicts import require
from evaluation.models import Decision, Evaluation
from evaluation.permissions import can_evaluate, can_review
from evaluation.review import hints
from evaluation.review.comments import comments_context
from evaluation.review.comparison import since_previous, under_other_rules
from evaluation.review.evidence import Line, Row, lines
from evaluation.runs.freezing import StandingDecisions, code_of, current_results, freeze, is_stale
from evaluation.runs.services import request_evaluation
from schemes.models import Round, RoundKind, RoundParameter, Stage
from schemes.permissions import coordinates


def find_parameter(round_: Round, key: str) -> RoundParameter:
    item_key, _dot, parameter_key = key.partition(".")
    return get_object_or_404(round_.parameters, item__key=item_key, key=parameter_key)


def desk_context(request: Request, pk: int) -> dict[str, Any]:
    """What every page of the desk says of the round and its latest evaluation."""
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(can_review(request.user, round_))
    is_closed = round_.stage == Stage.CLOSED
    evaluation = None
    if is_closed or round_.stage == Stage.PUBLISHED:
        evaluation = Evaluation.objects.latest_of(round_)
    return {
        "round": round_,
        "evaluation": evaluation,
        "lines": lines(evaluation) if evaluation and evaluation.finished_at else [],
        "is_stale": is_closed and evaluation and is_stale(evaluation, freeze(round_)),
        "is_coordinator": coordinates(request.user, round_),
        "is_certified": round_.traits.is_certified,
        "may_evaluate": can_evaluate(request.user, round_),
    }


def _comparisons(evaluation: Evaluation, shown: list[Line]) -> dict[str, Any]:
    return {
        "changes": since_previous(evaluation, shown),
        "alternative": under_other_rules(evaluation.frozen_inputs, shown),
    }


@require_safe
def review(request: Request, pk: int, draft_of: Callable[[Round], object]) -> HttpResponse:
    context = desk_context(request, pk)
    if context["round"].kind == RoundKind.COLLABORATIVE:
        return redirect("evaluation:precision", pk)
    summary: list[Line] = context["lines"]
    context |= comments_context(request.user, context["round"])
    if summary:
        context |= _comparisons(context["evaluation"], summary)
        context["pairs"] = hints.agreeing_pairs(context["evaluation"].frozen_inputs)
    decisions = Decision.objects.of_round(context["round"]).select_related(
        "result__parameter__item", "made_by", "withdrawn_by"
    )
    decided = current_results(context["round"]).filter(
        parameter__in=decisions.values("result__parameter"),
        submission__enrolment__in=decisions.values("result__submission__enrolment"),
    )
    standing = StandingDecisions(context["round"])
    applied = {made.pk for result in decided for made in standing.on(result).values()}
    context |= {
        "title": _("Evaluation"),
        "draft": draft_of(context["round"]),
        "to_check": hints.to_check(summary),
        "suspects": hints.suspects(summary),
        "evaluated": sum(line.outcome.evaluated for line in summary),
        "results": sum(line.outcome.supplied for line in summary),
        "warning_signals": sum(line.warning_signals for line in summary),
        "action_signals": sum(line.action_signals for line in summary),
        "decisions": decisions,
        "applied": applied,
        "decided": {
            (made.result.parameter.full_key, code_of(made.result))
            for made in decisions
            if made.pk in applied and made.kind != Decision.Kind.RELEASE
        },
    }
    return render(request, "evaluation/review.html", context)


@require_safe
def parameter(request: Request, pk: int, key: str) -> HttpResponse:
    context = desk_context(request, pk)
    round_, summary = context["round"], context["lines"]
    if not summary:
        return redirect("evaluation:review", pk)
    by_key = {line.parameter.key: line for line in summary}
    if key not in by_key:
        raise Http404
    subject = find_parameter(round_, key)
    current = {
        code_of(result): result for result in current_results(round_).filter(parameter=subject)
    }
    shown = [line for line in summary if line.parameter.key == key]
    causes = {
        suspect.blunder.lab: suspect.cause
        for suspect in hints.suspects(summary)
        if suspect.line.parameter.key == key
    }
    standing = StandingDecisions(round_)
    decisions = {code: standing.on(result) for code, result in current.items()}
    given = {result.lab: result for result in by_key[key].parameter.results}
    groups = [
        {
            "line": line,
            "findings": hints.findings(line),
            "rows": [
                Row(
                    given[row.lab],
                    row,
                    current.get(row.lab),
                    decisions.get(row.lab, {}),
                    causes.get(row.lab, ""),
                )
                for row in line.outcome.results
            ],
        }
        for line in shown
    ]
    neighbours = [None, *by_key.values(), None]
    place = neighbours.index(by_key[key])
    context |= {
        **_comparisons(context["evaluation"], shown),
        **comments_context(request.user, round_, subject),
        "title": by_key[key].name,
        "line": by_key[key],
        "groups": groups,
        "remarks_alone": [
            result for code, result in current.items() if code not in given and result.remark
        ],
        "previous": neighbours[place - 1],
        "next": neighbours[place + 1],
    }
    return render(request, "evaluation/parameter.html", context)


@require_POST
def evaluate(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    request_evaluation(round_=round_, actor=request.user)
    return redirect("evaluation:review", pk)
