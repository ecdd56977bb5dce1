"""A round's precision statements, which a coordinator checks against the standards."""

from collections.abc import Collection
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.numbers import read_statement
from core.verdicts import require
from schemes.models import Round, RoundParameter, RoundStatement, Stage
from schemes.permissions import can_correct_round
from schemes.readiness import needs_statements
from schemes.services.editing import differences, validate
from schemes.services.round_rows import require_reason, reread
from schemes.services.specs import save_statement_fields
from schemes.services.stages import lock_round

FIELDS = ("method", "kind", "text", "repeatability", "by_perception", "source")


@transaction.atomic
def save_statement(
    *,
    parameter: RoundParameter,
    statement: RoundStatement | None = None,
    actor: User,
    reason: str = "",
    **values: Any,
) -> RoundStatement:
    """Add a statement or correct one. Either way it then awaits confirmation."""
    round_ = reread(parameter)
    require(can_correct_round(actor, round_))
    row = current(parameter, statement) if statement else RoundStatement(parameter=parameter)
    if not differences(row, values, editable=FIELDS) and row.pk:
        return row
    require_reason(round_, reason)
    method = values.get("method", row.method)
    if method and not parameter.methods.contains(method):
        raise BadInput(_("%(method)s is not among the parameter's methods.") % {"method": method})
    if parameter.statements.filter(method=method).exclude(pk=row.pk).exists():
        raise BadInput(_("There is already a statement for that method. Edit that one."))
    if row.pk and method:
        _require_dispensable(round_, row)
    validate(row, values)
    changes = save_statement_fields(row, values)
    for text in filter(None, (row.text, row.repeatability)):
        read_statement(text)
    audit.record("round.statement_saved", actor=actor, subject=row, changes=changes, reason=reason)
    return row


@transaction.atomic
def remove_statement(*, statement: RoundStatement, actor: User, reason: str = "") -> None:
    round_ = reread(statement.parameter)
    require(can_correct_round(actor, round_))
    row = current(statement.parameter, statement)
    _require_dispensable(round_, row)
    require_reason(round_, reason)
    details = {"parameter": row.parameter_id, "method": row.method_id, "text": row.text}
    audit.record("round.statement_removed", actor=actor, subject=row, reason=reason, **details)
    row.delete()


def current(parameter: RoundParameter, statement: RoundStatement) -> RoundStatement:
    if row := parameter.statements.filter(pk=statement.pk).first():
        return row
    raise Refused(_("The statement has been removed from the round."))


def _require_dispensable(round_: Round, statement: RoundStatement) -> None:
    if statement.method_id is None and round_.stage != Stage.DRAFT and needs_statements(round_):
        raise Refused(_("Under these rules each parameter must keep a statement for all methods."))


@transaction.atomic
def confirm_statements(
    *, round_: Round, actor: User, fingerprints: Collection[str] | None = None
) -> int:
    """Confirm the statements with these fingerprints, or else all. Returns how many were new.

    A fingerprint stands for the wording that the coordinator read, so a statement that a
    colleague has edited in the meantime is not confirmed unseen.
    """
    round_ = lock_round(round_.pk)
    require(can_correct_round(actor, round_))
    rows = RoundStatement.objects.filter(parameter__round=round_).select_related("parameter")
    present = {row.fingerprint: row for row in rows}
    wanted = set(present if fingerprints is None else fingerprints)
    if wanted - present.keys():
        raise Refused(_("A statement changed while the page was open. Check it again."))
    new = sorted(present[key].pk for key in wanted if present[key].confirmed_at is None)
    if new:
        rows.filter(pk__in=new).update(confirmed_by=actor, confirmed_at=timezone.now())
        audit.record("round.statements_confirmed", actor=actor, subject=round_, statements=new)
    return len(new)
