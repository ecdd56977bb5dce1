"""Enrolling laboratories under their codes, and cancelling an enrolment."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from accounts.models import Laboratory, User
from core import audit, outbox
from core.models import Document
from core.verdicts import require
from enrolment import codes
from enrolment.models import Adhesion, Enrolment
from enrolment.permissions import (
    can_announce_window,
    can_cancel,
    can_close_enrolment,
    can_enrol_all,
    can_enrol_itself,
    can_enrol_latecomer,
)
from enrolment.selectors import adherents, awaiting_enrolment, implied_adhesions
from enrolment.services.adhesions import Signature, enter_on_behalf, stated
from schemes.models import Round, Stage
from schemes.services.stages import lock_round, move


@transaction.atomic
def enrol_all(*, round_: Round, actor: User) -> list[Enrolment]:
    """End adhesion and enrol all who adhered, even one whose membership has lapsed since."""
    round_ = lock_round(round_.pk)
    require(can_enrol_all(actor, round_))
    laboratories = list(awaiting_enrolment(round_).prefetch_related("users"))
    enrolments = _enrol(round_, laboratories, actor, timezone.now())
    _end_enrolment(round_, actor)
    return enrolments


@transaction.atomic
def announce_window(*, round_: Round, actor: User) -> None:
    """Tell the adherents when to enrol themselves. Sent again, it reminds those that have not."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_announce_window(actor, round_, timezone.localdate(now)))
    round_.window_notices.create(sent_at=now)
    told = _tell_awaiting("window", round_)
    audit.record("round.window_announced", actor=actor, subject=round_, laboratories=told)


@transaction.atomic
def enrol_itself(*, round_: Round, laboratory: Laboratory, actor: User) -> Enrolment:
    """The round stays at the adhesion stage until the secretariat closes enrolment."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_enrol_itself(actor, laboratory, round_, timezone.localdate(now)))
    return _enrol(round_, [laboratory], actor, now)[0]


@transaction.atomic
def close_enrolment(*, round_: Round, actor: User) -> None:
    """Go on with the laboratories that enrolled themselves, and tell those that did not."""
    round_ = lock_round(round_.pk)
    require(can_close_enrolment(actor, round_, timezone.localdate()))
    _tell_awaiting("not_enrolled", round_)
    _end_enrolment(round_, actor)


def _end_enrolment(round_: Round, actor: User) -> None:
    unused = round_.adhesions.standing().exclude(
        laboratory__in=round_.enrolments.standing().values("laboratory")
    )
    unused.update(state=Adhesion.State.UNUSED)
    participants = round_.enrolments.active().count()
    move(round_=round_, to=Stage.ENROLLED, actor=actor, participants=participants)


def _tell_awaiting(what: str, round_: Round) -> int:
    laboratories = awaiting_enrolment(round_).prefetch_related("users")
    for laboratory in laboratories:
        outbox.queue(
            f"enrolment/{what}",
            to=laboratory.recipients(),
            about=Adhesion(round=round_, laboratory=laboratory),
            context={"round": round_, "laboratory": laboratory},
        )
    return len(laboratories)


@transaction.atomic
def enrol_latecomer(
    *, round_: Round, laboratory: Laboratory, actor: User, signature: Signature | None = None
) -> Enrolment:
    """Record one more adhesion and enrol it. A laboratory that had cancelled gets a new code."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_enrol_latecomer(actor, round_))
    enter_on_behalf(round_, [laboratory], actor, now, signature)
    return _enrol(round_, [laboratory], actor, now)[0]


@transaction.atomic
def cancel_enrolment(*, enrolment: Enrolment, actor: User, reason: str) -> None:
    """Withdraw a laboratory from a round. Its code is never drawn again in that round."""
    round_ = lock_round(enrolment.round_id)
    enrolment.refresh_from_db()
    require(can_cancel(actor, enrolment, round_))
    enrolment.end_reason = stated(reason)
    enrolment.state, enrolment.ended_at = Enrolment.State.CANCELLED, timezone.now()
    enrolment.save(update_fields=["state", "ended_at", "end_reason"])
    enrolment.cancellation_requests.filter(answered_at=None).update(answered_at=enrolment.ended_at)
    if round_.stage != Stage.ANNOUNCED:  # until then it may enrol itself again
        adhesions = round_.adhesions.standing().filter(laboratory=enrolment.laboratory)
        adhesions.update(state=Adhesion.State.WITHDRAWN)
    # A laboratory's own words could name it to a coordinator who reads the trail.
    details = {"reason": enrolment.end_reason} if actor.is_secretariat else {}
    audit.record("enrolment.cancelled", actor=actor, subject=enrolment, **details)
    _tell("cancelled", enrolment)


def _enrol(
    round_: Round, laboratories: Sequence[Laboratory], actor: User, now: datetime
) -> list[Enrolment]:
    Adhesion.objects.bulk_create(implied_adhesions(round_, laboratory__in=laboratories))
    in_round = set(round_.enrolments.values_list("code", flat=True))
    had_before = defaultdict(set)
    history = Enrolment.objects.filter(laboratory__in=adherents(round_)).order_by()
    for laboratory_id, code in history.values_list("laboratory_id", "code"):
        had_before[laboratory_id].add(code)

    enrolments = []
    for laboratory in laboratories:
        code = codes.draw(in_round, had_before[laboratory.pk])
        in_round.add(code)
        enrolments.append(
            Enrolment(round=round_, laboratory=laboratory, code=code, enrolled_at=now)
        )
    # Saved by code, so that ids, audit rows and mail do not follow the laboratories' names.
    enrolments.sort(key=lambda enrolment: enrolment.code)
    Enrolment.objects.bulk_create(enrolments)

    instructions = _instructions(round_)
    for enrolment in enrolments:
        audit.record("enrolment.enrolled", actor=actor, subject=enrolment)
        language = enrolment.laboratory.language
        _tell("enrolled", enrolment, [each for each in instructions if each.language == language])
    return enrolments


def _instructions(round_: Round) -> list[Document]:
    """The ISTRU in force, which whoever is enrolled after its issue has not been sent."""
    latest = round_.instructions.first()
    return list(latest.documents.all()) if latest else []


def _tell(what: str, enrolment: Enrolment, attachments: Sequence[Document] = ()) -> None:
    outbox.queue(
        f"enrolment/{what}",
        to=enrolment.laboratory.recipients(),
        about=enrolment,
        context={
            "enrolment": enrolment,
            "round": enrolment.round,
            "laboratory": enrolment.laboratory,
            "has_instructions": bool(attachments),
        },
        attachments=attachments,
    )
