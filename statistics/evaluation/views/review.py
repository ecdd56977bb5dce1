"""The draft evaluation, by code, for the round's coordinators and experts."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from core.verdicts import require
from evaluation.freezing import StandingDecisions, code_of, current_results, freeze, is_stale
from evaluation.models import Decision, Evaluation
from evaluation.permissions import can_evaluate, can_review
from evaluation.review import Line, Row, lines
from evaluation.services.runs import request_evaluation
from schemes.models import Round, RoundParameter, Stage
from schemes.permissions import coordinates


def find_parameter(round_: Round, key: str) -> RoundParameter:
    item_key, _dot, parameter_key = key.partition(".")
    return get_object_or_404(round_.parameters, item__key=item_key, key=parameter_key)


def _overview(request: Request, pk: int) -> dict[str, Any]:
    """What both pages say of the round and its latest evaluation."""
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
        "may_evaluate": can_evaluate(request.user, round_),
    }


@require_safe
def review(request: Request, pk: int) -> HttpResponse:
    context = _overview(request, pk)
    summary: list[Line] = context["lines"]
    decisions = Decision.objects.of_round(context["round"]).select_related(
        "result__parameter__item", "made_by", "withdrawn_by"
    )
    decided = current_results(context["round"]).filter(
        parameter__in=decisions.values("result__parameter"),
        submission__enrolment__in=decisions.values("result__submission__enrolment"),
    )
    standing = StandingDecisions(context["round"])
    context |= {
        "title": _("Evaluation"),
        "to_check": [line for line in summary if line.warnings or line.why_not_evaluated],
        "evaluated": sum(line.outcome.evaluated for line in summary),
        "results": sum(line.outcome.supplied for line in summary),
        "warning_signals": sum(line.warning_signals for line in summary),
        "action_signals": sum(line.action_signals for line in summary),
        "decisions": decisions,
        "applied": {made.pk for result in decided for made in standing.on(result).values()},
    }
    return render(request, "evaluation/review.html", context)


@require_safe
def parameter(request: Request, pk: int, key: str) -> HttpResponse:
    context = _overview(request, pk)
    round_, summary = context["round"], context["lines"]
    if not summary:
        return redirect("evaluation:review", pk)
    by_key = {line.parameter.key: line for line in summary}
    if key not in by_key:
        raise Http404
    current = {
        code_of(result): result
        for result in current_results(round_).filter(parameter=find_parameter(round_, key))
    }
    standing = StandingDecisions(round_)
    decisions = {code: standing.on(result) for code, result in current.items()}
    given = {result.lab: result for result in by_key[key].parameter.results}
    groups = [
        {
            "line": line,
            "rows": [
                Row(given[row.lab], row, current.get(row.lab), decisions.get(row.lab, {}))
                for row in line.outcome.results
            ],
        }
        for line in summary
        if line.parameter.key == key
    ]
    neighbours = [None, *by_key.values(), None]
    place = neighbours.index(by_key[key])
    context |= {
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
