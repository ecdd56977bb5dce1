from collections.abc import Callable
from datetime import datetime
from typing import Any

from django.db.models import Count, Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from enrolment.models import Enrolment
from evaluation.history.selectors import round_context
from evaluation.models import Evaluation, Score
from evaluation.scorecard.stored import scorecard_of
from schemes.models import Round, RoundKind


@require_safe
def scores(request: Request, pk: int, report_of: Callable[[Round], object]) -> HttpResponse:
    """A laboratory's own scores, which it keeps when its membership lapses."""
    enrolment = get_object_or_404(Enrolment.objects.of(request.user), pk=pk)
    round_ = enrolment.round
    if round_.kind == RoundKind.COLLABORATIVE:
        return _own_cells(request, enrolment, report_of(round_))
    rows = list(
        Score.objects.in_force()
        .filter(enrolment=enrolment)
        .select_related("parameter__item")
        .order_by("parameter")
    )
    context: dict[str, Any] = {
        "title": _("Your scores"),
        "round": round_,
        "enrolment": enrolment,
        "report": report_of(round_),
        **round_context(rows),
        "offers_report": _offers_report(enrolment),
        **_amendment(enrolment),
    }
    if context.get("supplement"):
        context["replaced"] = _replaced(enrolment, rows, context["amended_at"])
    return render(request, "evaluation/scores.html", context)


def _own_cells(request: Request, enrolment: Enrolment, report: object) -> HttpResponse:
    """What a collaborative round gives a laboratory in place of scores."""
    evaluation = Evaluation.objects.in_force().filter(round=enrolment.round).first()
    rows = scorecard_of(evaluation).cells_of(enrolment.code) if evaluation else []
    context = {
        "title": _("Your results"),
        "round": enrolment.round,
        "enrolment": enrolment,
        "is_published": evaluation is not None,
        "rows": rows,
        "report": report,
        "offers_report": _offers_report(enrolment),
        **_amendment(enrolment),
    }
    return render(request, "evaluation/precision/own.html", context)


def _amendment(enrolment: Enrolment) -> dict[str, Any]:
    """The number and date of the supplement in force. Each one supersedes one evaluation."""
    return enrolment.round.evaluations.aggregate(
        supplement=Count("superseded_at"), amended_at=Max("superseded_at")
    )


def _replaced(enrolment: Enrolment, in_force: list[Score], at: datetime) -> list[Score]:
    """The laboratory's earlier scores that the latest supplement moved."""

    def standing(row: Score) -> tuple[object, ...]:
        return row.parameter_id, row.value, row.censored_text, row.score, row.en

    current = set(map(standing, in_force))
    earlier = enrolment.scores.filter(evaluation__superseded_at=at).order_by("parameter")
    return [
        row for row in earlier.select_related("parameter__item") if standing(row) not in current
    ]


def _offers_report(enrolment: Enrolment) -> bool:
    is_member = enrolment.laboratory.is_member_on(timezone.localdate())
    return is_member and enrolment.round.kind != RoundKind.COMMISSIONED
