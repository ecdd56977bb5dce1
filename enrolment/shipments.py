"""Which parcels a round has, and who may do what about them, and when."""

from datetime import date, datetime

from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.permissions import acts_for
from core.templatetags.prova import deadline
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from enrolment.models import Enrolment
from enrolment.models.shipments import FIRST, Shipment, SpareRequest
from schemes.models import Round, Stage
from schemes.permissions import BEFORE_DISPATCH


def new_parcel(enrolment: Enrolment, number: int = FIRST) -> Shipment:
    """Unsaved, and bound for where the laboratory takes deliveries today."""
    address = "\n".join(enrolment.laboratory.delivery_address)
    return Shipment(enrolment=enrolment, number=number, address=address)


def parcels_of(enrolment: Enrolment) -> list[Shipment]:
    """Oldest first. A spare is never stored without the first parcel."""
    return list(enrolment.shipments.all()) or [new_parcel(enrolment)]


def parcels_in(round_: Round) -> list[Shipment]:
    """By name: the courier sees this order, and it must say nothing of the codes."""
    enrolments = round_.enrolments.active().select_related("laboratory")
    by_name = enrolments.order_by("laboratory__name").prefetch_related(
        "shipments", "laboratory__delivery_addresses"
    )
    return [parcel for enrolment in by_name for parcel in parcels_of(enrolment)]


def spares_end(enrolment: Enrolment) -> date:
    """The last day for testing or, if the round sets none, the instant of the deadline."""
    return enrolment.round.testing_ends_on or enrolment.deadline


def can_list_parcels(user: User, round_: Round) -> Verdict:
    if not user.is_secretariat:
        return DENIED
    if round_.stage == Stage.CANCELLED:
        return refusal(_("This round has been cancelled."))
    if not round_.enrolments.active().exists():
        return refusal(_("The laboratories must be enrolled before dispatch."))
    return ALLOWED


def can_track(user: User, round_: Round) -> Verdict:
    return _is_under_way(round_) if user.is_secretariat else DENIED


def can_confirm_receipt(user: User, enrolment: Enrolment) -> Verdict:
    return _takes_parcels(enrolment) if acts_for(user, enrolment.laboratory_id) else DENIED


def can_request_spare(user: User, enrolment: Enrolment, now: datetime) -> Verdict:
    if not acts_for(user, enrolment.laboratory_id):
        return DENIED
    verdict = _takes_spares(enrolment, now)
    if verdict and enrolment.spare_requests.waiting().exists():
        return refusal(_("Your request for a spare portion is awaiting an answer."))
    return verdict


def can_decline_spare(user: User, request: SpareRequest) -> Verdict:
    if not user.is_secretariat:
        return DENIED
    if request.state != SpareRequest.State.WAITING:
        return refusal(_("This request is no longer awaiting a decision."))
    return ALLOWED


def can_send_spare(user: User, request: SpareRequest, now: datetime) -> Verdict:
    return can_decline_spare(user, request) and _takes_spares(request.enrolment, now)


def _is_under_way(round_: Round) -> Verdict:
    if round_.stage == Stage.OPEN:
        return ALLOWED
    if round_.stage == Stage.CANCELLED:
        return refusal(_("This round has been cancelled."))
    if round_.stage in BEFORE_DISPATCH:
        return refusal(_("The material has not been dispatched yet."))
    return refusal(_("The round is closed, so its shipments can no longer be changed."))


def _takes_parcels(enrolment: Enrolment) -> Verdict:
    if not enrolment.is_active:
        return refusal(_("This enrolment has already ended."))
    return _is_under_way(enrolment.round)


def _takes_spares(enrolment: Enrolment, now: datetime) -> Verdict:
    verdict = _takes_parcels(enrolment)
    end = spares_end(enrolment)
    is_late = now > end if isinstance(end, datetime) else timezone.localdate(now) > end
    if verdict and is_late:
        message = _("Testing ended on %(end)s, so a spare portion can no longer be sent.")
        return refusal(message % {"end": deadline(end)})
    return verdict
