"""Telling the enrolled laboratories that a failed check stops the dispatch, and when it is over.

The mail holds no figure, because a measured level hints at the assigned value.
"""

from datetime import datetime

from accounts.models import User
from core import audit, outbox
from schemes.material.status import clearance, has_failed
from schemes.models import Round, Stage
from schemes.models.material import Hold

AWAITING_DISPATCH = (Stage.ANNOUNCED, Stage.ENROLLED)


def current_hold(round_: Round) -> Hold | None:
    return round_.holds.filter(lifted_at=None).first()


def needs_rescheduling(round_: Round) -> bool:
    return round_.stage in AWAITING_DISPATCH and has_failed(round_)


def review_hold(round_: Round, actor: User, now: datetime, *, just_failed: bool = False) -> None:
    """Place or lift the hold on a locked round, after a change to the evidence.

    A second failure is news only if the laboratories have been given new dates since the first.
    """
    if round_.stage not in AWAITING_DISPATCH:
        return
    hold = current_hold(round_)
    if has_failed(round_):
        if hold is None or (just_failed and hold.rescheduled_at):
            told = _tell(round_, "schemes/material_failed")
            round_.holds.create(placed_at=now, laboratories_told=told)
            audit.record("material.held", actor=actor, subject=round_, told=told)
    elif hold and clearance(round_):
        round_.holds.filter(lifted_at=None).update(lifted_at=now)
        told = _tell(round_, "schemes/material_cleared")
        audit.record("material.released", actor=actor, subject=round_, told=told)


def _tell(round_: Round, kind: str) -> int:
    enrolments = round_.enrolments.active().prefetch_related("laboratory__users")
    for enrolment in enrolments:
        recipients = enrolment.laboratory.recipients()
        outbox.queue(kind, to=recipients, about=enrolment, context={"round": round_})
    return len(enrolments)
