"""Adhering to a round or a year: by the web form, on paper or through the client's list."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require
from enrolment.models import Adhesion
from enrolment.models.participation import YearAdhesion
from enrolment.permissions import (
    can_adhere,
    can_decide,
    can_record_adhesions,
    can_withdraw,
    can_withdraw_year,
    may_take_part,
)
from enrolment.selectors import by_year, self_enrolling
from schemes.models import Round, RoundKind, RulesVersion, Stage
from schemes.services.stages import lock_round


@dataclass(frozen=True)
class Signature:
    """What a paper form says."""

    signed_by: str
    signed_on: date
    rules: RulesVersion


@transaction.atomic
def adhere(
    *, round_: Round, laboratory: Laboratory, rules: RulesVersion, actor: User
) -> Adhesion | YearAdhesion:
    """Adhere by the web form. `rules` is the version that the user was shown and accepted."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_adhere(actor, laboratory, round_, timezone.localdate(now)))
    if rules != RulesVersion.objects.first():
        raise Refused(_("The rules have just changed. Read the new version and accept it."))
    on_request = round_.kind == RoundKind.COLLABORATIVE
    state = {"state": Adhesion.State.REQUESTED} if on_request else {}
    adhesion = _enter(round_, laboratory, rules=rules, entered_by=actor, entered_at=now, **state)
    audit.record("adhesion.entered", actor=actor, subject=adhesion, rules=rules.number)
    _tell("requested" if on_request else "adhered", adhesion, round_)
    return adhesion


@transaction.atomic
def record_adhesions(
    *,
    round_: Round,
    laboratories: Iterable[Laboratory],
    actor: User,
    signature: Signature | None = None,
) -> list[Adhesion | YearAdhesion]:
    """Enter signed paper forms or, in a commissioned round, the client's list: all or none."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_record_adhesions(actor, round_))
    adhesions = enter_on_behalf(round_, laboratories, actor, now, signature)
    if round_.kind != RoundKind.COMMISSIONED:
        for adhesion in adhesions:
            _tell("adhered", adhesion, round_)
    return adhesions


def enter_on_behalf(
    round_: Round,
    laboratories: Iterable[Laboratory],
    actor: User,
    now: datetime,
    signature: Signature | None,
) -> list[Adhesion | YearAdhesion]:
    """A step of the secretariat's services, which lock the round and check who is asking."""
    laboratories, today = list(dict.fromkeys(laboratories)), timezone.localdate(now)
    verdicts = [may_take_part(each, round_, today) for each in laboratories]
    if not all(verdicts):
        raise Refused("\n".join(verdict.reason for verdict in verdicts if not verdict))
    if signature and signature.signed_on > today:
        raise BadInput(_("The date of the signature is in the future."))
    listed = round_.kind == RoundKind.COMMISSIONED
    channel = Adhesion.Channel.CLIENT if listed else Adhesion.Channel.PAPER
    form = (
        vars(signature)
        if signature
        else {"rules": None if listed else RulesVersion.objects.first()}
    )
    adhesions = [
        _enter(round_, laboratory, channel=channel, entered_by=actor, entered_at=now, **form)
        for laboratory in laboratories
    ]
    for adhesion in adhesions:
        audit.record("adhesion.recorded", actor=actor, subject=adhesion, channel=channel)
    return adhesions


def _enter(round_: Round, laboratory: Laboratory, **fields: Any) -> Adhesion | YearAdhesion:
    """For the year where the round asks so, unless the year's adhesion came too late for it."""
    if by_year(round_) and round_.stage == Stage.ANNOUNCED:
        adhesion, is_new = YearAdhesion.objects.standing().get_or_create(
            scheme=round_.scheme, year=round_.year, laboratory=laboratory, defaults=fields
        )
        if is_new:
            return adhesion
    return round_.adhesions.create(laboratory=laboratory, **fields)


@transaction.atomic
def withdraw_year_adhesion(*, adhesion: YearAdhesion, actor: User) -> None:
    """Leave the year's remaining rounds. Enrolments already made stay."""
    rounds = adhesion.scheme.rounds.filter(year=adhesion.year, stage=Stage.ANNOUNCED)
    locked = [lock_round(pk) for pk in rounds.order_by("pk").values_list("pk", flat=True)]
    adhesion = YearAdhesion.objects.select_for_update().get(pk=adhesion.pk)
    require(can_withdraw_year(actor, adhesion))
    adhesion.withdrawn_at = timezone.now()
    adhesion.save(update_fields=["withdrawn_at"])
    enrolled = adhesion.laboratory.enrolments.standing().values("round")
    unused = Adhesion.objects.standing().filter(year_adhesion=adhesion, round__in=locked)
    unused.exclude(round__in=enrolled).update(state=Adhesion.State.WITHDRAWN)
    audit.record("adhesion.withdrawn", actor=actor, subject=adhesion)
    _tell("withdrawn", adhesion, None)


@transaction.atomic
def withdraw_adhesion(*, adhesion: Adhesion, actor: User) -> None:
    """The laboratory may adhere again while adhesion is open."""
    round_ = _lock(adhesion)
    require(can_withdraw(actor, adhesion, round_))
    _change(adhesion, Adhesion.State.WITHDRAWN, actor)
    if adhesion.channel != Adhesion.Channel.CLIENT:  # it was never told that it was on the list
        _tell("withdrawn", adhesion, round_)


@transaction.atomic
def accept_request(*, adhesion: Adhesion, actor: User) -> None:
    round_ = _lock(adhesion)
    require(can_decide(actor, adhesion, round_))
    _change(adhesion, Adhesion.State.ACCEPTED, actor)
    _tell("adhered", adhesion, round_)


@transaction.atomic
def decline_request(*, adhesion: Adhesion, actor: User, reason: str) -> None:
    """The laboratory is told why, and cannot ask again in this round."""
    round_ = _lock(adhesion)
    require(can_decide(actor, adhesion, round_))
    reason = stated(reason)
    _change(adhesion, Adhesion.State.DECLINED, actor, reason=reason)
    _tell("declined", adhesion, round_, reason=reason)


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


def _tell(
    what: str, adhesion: Adhesion | YearAdhesion, round_: Round | None, **context: object
) -> None:
    prefix = "year_" if isinstance(adhesion, YearAdhesion) else ""
    outbox.queue(
        f"enrolment/{prefix}{what}",
        to=adhesion.laboratory.recipients(),
        about=adhesion,
        context={
            "adhesion": adhesion,
            "round": round_,
            "self_enrolling": round_ and self_enrolling(round_),
            "laboratory": adhesion.laboratory,
            **context,
        },
    )
