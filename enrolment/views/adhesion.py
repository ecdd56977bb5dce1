"""A laboratory's own page about a round, and what becomes of its adhesion."""

from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from accounts.models import Laboratory
from core import documents
from core.models.base import localised
from core.pages import form_page
from core.verdicts import require
from enrolment import selectors
from enrolment.forms.participation import AdhesionForm, SharedReasonForm
from enrolment.models import Adhesion
from enrolment.models.participation import YearAdhesion
from enrolment.permissions import (
    can_adhere,
    can_ask_to_cancel,
    can_cancel,
    can_decide,
    can_enrol_itself,
    can_withdraw,
    can_withdraw_year,
)
from enrolment.services import adhesions, enrolments, receipts
from enrolment.views.links import adhesion_url, page_of
from schemes.models import Round, RoundKind, RulesVersion, Stage


def adhere(request: Request, pk: int) -> HttpResponse:
    """The form while the laboratory may adhere; otherwise where it stands, or why it may not."""
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=pk)
    laboratory = _laboratory(request)
    verdict = can_adhere(request.user, laboratory, round_)
    if not verdict:
        return _standing(request, round_, laboratory, verdict.reason)
    rules = RulesVersion.objects.latest("number")
    on_request = round_.kind == RoundKind.COLLABORATIVE
    return form_page(
        request,
        form_class=partial(AdhesionForm, rules=rules),
        act=lambda **_ticked: adhesions.adhere(
            round_=round_, laboratory=laboratory, rules=rules, actor=request.user
        ),
        back=round_.get_absolute_url(),
        then=lambda _adhesion: adhesion_url(round_, laboratory),
        success=_("Your request has been sent.") if on_request else _("Your adhesion is recorded."),
        template="enrolment/adhere.html",
        action=adhesion_url(round_, laboratory),
        round=round_,
        laboratory=laboratory,
        rules=rules,
        rules_text=localised(rules, "text"),
        on_request=on_request,
        by_year=selectors.by_year(round_),
        self_enrolling=selectors.self_enrolling(round_),
    )


def _laboratory(request: Request) -> Laboratory:
    """The one that the address names, so that switching in another tab cannot misdirect a form."""
    if request.laboratory is None:
        raise PermissionDenied
    named = request.GET.get("laboratory", str(request.laboratory.pk))
    for laboratory in request.laboratories:
        if str(laboratory.pk) == named:
            return laboratory
    raise Http404


def _standing(request: Request, round_: Round, laboratory: Laboratory, reason: str) -> HttpResponse:
    user, adhesion = request.user, selectors.standing_adhesion(round_, laboratory)
    entries = list(round_.enrolments.filter(laboratory=laboratory).order_by("-id"))
    latest = entries[0] if entries else None
    is_waiting = adhesion and round_.stage == Stage.ANNOUNCED and not (latest and latest.is_active)
    year_adhesions = laboratory.year_adhesions.standing()
    context = {
        "round": round_,
        "laboratory": laboratory,
        "reason": reason,
        "adhesion": adhesion,
        "year_adhesion": selectors.by_year(round_)
        and year_adhesions.filter(scheme=round_.scheme, year=round_.year).first(),
        "enrolments": entries,
        "is_waiting": is_waiting,
        "self_enrolling": selectors.self_enrolling(round_),
        "payment": round_.payments.filter(laboratory=laboratory).first(),
        "may_enrol": can_enrol_itself(user, laboratory, round_, timezone.localdate()),
        "may_cancel": latest and can_cancel(user, latest, round_),
        "may_ask": latest and can_ask_to_cancel(user, latest, round_),
        "asked": latest and latest.cancellation_requests.last(),
    }
    status = 409 if request.method == "POST" else 200
    return render(request, "enrolment/standing.html", context, status=status)


@require_POST
def enrol_itself(request: Request, pk: int) -> HttpResponse:
    round_ = get_object_or_404(Round.objects.visible_to(request.user), pk=pk)
    laboratory = _laboratory(request)
    enrolments.enrol_itself(round_=round_, laboratory=laboratory, actor=request.user)
    messages.success(request, _("The laboratory is enrolled. Its code is on its way by e-mail."))
    return redirect(adhesion_url(round_, laboratory))


@require_safe
def receipt(request: Request, pk: int) -> HttpResponse:
    adhesion = _adhesion(request, pk)
    return documents.download(receipts.adhesion_receipt(adhesion=adhesion, actor=request.user))


@require_safe
def year_receipt(request: Request, pk: int) -> HttpResponse:
    adhesion = get_object_or_404(YearAdhesion.objects.visible_to(request.user), pk=pk)
    return documents.download(receipts.adhesion_receipt(adhesion=adhesion, actor=request.user))


def withdraw_year(request: Request, pk: int) -> HttpResponse:
    adhesion = get_object_or_404(YearAdhesion.objects.visible_to(request.user), pk=pk)
    require(can_withdraw_year(request.user, adhesion))
    return form_page(
        request,
        act=partial(adhesions.withdraw_year_adhesion, adhesion=adhesion, actor=request.user),
        back=reverse("home"),
        success=_("The adhesion is withdrawn."),
        title=_("Withdraw the adhesion of %(laboratory)s") % {"laboratory": adhesion.laboratory},
        consequences=[
            _("The laboratory leaves the remaining rounds of %(year)s.") % {"year": adhesion},
            _("Enrolments already made stay, and can be cancelled one by one."),
        ],
        button=_("Withdraw for the whole year"),
        danger=True,
    )


def withdraw(request: Request, pk: int) -> HttpResponse:
    adhesion = _adhesion(request, pk)
    require(can_withdraw(request.user, adhesion, adhesion.round))
    return form_page(
        request,
        act=partial(adhesions.withdraw_adhesion, adhesion=adhesion, actor=request.user),
        back=page_of(request.user, adhesion),
        success=_("The adhesion is withdrawn."),
        base_template="round.html",
        round=adhesion.round,
        title=_("Withdraw the adhesion of %(laboratory)s") % {"laboratory": adhesion.laboratory},
        consequences=[
            _("The laboratory will not be enrolled, and will receive no material."),
            _("It can be added again while adhesion is open."),
        ],
        button=_("Withdraw the adhesion"),
        danger=True,
    )


@require_POST
def accept(request: Request, pk: int) -> HttpResponse:
    adhesion = _adhesion(request, pk)
    adhesions.accept_request(adhesion=adhesion, actor=request.user)
    messages.success(
        request,
        _("The request of %(laboratory)s is accepted.") % {"laboratory": adhesion.laboratory},
    )
    return redirect("enrolment:participants", adhesion.round_id)


def decline(request: Request, pk: int) -> HttpResponse:
    adhesion = _adhesion(request, pk)
    require(can_decide(request.user, adhesion, adhesion.round))
    return form_page(
        request,
        form_class=SharedReasonForm,
        act=partial(adhesions.decline_request, adhesion=adhesion, actor=request.user),
        back=reverse("enrolment:participants", args=[adhesion.round_id]),
        success=_("The request is declined."),
        base_template="round.html",
        round=adhesion.round,
        title=_("Decline the request of %(laboratory)s") % {"laboratory": adhesion.laboratory},
        consequences=[_("The laboratory is told by e-mail, and cannot ask again in this round.")],
        button=_("Decline the request"),
        danger=True,
    )


def _adhesion(request: Request, pk: int) -> Adhesion:
    rounds = Round.objects.visible_to(request.user)
    return get_object_or_404(Adhesion.objects.visible_to(request.user), pk=pk, round__in=rounds)
