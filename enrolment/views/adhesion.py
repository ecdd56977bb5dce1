"""A laboratory's own page about a round, and what becomes of its adhesion."""

from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from accounts.middleware import Request
from accounts.models import Laboratory
from core.models.base import localised
from core.pages import form_page
from core.verdicts import require
from enrolment.forms.participation import AdhesionForm, SharedReasonForm
from enrolment.models import Adhesion
from enrolment.permissions import can_adhere, can_cancel, can_decide, can_withdraw
from enrolment.services import adhesions
from enrolment.views.links import adhesion_url, page_of
from schemes.models import Round, RoundKind, RulesVersion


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
    adhesion = round_.adhesions.standing().filter(laboratory=laboratory).first()
    enrolments = list(round_.enrolments.filter(laboratory=laboratory).order_by("-id"))
    context = {
        "round": round_,
        "laboratory": laboratory,
        "reason": reason,
        "adhesion": adhesion,
        "enrolments": enrolments,
        "may_withdraw": adhesion and can_withdraw(request.user, adhesion, round_),
        "may_cancel": enrolments and can_cancel(request.user, enrolments[0], round_),
    }
    status = 409 if request.method == "POST" else 200
    return render(request, "enrolment/standing.html", context, status=status)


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
    """A laboratory learns that it is on a client's list only when it is enrolled."""
    rounds = Round.objects.visible_to(request.user)
    return get_object_or_404(Adhesion.objects.visible_to(request.user), pk=pk, round__in=rounds)
