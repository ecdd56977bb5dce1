"""Writing a corrective action. Staff read the audit trail and the outbox, so neither is used."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.permissions import acts_for
from core.errors import BadInput, Refused
from core.verdicts import require
from enrolment.models import Enrolment
from evaluation.corrective.selectors import case_of
from evaluation.models.actions import CorrectiveAction
from schemes.services.stages import lock_round


class Overtaken(Refused):
    """Someone saved `record` after the text being saved was begun."""

    def __init__(self, record: CorrectiveAction) -> None:
        message = _(
            "%(name)s saved this corrective action while you were writing. "
            "Their text is below the form. Save again to replace it with yours."
        )
        super().__init__(message % {"name": record.saved_by.name})
        self.record = record


@transaction.atomic
def save_action(
    *,
    enrolment: Enrolment,
    parameter_id: int,
    actor: User,
    revision: int,
    cause: str,
    action: str,
    evidence: str,
    close: bool = False,
) -> CorrectiveAction:
    """`revision` is the one that the writer started from: 0 for a new action."""
    now = timezone.now()
    record = _locked(enrolment, parameter_id, actor)
    if record.closed_at:
        raise Refused(_("This corrective action is closed. Reopen it to change it."))
    if record.pk and record.revision != revision:
        raise Overtaken(record)
    record.cause, record.action, record.evidence = cause.strip(), action.strip(), evidence.strip()
    if close and not (record.cause and record.action and record.evidence):
        raise BadInput(_("To close it, give the cause, the action taken and the evidence."))
    record.closed_at = now if close else None
    return _saved(record, actor, now)


@transaction.atomic
def reopen_action(*, enrolment: Enrolment, parameter_id: int, actor: User) -> CorrectiveAction:
    record = _locked(enrolment, parameter_id, actor)
    if not record.closed_at:
        raise Refused(_("This corrective action is not closed."))
    record.closed_at = None
    return _saved(record, actor, timezone.now())


def _locked(enrolment: Enrolment, parameter_id: int, actor: User) -> CorrectiveAction:
    require(acts_for(actor, enrolment.laboratory_id))
    lock_round(enrolment.round_id)
    case = case_of(enrolment, parameter_id)
    if case is None:
        raise Refused(_("This result has no action signal."))
    return case.record or CorrectiveAction(enrolment=enrolment, parameter_id=parameter_id)


def _saved(record: CorrectiveAction, actor: User, now: datetime) -> CorrectiveAction:
    record.revision += 1
    record.saved_by, record.saved_at = actor, now
    record.save()
    return record
