"""Changing an announced round's dates, or calling it off. Its laboratories are told at once."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import DENIED, Verdict, refusal, require
from enrolment.models import Adhesion, Enrolment
from enrolment.selectors import implied_adhesions
from schemes.models import Instructions, Round, Stage
from schemes.permissions import coordinates, runs, unfinished
from schemes.readiness import DATES, date_problems, dates_of
from schemes.services.editing import differences, save_values
from schemes.services.stages import lock_round, move

STANDING = (Adhesion.State.REQUESTED, Adhesion.State.ACCEPTED)


def participants(round_: Round) -> Iterator[Enrolment | Adhesion]:
    """The enrolled laboratories and, while they can still be enrolled, those that adhered."""
    yield from round_.enrolments.active().prefetch_related("laboratory__users")
    if round_.stage in (Stage.ANNOUNCED, Stage.ENROLLED):
        enrolled = round_.enrolments.exclude(state=Enrolment.State.CANCELLED)
        waiting = round_.adhesions.exclude(laboratory__in=enrolled.values("laboratory"))
        yield from waiting.filter(state__in=STANDING).prefetch_related("laboratory__users")
        yield from implied_adhesions(round_)


def tell(
    participant: Enrolment | Adhesion,
    kind: str,
    *,
    enclosing: Instructions | None = None,
    **context: object,
) -> None:
    """Mail each of the laboratory's users, with any ISTRU in that user's language."""
    for user in participant.laboratory.recipients():
        outbox.queue(
            kind,
            to=[user],
            about=participant,
            context={"round": participant.round, "participant": participant, **context},
            attachments=[enclosing.document_in(user.language)] if enclosing else [],
        )


def can_change_round(user: User, round_: Round) -> Verdict:
    if not runs(user, round_):
        return DENIED
    if round_.stage == Stage.DRAFT:
        return refusal(_("The round is still a draft. Its coordinator can change or discard it."))
    return unfinished(round_)


can_change_dates = can_cancel_round = can_change_round


def changeable_dates(user: User, round_: Round) -> tuple[str, ...]:
    """After dispatch, moving the deadline is an extension, which only a coordinator grants."""
    if round_.stage in (Stage.ANNOUNCED, Stage.ENROLLED):
        return DATES
    if round_.stage == Stage.OPEN and coordinates(user, round_):
        return ("testing_ends_on", "deadline", "report_due_on")
    return ("report_due_on",)


@transaction.atomic
def change_dates(*, round_: Round, actor: User, reason: str, **dates: Any) -> Round:
    round_ = lock_round(round_.pk)
    require(can_change_dates(actor, round_))
    changes = differences(round_, dates, editable=DATES)
    if not changes:
        raise BadInput(_("No date has been changed."))
    if changes.keys() - set(changeable_dates(actor, round_)):
        raise Refused(_("At this stage of the round you can no longer change that date."))
    _check_dates(round_, {**dates_of(round_), **dates})
    _require_text(reason)
    save_values(round_, dates)
    audit.record("round.dates_changed", actor=actor, subject=round_, changes=changes, reason=reason)
    if "dispatch_on" in changes:
        round_.holds.filter(rescheduled_at=None).update(rescheduled_at=timezone.now())
    moved = [(Round._meta.get_field(name), *changes[name]) for name in DATES if name in changes]
    for participant in participants(round_):
        tell(participant, "enrolment/dates_changed", moved=moved, reason=reason)
    return round_


def _check_dates(round_: Round, dates: dict[str, Any]) -> None:
    problems = list(date_problems(dates).values())
    if dates["deadline"] != round_.deadline and dates["deadline"] <= timezone.now():
        problems.append(_("The new deadline for results has already passed."))
    if round_.stage == Stage.OPEN and dates["deadline"] < round_.deadline:
        problems.append(_("After dispatch the deadline can only be moved later."))
    has_window = dates["enrolment_opens_on"] and dates["enrolment_closes_on"]
    if round_.enrolled_by == Round.Actor.LABORATORY and not has_window:
        problems.append(_("Give the first and last day on which laboratories enrol."))
    if problems:
        raise BadInput("\n".join(problems))


def _require_text(reason: str) -> None:
    if not reason.strip():
        raise BadInput(_("Give the laboratories a reason."))


@transaction.atomic
def cancel_round(*, round_: Round, actor: User, reason: str) -> Round:
    """Call the round off for good. Results already sent are kept, and never scored."""
    round_ = lock_round(round_.pk)
    require(can_cancel_round(actor, round_))
    _require_text(reason)
    for participant in participants(round_):
        tell(participant, "enrolment/round_cancelled", reason=reason)
    move(round_=round_, to=Stage.CANCELLED, actor=actor, reason=reason)
    return round_
