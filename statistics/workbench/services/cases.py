"""A dispute's life: terms agreed, then results step by step.

Cases are private to the laboratory, so nothing here reaches the audit trail or the outbox.
`revision` is the one that the caller last saw; without it, the one on the case passed in.
"""

from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.permissions import acts_for
from core.errors import Refused
from core.verdicts import require
from workbench.dispute.judging import BadField, judge_case, judge_entries, next_step
from workbench.models.cases import Case, CaseEntry, Terms
from workbench.models.numbering import Numbering

TERMS = tuple(field.name for field in Terms._meta.fields)
NAMES = ("title", "supplier", "receiver")


class StaleCase(Refused):
    def __init__(self) -> None:
        super().__init__(
            _("Nothing was saved, because this case has changed since you opened the page.")
        )


@transaction.atomic
def open_case(*, laboratory: Laboratory, actor: User, **fields: Any) -> Case:
    """`fields` are among `NAMES` and `TERMS`. Impossible ones raise `BadField`."""
    require(acts_for(actor, laboratory.pk))
    number, now = Numbering.take(laboratory, "case"), timezone.now()
    case = Case(laboratory=laboratory, number=number, created_by=actor, created_at=now)
    case.updated_by, case.updated_at = actor, now
    _fill(case, fields)
    case.save()
    return case


@transaction.atomic
def change_case(*, case: Case, actor: User, revision: int | None = None, **fields: Any) -> Case:
    """Once results are in, only the `NAMES` may change."""
    case = _lock(case, actor, revision)
    if case.terms_are_fixed:
        if any(fields[name] != getattr(case, name) for name in TERMS if name in fields):
            raise Refused(_("The terms are fixed, because results have been entered."))
        fields = {name: fields[name] for name in NAMES if name in fields}
    _fill(case, fields)
    return _touch(case, actor, timezone.now())


@transaction.atomic
def enter_results(
    *,
    case: Case,
    actor: User,
    revision: int | None = None,
    supplier: Decimal | None = None,
    receiver: Decimal | None = None,
    referee: Decimal | None = None,
    referee_name: str = "",
) -> Case:
    """The results of whichever step is due."""
    case, now = _lock(case, actor, revision), timezone.now()
    step = next_step(judge_case(case))
    if step is None:
        raise Refused(_("This case has its verdict, and takes no more results."))
    entry = CaseEntry(case=case, step=step, entered_by=actor, entered_at=now)
    entry.supplier, entry.receiver, entry.referee = supplier, receiver, referee
    entry.referee_name = referee_name if step == CaseEntry.Step.REFEREE else ""
    _clean(entry, ("supplier", "receiver", "referee", "referee_name"))
    _check_parties(entry)
    judge_entries(case, [*case.standing_entries, entry])
    entry.save()
    return _touch(case, actor, now)


@transaction.atomic
def withdraw_results(*, case: Case, actor: User, reason: str, revision: int | None = None) -> Case:
    """Take back the latest step. It stays on record, and the terms stay fixed."""
    case, now = _lock(case, actor, revision), timezone.now()
    if not case.standing_entries:
        raise Refused(_("This case has no results to withdraw."))
    if not reason.strip():
        raise BadField("reason", _("Say why the results are withdrawn."))
    entry = case.standing_entries[-1]
    entry.withdrawn_by, entry.withdrawn_at, entry.withdrawal_reason = actor, now, reason
    entry.save()
    return _touch(case, actor, now)


@transaction.atomic
def delete_case(*, case: Case, actor: User, revision: int | None = None) -> None:
    _lock(case, actor, revision).delete()


def _lock(case: Case, actor: User, revision: int | None) -> Case:
    require(acts_for(actor, case.laboratory_id))
    current = Case.objects.select_for_update().filter(pk=case.pk).first()
    if current is None or current.revision != (case.revision if revision is None else revision):
        raise StaleCase
    return current


def _touch(case: Case, actor: User, now: datetime) -> Case:
    case.revision, case.updated_by, case.updated_at = case.revision + 1, actor, now
    case.save()
    return case


def _fill(case: Case, fields: dict[str, Any]) -> None:
    for name, value in fields.items():
        if name not in NAMES + TERMS:
            raise TypeError(f"A case has no field {name} to fill")
        setattr(case, name, value)
    _clean(case, NAMES + TERMS)
    judge_entries(case)


def _clean(row: models.Model, names: tuple[str, ...]) -> None:
    try:
        row.clean_fields(exclude=[one.name for one in row._meta.fields if one.name not in names])
    except ValidationError as error:
        name, messages = next(iter(error.message_dict.items()))
        raise BadField(name, messages[0]) from error


def _check_parties(entry: CaseEntry) -> None:
    due = ["referee"] if entry.step == CaseEntry.Step.REFEREE else ["supplier", "receiver"]
    for party in entry.results:
        if party not in due:
            raise BadField(party, _("This result is not due at this step."))
    missing = [party for party in due if party not in entry.results]
    if entry.step != CaseEntry.Step.FIRST and missing:
        raise BadField(missing[0], _("This result is needed at this step."))
    if not entry.results:
        raise BadField("supplier", _("Give the supplier’s result, the receiver’s or both."))
