"""New dates for a round whose material has failed a check."""

from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core.errors import BadInput
from core.verdicts import Verdict, refusal, require
from enrolment.material.holds import AWAITING_DISPATCH, review_hold
from enrolment.services.announced import can_change_dates, change_dates
from schemes.material import has_failed
from schemes.models import Round
from schemes.services.stages import lock_round


def can_reschedule(user: User, round_: Round) -> Verdict:
    if not (verdict := can_change_dates(user, round_)):
        return verdict
    if round_.stage not in AWAITING_DISPATCH:
        return refusal(_("The material has already been dispatched."))
    if not (round_.holds.exists() or has_failed(round_)):
        return refusal(_("No check of the material has failed. Change the dates instead."))
    return verdict


@transaction.atomic
def reschedule(*, round_: Round, actor: User, reason: str, **dates: Any) -> Round:
    """A corrected precision statement can fail a check too, so the hold may be placed only now."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_reschedule(actor, round_))
    if dates.get("dispatch_on", round_.dispatch_on) < timezone.localdate(now):
        raise BadInput(_("The day of dispatch has passed. Choose a later one."))
    review_hold(round_, actor, now)
    return change_dates(round_=round_, actor=actor, reason=reason, **dates)
