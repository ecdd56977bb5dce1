"""A complaint or an appeal, from lodging to carrying out the decision.

Free text may quote unpublished results or sign a name, so it stays on the timeline: the audit
trail holds none, and mail carries a link to it.
"""

from collections.abc import Iterable
from datetime import date, datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.permissions import acts_for
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require
from reports.appeals import permissions
from reports.appeals.models import Appeal, AppealEvent
from reports.appeals.selectors import code_of, masker
from schemes.models import Round

Step = AppealEvent.Step


@transaction.atomic
def lodge(
    *,
    laboratory: Laboratory,
    kind: str,
    text: str,
    actor: User,
    round_: Round | None = None,
    complained_of: Iterable[User] = (),
    received_on: date | None = None,
) -> Appeal:
    """The laboratory lodges its case, or the secretariat records one that came by other means."""
    require(permissions.can_lodge(actor, laboratory.pk))
    at = timezone.now()
    today = timezone.localdate(at)
    if received_on and received_on > today:
        raise BadInput(_("The day of receipt cannot be in the future."))
    if round_ and not round_.adhesions.filter(laboratory=laboratory).exists():
        raise BadInput(
            _("%(laboratory)s did not adhere to %(round)s. Choose another round, or none.")
            % {"laboratory": laboratory, "round": round_}
        )
    is_own = acts_for(actor, laboratory.pk)
    appeal = Appeal.objects.create(
        kind=Appeal.Kind(kind),
        laboratory=laboratory,
        round=round_,
        received_on=today if is_own else received_on or today,
    )
    appeal.complained_of.set(complained_of)
    _note(appeal, Step.LODGED if is_own else Step.RECORDED, actor, at, text=_written(text))
    if recipients := laboratory.recipients():
        _mail("acknowledged", appeal, recipients)
        _note(appeal, Step.ACKNOWLEDGED, None, at)
    _mail("to_assign", appeal, _secretariat().difference([actor]))
    return appeal


@transaction.atomic
def assign(*, appeal: Appeal, decider: User, actor: User) -> None:
    appeal = _lock(appeal)
    require(permissions.can_assign(actor, appeal))
    if not permissions.possible_deciders(appeal).filter(pk=decider.pk).exists():
        raise Refused(_("%(name)s cannot decide this case.") % {"name": decider})
    if decider == appeal.decider:
        raise Refused(_("It is already assigned to %(name)s.") % {"name": decider})
    appeal.decider, appeal.state = decider, Appeal.State.ASSIGNED
    appeal.save()
    _note(appeal, Step.ASSIGNED, actor, timezone.now(), assignee=decider)
    _mail("assigned", appeal, [decider])


@transaction.atomic
def stand_down(*, appeal: Appeal, text: str, actor: User) -> None:
    """The decider finds, on reading the case, that they were involved after all."""
    appeal = _lock(appeal)
    require(permissions.can_decide(actor, appeal))
    appeal.decider, appeal.state = None, Appeal.State.RECEIVED
    appeal.save()
    _note(appeal, Step.STOOD_DOWN, actor, timezone.now(), text=_written(text))
    _mail("to_assign", appeal, _secretariat().difference([actor]))


@transaction.atomic
def write(*, appeal: Appeal, text: str, actor: User) -> None:
    appeal = _lock(appeal)
    require(permissions.can_write(actor, appeal))
    _note(appeal, Step.MESSAGE, actor, timezone.now(), text=_written(text))
    _mail("message", appeal, _parties(appeal).difference([actor]))


@transaction.atomic
def withdraw(*, appeal: Appeal, text: str, actor: User) -> None:
    appeal = _lock(appeal)
    require(permissions.can_withdraw(actor, appeal))
    appeal.state = Appeal.State.WITHDRAWN
    appeal.save()
    _note(appeal, Step.WITHDRAWN, actor, timezone.now(), text=_written(text))
    _mail("withdrawn", appeal, _parties(appeal))


@transaction.atomic
def decide(
    *, appeal: Appeal, upheld: bool, reasons: str, actor: User, instruction: str = ""
) -> None:
    appeal = _lock(appeal)
    require(permissions.can_decide(actor, appeal))
    instructs = upheld and appeal.instructs_coordinators
    if instructs and not instruction.strip():
        raise BadInput(_("Write the instruction: the coordinators will see nothing else."))
    if instruction.strip() and not instructs:
        raise BadInput(_("Only an upheld appeal carries an instruction. Leave it empty."))
    appeal.state = Appeal.State.UPHELD if upheld else Appeal.State.REJECTED
    appeal.instruction = instruction.strip()
    appeal.save()
    _note(appeal, Step(appeal.state), actor, timezone.now(), text=_written(reasons))
    _mail("decided", appeal, {*appeal.laboratory.recipients(), *_secretariat()} - {actor})
    if instructs and appeal.round:
        _instruct(appeal, appeal.round)


@transaction.atomic
def carry_out(*, appeal: Appeal, text: str, actor: User) -> None:
    appeal = _lock(appeal)
    require(permissions.can_carry_out(actor, appeal))
    at = appeal.carried_out_at = timezone.now()
    appeal.save()
    _note(appeal, Step.CARRIED_OUT, actor, at, text=_written(text))
    _mail("carried_out", appeal, _parties(appeal))


def _lock(appeal: Appeal) -> Appeal:
    return Appeal.objects.select_for_update().get(pk=appeal.pk)


def _written(text: str) -> str:
    if not text.strip():
        raise BadInput(_("The text cannot be empty."))
    return text.strip()


def _note(
    appeal: Appeal,
    step: AppealEvent.Step,
    actor: User | None,
    at: datetime,
    *,
    text: str = "",
    assignee: User | None = None,
) -> None:
    appeal.events.create(
        step=step,
        at=at,
        actor=actor,
        by_laboratory=actor is not None and acts_for(actor, appeal.laboratory_id),
        assignee=assignee,
        text=text,
    )
    audit.record(f"appeal.{step}", actor=actor, subject=appeal)


def _secretariat() -> set[User]:
    return set(permissions.active_staff().filter(is_secretariat=True))


def _parties(appeal: Appeal) -> set[User]:
    """The laboratory's users, and the decider as long as they may read the case."""
    entrusted = Appeal.objects.with_decider().filter(pk=appeal.pk)
    return {
        *appeal.laboratory.recipients(),
        *User.objects.filter(pk__in=entrusted.values("decider")),
    }


def _mail(what: str, appeal: Appeal, recipients: Iterable[User]) -> None:
    outbox.queue(f"appeals/{what}", to=recipients, about=appeal, context={"appeal": appeal})


def _instruct(appeal: Appeal, round_: Round) -> None:
    """Filed under the round alone, so that the outbox does not tie the code to a laboratory."""
    outbox.queue(
        "appeals/upheld",
        to=round_.coordinators.filter(is_active=True, is_coordinator=True),
        about=round_,
        context={
            "appeal": appeal,
            "code": code_of(appeal),
            "instruction": ""
            if appeal.is_sealed
            else masker(appeal.laboratory)(appeal.instruction),
        },
    )
