"""Rescheduling a round whose material has failed a check."""

from copy import copy
from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from accounts.middleware import Request
from core.verdicts import require
from enrolment.forms.notices import ChangeOfDatesForm
from enrolment.services.dispatch import instructed
from enrolment.services.rescheduling import can_reschedule, reschedule
from schemes.material import statuses
from schemes.models import Round
from schemes.permissions import coordinates
from schemes.readiness import DATES
from schemes.services.stages import lock_round
from schemes.views.rounds import round_form


def rescheduling(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(can_reschedule(request.user, round_))
    found = statuses(round_)
    return round_form(
        request,
        round_,
        template="enrolment/rounds/rescheduling.html",
        title=_("Reschedule the round"),
        form_class=partial(ChangeOfDatesForm, instance=copy(round_), changeable=DATES),
        current=lambda: {"instance": lock_round(pk)},
        act=partial(reschedule, round_=round_, actor=request.user),
        back=request.path,
        success=_("The new dates have been sent to the laboratories."),
        hold=round_.holds.first(),
        obstacles=[obstacle for status in found for obstacle in status.obstacles],
        is_acceptable=any(one.is_acceptable for status in found for one in status.attempts),
        instructed=instructed(round_),
        is_coordinator=coordinates(request.user, round_),
    )
