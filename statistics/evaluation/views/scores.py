from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from enrolment.models import Enrolment
from evaluation.models import Score
from ptstats import Signal
from schemes.models import RoundKind


@require_safe
def scores(request: Request, pk: int) -> HttpResponse:
    """A laboratory's own scores, which it keeps when its membership lapses."""
    enrolment = get_object_or_404(Enrolment.objects.of(request.user), pk=pk)
    round_ = enrolment.round
    rows = list(
        Score.objects.in_force()
        .filter(enrolment=enrolment)
        .select_related("parameter__item")
        .order_by("parameter")
    )
    actions = [row for row in rows if row.worst_signal == Signal.ACTION]
    warnings = [row for row in rows if row.worst_signal == Signal.WARNING]
    scored = [row for row in rows if row.score is not None]
    context = {
        "title": _("Your scores"),
        "round": round_,
        "enrolment": enrolment,
        "rows": rows,
        "actions": actions,
        "warnings": warnings,
        "signals": actions + warnings,
        "scored": len(scored),
        "adequate": sum(not row.worst_signal for row in scored),
        "has_en": any(row.en is not None for row in rows),
        "offers_report": round_.kind != RoundKind.COMMISSIONED
        and enrolment.laboratory.is_member_on(timezone.localdate()),
    }
    return render(request, "evaluation/scores.html", context)
