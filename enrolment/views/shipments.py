"""A round's parcels for the secretariat, and its own for each laboratory. No code appears here."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core import organiser
from core.documents import attachment
from core.pages import form_page, paginate
from core.pdf import render_pdf
from core.tables.writer import write_csv
from core.verdicts import Verdict, require
from enrolment import shipments as rules
from enrolment.forms import shipments as forms
from enrolment.models import Enrolment
from enrolment.models.shipments import SpareRequest
from enrolment.services import shipments as services
from schemes.models import Round, Stage
from schemes.permissions import BEFORE_DISPATCH

PARCELS_A_PAGE = 300  # two fields each, within Django's limit of 1000 in a request


def shipments(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk)
    parcels = rules.parcels_in(round_)
    page = paginate(request, parcels, PARCELS_A_PAGE)
    asked = SpareRequest.objects.filter(enrolment__in=round_.enrolments.active())
    return form_page(
        request,
        form_class=partial(forms.TrackingForm, parcels=page),
        act=partial(services.record_tracking, round_=round_, actor=request.user),
        back=request.get_full_path(),
        success=_("Saved. Each new tracking number is mailed to its laboratory."),
        template="enrolment/shipments/round.html",
        title=_("Shipments"),
        round=round_,
        page=page,
        tracked=sum(bool(parcel.tracking_number) for parcel in parcels),
        received=sum(bool(parcel.received_on) for parcel in parcels),
        unaddressed=[p.enrolment.laboratory for p in parcels if not (p.pk or p.has_address)],
        requests=asked.select_related("enrolment__laboratory"),
        has_cylinders=round_.traits.is_certified,
        is_dispatched=round_.stage not in BEFORE_DISPATCH,
        may_list=rules.can_list_parcels(request.user, round_),
        may_track=rules.can_track(request.user, round_),
    )


@require_safe
def shipping_csv(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk, rules.can_list_parcels)
    content = write_csv(
        [_("Laboratory"), _("Delivery address"), _("Parcel"), _("Tracking number")],
        (
            [p.enrolment.laboratory, ", ".join(p.address.splitlines()), p.label, p.tracking_number]
            for p in rules.parcels_in(round_)
        ),
    )
    return attachment(content, f"{round_.file_stem}_shipping.csv", "text/csv; charset=utf-8")


@require_safe
def shipping_pdf(request: Request, pk: int) -> HttpResponse:
    round_ = _round(request, pk, rules.can_list_parcels)
    stem = f"{round_.file_stem}_shipping"
    content = render_pdf(
        "enrolment/shipments/list.html",
        {
            "title": _("Shipping list"),
            "identifier": stem,
            "round": round_,
            "parcels": rules.parcels_in(round_),
        },
        organiser=organiser.current(),
        language=get_language(),
    )
    return attachment(content, f"{stem}.pdf", "application/pdf")


def send_spare(request: Request, pk: int, request_id: int) -> HttpResponse:
    asked = _asked(request, pk, request_id)
    require(rules.can_send_spare(request.user, asked, timezone.now()))
    round_ = asked.enrolment.round
    has_cylinders = round_.traits.is_certified
    return _answer_page(
        request,
        asked,
        form_class=forms.SpareForm,
        act=partial(services.send_spare, request=asked, actor=request.user),
        success=_("The spare portion is recorded, and the laboratory is told."),
        title=_("Send a spare portion"),
        button=_("Record and tell the laboratory"),
        has_cylinders=has_cylinders,
    )


def decline_spare(request: Request, pk: int, request_id: int) -> HttpResponse:
    asked = _asked(request, pk, request_id)
    require(rules.can_decline_spare(request.user, asked))
    return _answer_page(
        request,
        asked,
        form_class=forms.DeclineForm,
        act=partial(services.decline_spare, request=asked, actor=request.user),
        success=_("The request is declined, and the laboratory is told."),
        title=_("Decline the request for a spare portion"),
        button=_("Decline and tell the laboratory"),
    )


@require_safe
def parcel(request: Request, pk: int) -> HttpResponse:
    enrolment = _own(request, pk)
    round_ = enrolment.round
    parcels = rules.parcels_of(enrolment)
    is_expected = enrolment.is_active and round_.stage != Stage.CANCELLED
    context = {
        "title": _("Parcel"),
        "round": round_,
        "enrolment": enrolment,
        "parcels": [p for p in reversed(parcels) if p.pk or is_expected],
        "is_dispatched": round_.stage not in BEFORE_DISPATCH,
        "requests": enrolment.spare_requests.all(),
        "spares_end": rules.spares_end(enrolment),
        "may_confirm": rules.can_confirm_receipt(request.user, enrolment),
        "may_request": rules.can_request_spare(request.user, enrolment, timezone.now()),
    }
    return render(request, "enrolment/shipments/parcel.html", context)


def confirm_receipt(request: Request, pk: int, number: int) -> HttpResponse:
    enrolment = _own(request, pk)
    return _parcel_page(
        request,
        enrolment,
        rules.can_confirm_receipt(request.user, enrolment),
        form_class=forms.ReceiptForm,
        act=partial(
            services.confirm_receipt, enrolment=enrolment, actor=request.user, number=number
        ),
        success=_("Thank you. The parcel’s arrival is recorded."),
        title=_("Confirm that the parcel arrived"),
        intro=_("If it was damaged in transit, you can still ask for a spare portion."),
        button=_("Confirm receipt"),
    )


def request_spare(request: Request, pk: int) -> HttpResponse:
    enrolment = _own(request, pk)
    return _parcel_page(
        request,
        enrolment,
        rules.can_request_spare(request.user, enrolment, timezone.now()),
        form_class=forms.SpareRequestForm,
        act=partial(services.request_spare, enrolment=enrolment, actor=request.user),
        success=_("The secretariat has your request, and will answer by e-mail."),
        title=_("Ask for a spare portion"),
        intro=_("A spare portion is sent only for non-delivery or damage in transit."),
        button=_("Send the request"),
    )


def _round(request: Request, pk: int, predicate: Callable[..., Verdict] | None = None) -> Round:
    round_ = get_object_or_404(Round.objects.staffed_by(request.user), pk=pk)
    require(predicate(request.user, round_) if predicate else request.user.is_secretariat)
    return round_


def _asked(request: Request, pk: int, request_id: int) -> SpareRequest:
    return get_object_or_404(SpareRequest, enrolment__round=_round(request, pk), pk=request_id)


def _own(request: Request, pk: int) -> Enrolment:
    own = Enrolment.objects.of(request.user).select_related("round__scheme", "laboratory")
    return get_object_or_404(own, pk=pk)


def _answer_page(request: Request, asked: SpareRequest, **page: Any) -> HttpResponse:
    return form_page(
        request,
        back=reverse("enrolment:shipments", args=[asked.round_id]),
        template="enrolment/shipments/answer.html",
        base_template="round.html",
        round=asked.enrolment.round,
        asked=asked,
        last=rules.parcels_of(asked.enrolment)[-1],
        next=rules.new_parcel(asked.enrolment),
        **page,
    )


def _parcel_page(
    request: Request, enrolment: Enrolment, verdict: Verdict, **page: Any
) -> HttpResponse:
    """A POST that comes too late is refused by the service, on the form with what was typed."""
    if request.method != "POST":
        require(verdict)
    back = reverse("enrolment:parcel", args=[enrolment.pk])
    return form_page(request, back=back, base_template="round.html", round=enrolment.round, **page)
