"""Adhering to a round: by the web form, on paper or through the client's list."""

from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require
from enrolment.models import Adhesion
from enrolment.permissions import (
    can_adhere,
    can_decide,
    can_record_adhesions,
    can_withdraw,
    may_take_part,
)
from schemes.models import Round, RoundKind, RulesVersion
from schemes.services.stages import lock_round


@transaction.atomic
def adhere(*, round_: Round, laboratory: Laboratory, rules: RulesVersion, actor: User) -> Adhesion:
    """Adhere by the web form. `rules` is the version that the user was shown and accepted."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_adhere(actor, laboratory, round_, timezone.localdate(now)))
    if rules != RulesVersion.objects.first():
        raise Refused(_("The rules have just changed. Read the new version and accept it."))
    on_request = round_.kind == RoundKind.COLLABORATIVE
    adhesion = round_.adhesions.create(
        laboratory=laboratory,
        state=Adhesion.State.REQUESTED if on_request else Adhesion.State.ACCEPTED,
        rules=rules,
        entered_by=actor,
        entered_at=now,
    )
    audit.record("adhesion.entered", actor=actor, subject=adhesion, rules=rules.number)
    _tell("requested" if on_request else "adhered", adhesion)
    return adhesion


@transaction.atomic
def record_adhesions(
    *, round_: Round, laboratories: Iterable[Laboratory], actor: User
) -> list[Adhesion]:
    """Enter signed paper forms or, in a commissioned round, the client's list: all or none."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_record_adhesions(actor, round_))
    adhesions = enter_on_behalf(round_, laboratories, actor, now)
    if round_.kind != RoundKind.COMMISSIONED:
        for adhesion in adhesions:
            _tell("adhered", adhesion)
    return adhesions


def enter_on_behalf(
    round_: Round, laboratories: Iterable[Laboratory], actor: User, now: datetime
) -> list[Adhesion]:
    """A step of the secretariat's services, which lock the round and check who is asking."""
    laboratories = list(dict.fromkeys(laboratories))
    verdicts = [may_take_part(each, round_, timezone.localdate(now)) for each in laboratories]
    if not all(verdicts):
        raise Refused("\n".join(verdict.reason for verdict in verdicts if not verdict))
    listed = round_.kind == RoundKind.COMMISSIONED
    channel = Adhesion.Channel.CLIENT if listed else Adhesion.Channel.PAPER
    rules = None if listed else RulesVersion.objects.first()
    adhesions = [
        round_.adhesions.create(
            laboratory=laboratory, channel=channel, rules=rules, entered_by=actor, entered_at=now
        )
        for laboratory in laboratories
    ]
    for adhesion in adhesions:
        audit.record("adhesion.recorded", actor=actor, subject=adhesion, channel=channel)
    return adhesions


@transaction.atomic
def withdraw_adhesion(*, adhesion: Adhesion, actor: User) -> None:
    """The laboratory may adhere again while adhesion is open."""
    round_ = _lock(adhesion)
    require(can_withdraw(actor, adhesion, round_))
    _change(adhesion, Adhesion.State.WITHDRAWN, actor)
    if adhesion.channel != Adhesion.Channel.CLIENT:  # it was never told that it was on the list
        _tell("withdrawn", adhesion)


@transaction.atomic
def accept_request(*, adhesion: Adhesion, actor: User) -> None:
    round_ = _lock(adhesion)
    require(can_decide(actor, adhesion, round_))
    _change(adhesion, Adhesion.State.ACCEPTED, actor)
    _tell("adhered", adhesion)


@transaction.atomic
def decline_request(*, adhesion: Adhesion, actor: User, reason: str) -> None:
    """The laboratory is told why, and cannot ask again in this round."""
    round_ = _lock(adhesion)
    require(can_decide(actor, adhesion, round_))
    reason = stated(reason)
    _change(adhesion, Adhesion.State.DECLINED, actor, reason=reason)
    _tell("declined", adhesion, reason=reason)


def stated(reason: str) -> str:
    if not reason.strip():
        raise BadInput(_("Give a reason."))
    return reason.strip()


def _lock(adhesion: Adhesion) -> Round:
    round_ = lock_round(adhesion.round_id)
    adhesion.refresh_from_db()
    return round_


def _change(adhesion: Adhesion, state: Adhesion.State, actor: User, **details: object) -> None:
    adhesion.state = state
    adhesion.save(update_fields=["state"])
    audit.record(f"adhesion.{state.value}", actor=actor, subject=adhesion, **details)


def _tell(what: str, adhesion: Adhesion, **context: object) -> None:
    outbox.queue(
        f"enrolment/{what}",
        to=adhesion.laboratory.recipients(),
        about=adhesion,
        context={
            "adhesion": adhesion,
            "round": adhesion.round,
            "laboratory": adhesion.laboratory,
            **context,
        },
    )
