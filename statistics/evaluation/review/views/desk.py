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
from evaluation.review.evidence import Evidence, ReviewRow
from evaluation.runs import parts
from evaluation.runs.freezing import StandingDecisions, code_of, current_results
from evaluation.runs.services import request_evaluation
from evaluation.runs.staleness import is_stale
from evaluation.scorecard import Audience, ParameterCard, ResultCard, Scorecard
from evaluation.scorecard.stored import scorecard_of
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
        "is_stale": is_closed and evaluation and is_stale(evaluation, round_),
        "is_coordinator": coordinates(request.user, round_),
        "is_certified": round_.traits.is_certified,
        "may_evaluate": can_evaluate(request.user, round_),
    }


def _comparisons(
    evaluation: Evaluation, scorecard: Scorecard, shown: list[ParameterCard]
) -> dict[str, Any]:
    return {
        "changes": since_previous(evaluation, shown),
        "alternative": under_other_rules(scorecard.inputs, shown),
    }


@require_safe
def review(request: Request, pk: int, draft_of: Callable[[Round], object]) -> HttpResponse:
    context = desk_context(request, pk)
    round_, evaluation = context["round"], context["evaluation"]
    if round_.kind == RoundKind.COLLABORATIVE:
        return redirect("evaluation:precision", pk)
    context |= {"title": _("Evaluation"), **comments_context(request.user, round_)}
    if evaluation and evaluation.finished_at:
        scorecard = scorecard_of(evaluation, Audience.REVIEWER)
        cards = scorecard.parameters
        context |= {
            "scorecard": scorecard,
            "draft": draft_of(round_),
            "to_check": hints.to_check(cards),
            "suspects": hints.suspects(cards),
            "pairs": hints.agreeing_pairs(scorecard.inputs),
            **(_comparisons(evaluation, scorecard, cards) if cards else {}),
            **_decisions(round_),
        }
    return render(request, "evaluation/review.html", context)


def _decisions(round_: Round) -> dict[str, Any]:
    """Every decision of the round, those that still apply, and the cells that these settle."""
    decisions = Decision.objects.of_round(round_).select_related(
        "result__parameter__item", "made_by", "withdrawn_by"
    )
    decided = current_results(round_).filter(
        parameter__in=decisions.values("result__parameter"),
        submission__enrolment__in=decisions.values("result__submission__enrolment"),
    )
    standing = StandingDecisions(round_)
    applied = {made.pk for result in decided for made in standing.on(result).values()}
    return {
        "decisions": decisions,
        "applied": applied,
        "decided": {
            (made.result.parameter.full_key, code_of(made.result))
            for made in decisions
            if made.pk in applied and made.kind != Decision.Kind.RELEASE
        },
    }


@require_safe
def parameter(request: Request, pk: int, key: str) -> HttpResponse:
    context = desk_context(request, pk)
    round_, evaluation = context["round"], context["evaluation"]
    if not (evaluation and evaluation.finished_at) or round_.kind == RoundKind.COLLABORATIVE:
        return redirect("evaluation:review", pk)
    subject, headings = find_parameter(round_, key), parts.headings(evaluation)
    # A swap of materials shows only beside the same quantity of the others.
    alike = [one.key for one in headings if one.key.partition(".")[2] == subject.key]
    if key not in alike:
        raise Http404
    scorecard = scorecard_of(evaluation, Audience.REVIEWER, only=alike)
    shown = scorecard.of_parameter(key)
    suspects = hints.suspects(scorecard.parameters)
    causes = {one.blunder.lab: one.cause for one in suspects if one.card.key == key}
    current = {code_of(one): one for one in current_results(round_).filter(parameter=subject)}
    standing = StandingDecisions(round_, only=[subject.pk])

    def row(result: ResultCard) -> ReviewRow:
        now = current.get(result.lab)
        return ReviewRow(result, now, standing.on(now) if now else {}, causes.get(result.lab, ""))

    given = shown[0].parameter.by_lab()
    context |= {
        **_comparisons(evaluation, scorecard, shown),
        **comments_context(request.user, round_, subject),
        **parts.neighbours(headings, key),
        "title": shown[0].name,
        "card": shown[0],
        "groups": [
            (card, Evidence(card), hints.findings(card), [row(one) for one in card.results])
            for card in shown
        ],
        "remarks_alone": [one for code, one in current.items() if code not in given and one.remark],
    }
    return render(request, "evaluation/parameter.html", context)


@require_POST
def evaluate(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.coordinated_by(request.user), pk=pk)
    request_evaluation(round_=round_, actor=request.user)
    return redirect("evaluation:review", pk)
