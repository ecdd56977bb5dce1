"""Dispatching a round's material, changing its dates and cancelling it."""

from collections.abc import Callable
from copy import copy
from functools import partial

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.middleware import Request
from core.verdicts import require
from enrolment.forms.notices import ChangeOfDatesForm, MailedReasonForm
from enrolment.material.holds import needs_rescheduling
from enrolment.services import announced
from enrolment.services.dispatch import can_prepare_dispatch, conditions, dispatch_round
from schemes.models import Round
from schemes.permissions import can_edit_draft, coordinates
from schemes.services.stages import lock_round
from schemes.views.rounds import round_form


def _staffed(request: Request, pk: int) -> Round:
    return get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)


def _mailing(round_: Round) -> list[str]:
    count = len(list(announced.participants(round_)))
    text = ngettext(
        "%(count)s laboratory is told by e-mail at once.",
        "%(count)s laboratories are told by e-mail at once.",
        count,
    )
    return [text % {"count": count}] if count else []


def dispatch(request: Request, pk: int, without_cylinder: Callable[[Round], int]) -> HttpResponse:
    round_ = _staffed(request, pk)
    require(can_prepare_dispatch(request.user, round_))
    checklist = conditions(round_, timezone.now())
    count = round_.enrolments.active().count()
    mailing = ngettext(
        "%(count)s laboratory gets an e-mail with the ISTRU.",
        "%(count)s laboratories get an e-mail with the ISTRU.",
        count,
    )
    intro = _("Confirm once the courier has the parcels.")
    if round_.dispatch_on != timezone.localdate():
        planned = _("The programme's date for dispatch is %(day)s, not today.")
        intro += " " + planned % {"day": date_format(round_.dispatch_on)}
    tracking = reverse("enrolment:shipments", args=[pk])
    return round_form(
        request,
        round_,
        template="enrolment/rounds/dispatch.html",
        title=_("Record the dispatch"),
        conditions=checklist,
        is_ready=all(condition.verdict for condition in checklist),
        unserved=without_cylinder(round_),
        is_held=needs_rescheduling(round_),
        is_coordinator=coordinates(request.user, round_),
        intro=intro,
        consequences=[
            mailing % {"count": count},
            _("The result grid opens, and its rows can no longer be changed."),
        ],
        button=_("Record the dispatch"),
        act=partial(dispatch_round, round_=round_, actor=request.user),
        then=(lambda _round: tracking) if request.user.is_secretariat else None,
        success=_("The dispatch has been recorded, and the round is open for results."),
    )


def dates(request: Request, pk: int) -> HttpResponse:
    round_ = _staffed(request, pk)
    if can_edit_draft(request.user, round_):
        return redirect("schemes:round_dates", pk)
    require(announced.can_change_dates(request.user, round_))
    changeable = announced.changeable_dates(request.user, round_)
    consequences = _mailing(round_)
    if round_.instructions.exists():
        consequences.append(_("If the ISTRU prints a date that you change, it needs a revision."))
    return round_form(
        request,
        round_,
        title=_("Change the dates"),
        consequences=consequences,
        form_class=partial(ChangeOfDatesForm, instance=copy(round_), changeable=changeable),
        current=lambda: {"instance": lock_round(pk)},
        button=_("Change the dates"),
        act=partial(announced.change_dates, round_=round_, actor=request.user),
        success=_("The dates have been changed."),
    )


def cancel(request: Request, pk: int) -> HttpResponse:
    round_ = _staffed(request, pk)
    if can_edit_draft(request.user, round_):
        return redirect("schemes:round_discard", pk)
    require(announced.can_cancel_round(request.user, round_))
    return round_form(
        request,
        round_,
        title=_("Cancel the round"),
        intro=_("To postpone the round, change its dates instead."),
        consequences=[
            _("The round ends for good, with no evaluation and no RdP."),
            *_mailing(round_),
        ],
        danger=True,
        form_class=MailedReasonForm,
        button=_("Cancel the round"),
        act=partial(announced.cancel_round, round_=round_, actor=request.user),
        success=_("The round has been cancelled."),
    )
