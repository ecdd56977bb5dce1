"""Correcting a published round. A correction waits, unseen by laboratories, for its supplement."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import msgspec
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.numbers import read_statement
from core.verdicts import require
from enrolment.models import Enrolment
from evaluation.runs.freezing import current_results
from reports.appeals.models import Appeal, AppealQuerySet
from reports.corrections.next_supplement import entries_of, figures_of
from reports.models import Correction, Report
from reports.permissions import can_correct
from results.certificates import Figures, certificates_of, faults_in
from results.models import Cylinder
from results.rows import Row, line_of, move_to_remark, tidy
from results.services.corrections import recertify, submit_corrected
from results.validation import Entry, entries_in, same_results
from schemes.models import Method, Round, RoundParameter, RoundStatement
from schemes.services.editing import validate
from schemes.services.specs import save_fields, save_statement_fields
from schemes.services.stages import lock_round


@dataclass(frozen=True, kw_only=True)
class Grounds:
    """An upheld appeal or, without one, the organiser's own error. The reason is printed."""

    appeal: Appeal | None = None
    reason: str = ""
    reason_it: str = ""


def usable_appeals(round_: Round, enrolment: Enrolment | None = None) -> AppealQuerySet:
    """The round's upheld appeals, or one laboratory's, that no supplement has answered yet."""
    appeals = Appeal.objects.upheld().filter(round=round_)
    unanswered = appeals.exclude(corrections__supplement__isnull=False)
    return unanswered.filter(laboratory=enrolment.laboratory_id) if enrolment else unanswered


@transaction.atomic
def correct_result(
    *, parameter: RoundParameter, code: str, row: Row, grounds: Grounds, actor: User
) -> Correction:
    """`row` is the whole row of the grid as it should read. An empty one takes the result out."""
    round_ = _lock(parameter.round_id, actor)
    enrolment, line = _participant(round_, code), line_of(parameter)
    for column in line.values:
        row = move_to_remark(row, column.key)
    # The coordinator sees the old value beside the new, so an unusual one needs no second asking.
    row = row | {column.confirmation: row.get(column.key, "") for column in line.values}
    entries = entries_in([line], tidy([line], {line.key: row}))
    sent = current_results(round_).filter(submission__enrolment=enrolment, parameter=parameter)
    if same_results(entries, sent):
        raise BadInput(_("That is what was published. There is nothing to correct."))
    correction = Correction(kind=Correction.Kind.RESULT, parameter=parameter, enrolment=enrolment)
    return _record(round_, correction, entries, grounds, actor)


@transaction.atomic
def correct_certificate(
    *, parameter: RoundParameter, code: str, figures: Figures, grounds: Grounds, actor: User
) -> Correction:
    round_ = _lock(parameter.round_id, actor)
    enrolment = _participant(round_, code)
    if not Cylinder.objects.in_use().filter(item=parameter.item_id, enrolment=enrolment).exists():
        raise Refused(_("Code %(code)s has no cylinder of this material.") % {"code": code})
    if faults := faults_in(parameter, figures):
        raise BadInput("\n".join(faults.values()))
    old = certificates_of(round_).get((code, parameter.pk))
    if old and repr((old.value, old.uncertainty, old.k)) == repr(tuple(figures)):
        raise BadInput(_("That is what was published. There is nothing to correct."))
    correction = Correction(
        kind=Correction.Kind.CERTIFICATE, parameter=parameter, enrolment=enrolment
    )
    return _record(round_, correction, figures, grounds, actor)


@transaction.atomic
def correct_statement(
    *,
    parameter: RoundParameter,
    method: Method | None = None,
    kind: str,
    text: str,
    source: str,
    repeatability: str = "",
    grounds: Grounds,
    actor: User,
) -> Correction:
    """Replace the statement for that method, or the default one, or supply one that was missing."""
    round_ = _lock(parameter.round_id, actor)
    if method and not parameter.methods.contains(method):
        raise BadInput(_("%(method)s is not among the parameter's methods.") % {"method": method})
    fields = {
        "kind": kind,
        "text": read_statement(text).text,
        "repeatability": repeatability and read_statement(repeatability).text,
        "source": source,
    }
    validate(_statement(parameter, method), fields)
    if parameter.statements.filter(method=method, **fields).exists():
        raise BadInput(_("That is what was published. There is nothing to correct."))
    correction = Correction(kind=Correction.Kind.STATEMENT, parameter=parameter, method=method)
    return _record(round_, correction, fields, grounds, actor)


@transaction.atomic
def discard_correction(*, correction: Correction, actor: User) -> None:
    round_ = _lock(correction.round_id, actor)
    pending = Correction.objects.pending(round_).filter(pk=correction.pk)
    if not pending.update(discarded_at=timezone.now()):
        raise Refused(_("This correction has already been issued or discarded."))
    audit.record("correction.discarded", actor=actor, subject=correction)


def carry_out(
    corrections: Sequence[Correction], *, supplement: Report, actor: User, at: datetime
) -> None:
    """Write the corrections through, in the transaction that issues their supplement."""
    cells: dict[Enrolment, dict[int, list[Entry]]] = defaultdict(dict)
    for one in corrections:
        if one.enrolment is None:
            statement = _statement(one.parameter, one.method)
            save_statement_fields(statement, one.content)
            save_fields(statement, {"confirmed_by": actor, "confirmed_at": at})
        elif one.kind == Correction.Kind.CERTIFICATE:
            figures = figures_of(one)
            recertify(
                enrolment=one.enrolment, parameter=one.parameter, figures=figures, actor=actor
            )
        else:
            cells[one.enrolment][one.parameter_id] = entries_of(one)
    for enrolment, corrected in cells.items():
        submit_corrected(enrolment=enrolment, cells=corrected, actor=actor, at=at)
    Correction.objects.filter(pk__in=[one.pk for one in corrections]).update(supplement=supplement)


def _lock(round_id: int, actor: User) -> Round:
    round_ = lock_round(round_id)
    require(can_correct(actor, round_))
    return round_


def _participant(round_: Round, code: str) -> Enrolment:
    if enrolment := round_.enrolments.active().filter(code=code).first():
        return enrolment
    raise Refused(_("No laboratory takes part under the code %(code)s.") % {"code": code})


def _statement(parameter: RoundParameter, method: Method | None) -> RoundStatement:
    found = parameter.statements.filter(method=method).first()
    return found or RoundStatement(parameter=parameter, method=method)


def _record(
    round_: Round, correction: Correction, content: object, grounds: Grounds, actor: User
) -> Correction:
    """It takes the place of a pending correction of the same thing."""
    now, appeal = timezone.now(), grounds.appeal
    correction.reason, correction.reason_it = grounds.reason.strip(), grounds.reason_it.strip()
    if not (correction.reason or correction.reason_it):
        raise BadInput(_("Give the reason."))
    if appeal and not usable_appeals(round_, correction.enrolment).contains(appeal):
        raise Refused(
            _("Only that laboratory's upheld appeal on this round is a ground, and only once.")
        )
    Correction.objects.pending(round_).filter(
        kind=correction.kind,
        parameter=correction.parameter,
        enrolment=correction.enrolment,
        method=correction.method,
    ).update(discarded_at=now)
    correction.content, correction.appeal = msgspec.to_builtins(content), appeal
    correction.made_by, correction.made_at = actor, now
    correction.save()
    # The reason stays on the correction: it may quote a result, which the audit trail must not.
    audit.record("correction.made", actor=actor, subject=correction, kind=correction.kind)
    return correction
