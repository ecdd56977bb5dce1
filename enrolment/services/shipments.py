"""Tracking parcels, confirming that they arrived, and replacing those that did not."""

from collections.abc import Mapping
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require
from enrolment import shipments
from enrolment.models import Enrolment
from enrolment.models.shipments import Shipment, SpareRequest
from schemes.models import Round
from schemes.services.stages import lock_round


@transaction.atomic
def record_tracking(
    *, round_: Round, actor: User, numbers: Mapping[str, str], courier: str = ""
) -> int:
    """Note tracking numbers by `Shipment.key`, mail the new ones, and say how many changed."""
    round_ = lock_round(round_.pk)
    require(shipments.can_track(actor, round_))
    parcels = {parcel.key: parcel for parcel in shipments.parcels_in(round_)}
    if not numbers.keys() <= parcels.keys():
        raise Refused(_("One of these laboratories no longer takes part. Check the list again."))
    changed = [parcels[key] for key in numbers if numbers[key] != parcels[key].tracking_number]
    for parcel in changed:
        parcel.tracking_number = numbers[parcel.key]
        parcel.courier = (courier or parcel.courier) if parcel.tracking_number else ""
    for parcel in changed:
        _require_own_number(parcel, list(parcels.values()))
        parcel.save()
        audit.record("shipment.tracked", actor=actor, subject=parcel, number=parcel.number)
        if parcel.tracking_number:
            _tell(parcel.enrolment, "enrolment/tracking", parcel=parcel)
    return len(changed)


@transaction.atomic
def confirm_receipt(
    *, enrolment: Enrolment, actor: User, number: int, received_on: date
) -> Shipment:
    enrolment = _lock(enrolment)
    require(shipments.can_confirm_receipt(actor, enrolment))
    parcel = next((p for p in shipments.parcels_of(enrolment) if p.number == number), None)
    if not parcel or parcel.received_on:
        raise Refused(_("This parcel is not awaiting confirmation."))
    earliest = timezone.localdate(
        parcel.request.requested_at if parcel.is_spare else enrolment.enrolled_at
    )
    if not earliest <= received_on <= timezone.localdate():
        message = _("The day of arrival must be between %(earliest)s and today.")
        raise BadInput(message % {"earliest": date_format(earliest)})
    parcel.received_on = received_on
    parcel.save()
    audit.record(
        "shipment.received", actor=actor, subject=parcel, number=number, on=received_on.isoformat()
    )
    return parcel


@transaction.atomic
def request_spare(
    *, enrolment: Enrolment, actor: User, ground: str, details: str = ""
) -> SpareRequest:
    now = timezone.now()
    enrolment = _lock(enrolment)
    require(shipments.can_request_spare(actor, enrolment, now))
    if ground not in SpareRequest.Ground.values:
        raise BadInput(_("A spare portion is sent only for non-delivery or damage in transit."))
    # Keep the first parcel's address now: the laboratory may be about to correct it.
    shipments.parcels_of(enrolment)[0].save()
    request = enrolment.spare_requests.create(ground=ground, details=details, requested_at=now)
    audit.record("spare.requested", actor=actor, subject=request, ground=ground)
    outbox.queue(
        "enrolment/spare_requested",
        to=User.objects.filter(is_secretariat=True, is_active=True),
        about=request,
        context={"enrolment": enrolment, "asked": request, "end": shipments.spares_end(enrolment)},
    )
    return request


@transaction.atomic
def send_spare(
    *, request: SpareRequest, actor: User, courier: str = "", tracking_number: str = ""
) -> Shipment:
    now = timezone.now()
    enrolment = _lock(request.enrolment)
    request = enrolment.spare_requests.get(pk=request.pk)
    require(shipments.can_send_spare(actor, request, now))
    spare = shipments.new_parcel(enrolment, shipments.parcels_of(enrolment)[-1].number + 1)
    spare.courier, spare.tracking_number = courier, tracking_number
    _require_own_number(spare, shipments.parcels_in(enrolment.round))
    spare.save()
    request.state, request.decided_at, request.spare = SpareRequest.State.SENT, now, spare
    request.save()
    audit.record("spare.sent", actor=actor, subject=request, number=spare.number)
    _tell(enrolment, "enrolment/spare_sent", parcel=spare)
    return spare


@transaction.atomic
def decline_spare(*, request: SpareRequest, actor: User, reason: str) -> None:
    enrolment = _lock(request.enrolment)
    request = enrolment.spare_requests.get(pk=request.pk)
    require(shipments.can_decline_spare(actor, request))
    if not reason.strip():
        raise BadInput(_("Tell the laboratory why no spare portion is sent."))
    request.state, request.decided_at = SpareRequest.State.DECLINED, timezone.now()
    request.reply = reason  # not in the audit trail, since it may well name the laboratory
    request.save()
    audit.record("spare.declined", actor=actor, subject=request)
    _tell(enrolment, "enrolment/spare_declined", reason=reason)


def _lock(enrolment: Enrolment) -> Enrolment:
    round_ = lock_round(enrolment.round_id)
    return round_.enrolments.select_related("laboratory").get(pk=enrolment.pk)


def _require_own_number(parcel: Shipment, parcels: list[Shipment]) -> None:
    """Another laboratory's tracking number would show this one who else takes part."""
    number = parcel.tracking_number.casefold()
    for other in parcels:
        is_same = number and number == other.tracking_number.casefold()
        if is_same and other.enrolment_id != parcel.enrolment_id:
            raise BadInput(
                _("The tracking number %(number)s is given for both %(one)s and %(other)s.")
                % {
                    "number": parcel.tracking_number,
                    "one": parcel.enrolment.laboratory,
                    "other": other.enrolment.laboratory,
                }
            )


def _tell(enrolment: Enrolment, kind: str, **context: object) -> None:
    outbox.queue(
        kind,
        to=enrolment.laboratory.recipients(),
        about=enrolment,
        context={"enrolment": enrolment, **context},
    )
