"""The secretariat's part where laboratories enrol themselves."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.middleware import Request
from accounts.models import User
from core.pages import form_page
from core.verdicts import Verdict, require
from enrolment.permissions import can_announce_window, can_close_enrolment
from enrolment.selectors import awaiting_enrolment
from enrolment.services import enrolments
from schemes.models import Round


def announce(request: Request, pk: int) -> HttpResponse:
    return _page(
        request,
        pk,
        can_announce_window,
        enrolments.announce_window,
        title=_("Announce the enrolment window"),
        success=_("The announcement is on its way by e-mail."),
        consequences=[
            _(
                "Each laboratory that has adhered and not yet enrolled "
                "is told when and how to enrol."
            ),
            _("You can send it again as a reminder."),
        ],
    )


def close(request: Request, pk: int) -> HttpResponse:
    return _page(
        request,
        pk,
        can_close_enrolment,
        enrolments.close_enrolment,
        title=_("Close enrolment"),
        success=_("Enrolment is closed."),
        consequences=[
            _("Laboratories that have not enrolled are left out, and told by e-mail."),
            _("Adhesion ends, and the round moves on to preparation. This cannot be undone."),
            _("You can still enrol a latecomer, or cancel an enrolment, until results close."),
        ],
    )


def _page(
    request: Request,
    pk: int,
    allowed: Callable[[User, Round, date], Verdict],
    service: Callable[..., None],
    **page: Any,
) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(allowed(request.user, round_, timezone.localdate()))
    return form_page(
        request,
        act=partial(service, round_=round_, actor=request.user),
        back=reverse("enrolment:participants", args=[pk]),
        template="enrolment/window.html",
        base_template="round.html",
        round=round_,
        awaiting=awaiting_enrolment(round_),
        button=page["title"],
        **page,
    )
