"""Noting that a laboratory has paid the subcontractor. Nothing depends on the note."""

from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from core import audit, outbox
from core.errors import BadInput
from core.verdicts import require
from enrolment.permissions import can_note_payment
from schemes.models import Round
from schemes.services.stages import lock_round


@transaction.atomic
def note_payment(
    *, round_: Round, laboratory: Laboratory, actor: User, paid_on: date | None, reference: str = ""
) -> None:
    """Write or correct the note. Without a date, remove it."""
    round_ = lock_round(round_.pk)
    require(can_note_payment(actor, laboratory, round_))
    noted = round_.payments.filter(laboratory=laboratory).first()
    if paid_on is None:
        if noted is None:
            raise BadInput(_("Give the date of the payment."))
        audit.record("payment.removed", actor=actor, subject=noted)
        noted.delete()
    elif paid_on > timezone.localdate():
        raise BadInput(_("The date of the payment is in the future."))
    elif noted and (noted.paid_on, noted.reference) == (paid_on, reference):
        return
    else:
        noted, _is_new = round_.payments.update_or_create(
            laboratory=laboratory, defaults={"paid_on": paid_on, "reference": reference}
        )
        audit.record("payment.noted", actor=actor, subject=noted, paid_on=paid_on.isoformat())
    outbox.queue(
        "enrolment/payment",
        to=laboratory.recipients(),
        about=noted,
        context={
            "round": round_,
            "laboratory": laboratory,
            "paid_on": paid_on,
            "reference": reference,
        },
    )
