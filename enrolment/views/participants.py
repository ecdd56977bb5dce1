"""The list of a round's participants, and the secretariat's ways of adding to it."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any

from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from accounts.models import Laboratory
from core.pages import form_page, paginate
from core.verdicts import require
from enrolment import selectors
from enrolment.forms.participation import (
    LaboratoriesForm,
    LatecomerForm,
    PaperForm,
    ParticipantFilter,
    PaymentForm,
)
from enrolment.models import Adhesion, Enrolment
from enrolment.models.participation import CancellationRequest
from enrolment.permissions import (
    CANCELLABLE,
    can_announce_window,
    can_close_enrolment,
    can_enrol_all,
    can_enrol_latecomer,
    can_note_payment,
    can_record_adhesions,
)
from enrolment.services import adhesions, enrolments, payments
from schemes.models import Round, RoundKind, RulesVersion, Stage
from schemes.permissions import runs
from schemes.services.stages import lock_round


@require_safe
def participants(request: Request, pk: int) -> HttpResponse:
    """Adhesions until enrolment, then enrolments. A coordinator sees only how many there are."""
    round_ = _round(request, pk)
    require(runs(request.user, round_))
    is_enrolled = round_.stage != Stage.ANNOUNCED and round_.enrolments.exists()
    context = {
        "round": round_,
        "counts": selectors.head_count(round_),
        "is_enrolled": is_enrolled,
        "self_enrolling": selectors.self_enrolling(round_),
    }
    if not request.user.is_secretariat:
        return render(request, "enrolment/head_count.html", context)

    states = Enrolment.State if is_enrolled else Adhesion.State
    form = ParticipantFilter(request.GET, states=states.choices)
    form.is_valid()
    words = form.cleaned_data.get("q", "")
    rows = _enrolments(round_, words) if is_enrolled else _adhesions(round_, words)
    state, today = form.cleaned_data.get("state"), timezone.localdate()
    page = paginate(request, [row for row in rows if not state or row.state == state])
    _add_details(page.object_list, round_, today)
    asked = CancellationRequest.objects.pending().filter(enrolment__round=round_)
    context |= {
        "filter_form": form,
        "page": page,
        "cancellation_requests": asked.select_related("enrolment__laboratory"),
        "window_notice": round_.window_notices.first(),
        "may_record": can_record_adhesions(request.user, round_),
        "may_enrol_all": can_enrol_all(request.user, round_),
        "may_announce": can_announce_window(request.user, round_, today),
        "may_close": can_close_enrolment(request.user, round_, today),
        "may_change_enrolments": can_enrol_latecomer(request.user, round_),
        "may_cancel": round_.stage in CANCELLABLE,
    }
    return render(request, "enrolment/participants.html", context)


def _enrolments(round_: Round, words: str) -> QuerySet:
    matches = Q(laboratory__name__icontains=words) | Q(code__icontains=words)
    rows = round_.enrolments.filter(matches).select_related("laboratory")
    return rows.order_by("laboratory__name", "-id")


def _adhesions(round_: Round, words: str) -> list[Adhesion]:
    own = (
        round_.adhesions.filter(laboratory__name__icontains=words)
        .select_related("laboratory", "entered_by", "rules")
        .defer("rules__text", "rules__text_it")
        .order_by("-id")
    )
    implied = selectors.implied_adhesions(round_, laboratory__name__icontains=words)
    return sorted([*implied, *own], key=lambda row: row.laboratory.name.casefold())


def _add_details(rows: Any, round_: Round, today: date) -> None:
    shown = [row.laboratory_id for row in rows]
    members = set(
        Laboratory.objects.filter(pk__in=shown).members_on(today).values_list("pk", flat=True)
    )
    paid = {each.laboratory_id: each for each in round_.payments.filter(laboratory__in=shown)}
    enrolled = {
        each.laboratory_id: each for each in round_.enrolments.active().filter(laboratory__in=shown)
    }
    for row in rows:
        row.is_member = row.laboratory_id in members
        row.payment = paid.get(row.laboratory_id)
        row.enrolment = enrolled.get(row.laboratory_id)


def record(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(can_record_adhesions(request.user, round_))
    enter = partial(adhesions.record_adhesions, round_=round_, actor=request.user)
    if round_.kind == RoundKind.COMMISSIONED:
        return _candidates_page(
            request,
            round_,
            LaboratoriesForm,
            act=enter,
            success=_("The laboratories are added."),
            title=_("Enter the client's list"),
            intro=_("They need not be members. They hear of the round when you enrol them."),
            button=_("Add to the round"),
        )
    return _candidates_page(
        request,
        round_,
        PaperForm,
        act=_signed(lambda laboratory, **form: enter(laboratories=[laboratory], **form)),
        success=_("The paper form is recorded."),
        title=_("Record a paper form"),
        intro=_("The adhesion holds for the scheme's whole year.")
        if selectors.by_year(round_)
        else "",
        button=_("Add to the round"),
    )


def _signed(service: Callable[..., object]) -> Callable[..., object]:
    def act(laboratory: Laboratory, signed_by: str, signed_on: date, rules: RulesVersion) -> object:
        return service(
            laboratory=laboratory, signature=adhesions.Signature(signed_by, signed_on, rules)
        )

    return act


def payment(request: Request, pk: int, laboratory_pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(request.user.is_secretariat)
    laboratory = get_object_or_404(Laboratory, pk=laboratory_pk)
    require(can_note_payment(request.user, laboratory, round_))
    return form_page(
        request,
        form_class=partial(
            PaymentForm, noted=round_.payments.filter(laboratory=laboratory).first()
        ),
        current=lambda: {"noted": lock_round(pk).payments.filter(laboratory=laboratory).first()},
        act=partial(
            payments.note_payment, round_=round_, laboratory=laboratory, actor=request.user
        ),
        back=reverse("enrolment:participants", args=[pk]),
        success=_("The note on the payment is updated."),
        base_template="round.html",
        round=round_,
        title=_("Payment by %(laboratory)s") % {"laboratory": laboratory},
        intro=_(
            "The laboratory pays the subcontractor. This is only a note, which it gets by e-mail."
        ),
    )


def enrol_all(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(can_enrol_all(request.user, round_))
    today = timezone.localdate()
    laboratories = selectors.awaiting_enrolment(round_)
    count = laboratories.count()
    for_members = round_.kind != RoundKind.COMMISSIONED
    lapsed = laboratories.exclude(pk__in=laboratories.members_on(today))
    return form_page(
        request,
        act=partial(enrolments.enrol_all, round_=round_, actor=request.user),
        back=reverse("enrolment:participants", args=[pk]),
        success=_("Enrolment is done. The codes are on their way by e-mail."),
        template="enrolment/enrol_all.html",
        base_template="round.html",
        round=round_,
        title=_("Enrol all who adhered"),
        is_early=for_members and today <= round_.adhesion_closes_on,
        lapsed=lapsed if for_members else (),
        unreachable=laboratories.exclude(users__is_active=True),
        consequences=[
            _("Each laboratory gets a random code by e-mail, and a receipt to download."),
            _("Adhesion ends, and the round moves on to preparation. This cannot be undone."),
            _("You can still enrol a latecomer, or cancel an enrolment, until results close."),
        ],
        button=ngettext("Enrol %(count)d laboratory", "Enrol %(count)d laboratories", count)
        % {"count": count},
    )


def enrol_latecomer(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    require(can_enrol_latecomer(request.user, round_))
    consequences = [_("The laboratory gets a random code by e-mail, and a receipt to download.")]
    if round_.kind != RoundKind.COMMISSIONED:
        consequences.append(_("Its adhesion is recorded as a signed form that accepts the rules."))
    if round_.stage == Stage.OPEN:
        consequences.append(_("The material has already left: arrange to send it a portion."))
    if round_.deadline < timezone.now():
        consequences.append(_("The deadline has passed: ask the coordinator to extend it."))
    enrol = partial(enrolments.enrol_latecomer, round_=round_, actor=request.user)
    is_listed = round_.kind == RoundKind.COMMISSIONED
    return _candidates_page(
        request,
        round_,
        LatecomerForm if is_listed else PaperForm,
        act=enrol if is_listed else _signed(enrol),
        success=_("The laboratory is enrolled. Its code is on its way by e-mail."),
        title=_("Enrol a latecomer"),
        consequences=consequences,
        button=_("Enrol"),
    )


def _candidates_page(
    request: Request, round_: Round, form_class: type, **page: Any
) -> HttpResponse:
    candidates = selectors.candidates(round_, timezone.localdate())
    return form_page(
        request,
        form_class=partial(form_class, candidates=candidates),
        back=reverse("enrolment:participants", args=[round_.pk]),
        template="enrolment/add.html",
        base_template="round.html",
        round=round_,
        has_candidates=candidates.exists(),
        **page,
    )


def _round(request: Request, pk: int) -> Round:
    return get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
