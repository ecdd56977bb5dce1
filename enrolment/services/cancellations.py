"""A laboratory's request to cancel. The secretariat grants it by cancelling the enrolment."""

from django.db import transaction
from django.utils import timezone

from accounts.models import User
from core import audit, outbox
from core.verdicts import require
from enrolment.models import Enrolment
from enrolment.models.participation import CancellationRequest
from enrolment.permissions import can_ask_to_cancel, can_decline_cancellation
from enrolment.services.adhesions import stated
from schemes.services.stages import lock_round


@transaction.atomic
def ask_to_cancel(*, enrolment: Enrolment, actor: User, reason: str) -> CancellationRequest:
    """The laboratory stays enrolled until the secretariat cancels."""
    round_ = lock_round(enrolment.round_id)
    enrolment.refresh_from_db()
    require(can_ask_to_cancel(actor, enrolment, round_))
    asked = enrolment.cancellation_requests.create(reason=stated(reason))
    audit.record("enrolment.cancellation_asked", actor=actor, subject=enrolment)
    _tell("asked", asked, enrolment.laboratory.recipients())
    _tell("to_decide", asked, list(User.objects.filter(is_secretariat=True, is_active=True)))
    return asked


@transaction.atomic
def decline_cancellation(*, enrolment: Enrolment, actor: User, reason: str) -> None:
    lock_round(enrolment.round_id)
    require(can_decline_cancellation(actor, enrolment))
    asked = enrolment.cancellation_requests.pending().get()
    asked.declined_because, asked.answered_at = stated(reason), timezone.now()
    asked.save(update_fields=["declined_because", "answered_at"])
    audit.record(
        "enrolment.cancellation_declined",
        actor=actor,
        subject=enrolment,
        reason=asked.declined_because,
    )
    _tell("declined", asked, enrolment.laboratory.recipients())


def _tell(what: str, asked: CancellationRequest, to: list[User]) -> None:
    enrolment = asked.enrolment
    outbox.queue(
        f"enrolment/cancellation_{what}",
        to=to,
        about=enrolment,
        context={"asked": asked, "round": enrolment.round, "laboratory": enrolment.laboratory},
    )
