"""Saving a draft and submitting it. Both take the whole grid, as `results.rows` describes it.

A caller that has the round's `lines` passes them. From dispatch on no row or option can go, and no
unit or digits change, so they need not be read again under the lock.
"""

from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, locks, outbox
from core.errors import BadInput, Refused
from core.models import AuditEntry
from core.verdicts import require
from enrolment.models import Enrolment
from results.acknowledgement import acknowledged
from results.models import Result, Sheet, Submission
from results.permissions import can_edit_results
from results.rows import GridParameter, Rows, lines_of, tidy
from results.validation import InvalidResults, entries_in, same_results
from schemes.services.stages import share_round

DRAFT_SAVED = "results.draft_saved"
SITTING = timedelta(hours=1)


class StaleEdit(Refused):
    """The draft has changed since the caller read it. `sheet` is how it stands now."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__(_("Someone else has changed these results since you opened them."))
        self.sheet = sheet


@transaction.atomic
def save_draft(
    *,
    enrolment: Enrolment,
    actor: User,
    rows: Rows,
    revision: int | None = None,
    automatic: bool = False,
    lines: list[GridParameter] | None = None,
) -> Sheet:
    """Keep the rows as typed, errors included.

    `revision` is that of the sheet that the caller edited, 0 if there was none. Without it the
    rows replace whatever is there. One user's run of `automatic` saves is audited once a `SITTING`.
    """
    now = timezone.now()
    enrolment = _lock(enrolment, actor, now)
    lines = lines or lines_of(enrolment.round)
    sheet = _write(enrolment, tidy(lines, rows), revision, actor, now)
    sheet.has_unsubmitted_changes = _differs(lines, sheet.cells, enrolment.submissions.first())
    sheet.save()
    if not (automatic and _is_in_sitting(enrolment, actor, now)):
        audit.record(DRAFT_SAVED, actor=actor, subject=enrolment, revision=sheet.revision)
    return sheet


@transaction.atomic
def submit(
    *,
    enrolment: Enrolment,
    actor: User,
    rows: Rows,
    revision: int | None = None,
    source: Submission.Source = Submission.Source.GRID,
    lines: list[GridParameter] | None = None,
) -> Submission:
    """Make the rows the version that counts, or raise `InvalidResults` and change nothing.

    Sending the current version again, as a double click does, returns it and makes no new one.
    """
    now = timezone.now()
    enrolment = _lock(enrolment, actor, now)
    lines = lines or lines_of(enrolment.round)
    sheet = _write(enrolment, tidy(lines, rows), revision, actor, now)
    entries = entries_in(lines, sheet.cells)
    if not entries:
        raise BadInput(_("There is nothing to submit. Enter at least one result or remark."))
    sheet.has_unsubmitted_changes = False
    sheet.save()
    latest = enrolment.submissions.first()
    if latest and same_results(entries, latest.results.all()):
        return latest
    submission = Submission.objects.create(
        enrolment=enrolment,
        number=latest.number + 1 if latest else 1,
        source=source,
        submitted_by=actor,
        submitted_at=now,
    )
    Result.objects.bulk_create(Result(submission=submission, **vars(entry)) for entry in entries)
    audit.record("results.submitted", actor=actor, subject=submission, version=submission.number)
    outbox.queue(
        "results/submitted",
        to=enrolment.laboratory.recipients(),
        about=submission,
        context={
            "submission": submission,
            "enrolment": enrolment,
            "items": acknowledged(lines, entries),
        },
    )
    return submission


def submit_or_keep(
    *, enrolment: Enrolment, actor: User, rows: Rows, revision: int, lines: list[GridParameter]
) -> Submission:
    """Submit the rows. If that fails, for any cause but a refusal, they are kept as the draft."""
    try:
        return submit(enrolment=enrolment, actor=actor, rows=rows, revision=revision, lines=lines)
    except Refused:
        raise
    except Exception:
        save_draft(enrolment=enrolment, actor=actor, rows=rows, revision=revision, lines=lines)
        raise


def _lock(enrolment: Enrolment, actor: User, now: datetime) -> Enrolment:
    """The enrolment as it is now, with its sheet.

    A colleague must wait, and so must whatever changes the round, such as its closing. Other
    laboratories need not. `now` is from before the wait, which cannot make a laboratory late. The
    stage is from after it.
    """
    share_round(enrolment.round_id)
    locks.hold(Enrolment, enrolment.pk)
    related = Enrolment.objects.select_related("round__scheme", "laboratory", "sheet")
    current = related.get(pk=enrolment.pk)
    require(can_edit_results(actor, current, now))
    return current


def _is_in_sitting(enrolment: Enrolment, actor: User, now: datetime) -> bool:
    """Whether the last thing that the laboratory did in the round was this user saving a draft."""
    last = AuditEntry.objects.filter(
        round_id=enrolment.round_id, laboratory_id=enrolment.laboratory_id, at__gt=now - SITTING
    ).first()
    return last is not None and (last.action, last.actor_id) == (DRAFT_SAVED, actor.pk)


def _write(
    enrolment: Enrolment, rows: Rows, revision: int | None, actor: User, now: datetime
) -> Sheet:
    """The sheet with these rows in it, for the caller to save."""
    sheet = getattr(enrolment, "sheet", None) or Sheet(enrolment=enrolment)
    if rows != sheet.cells:
        if revision is not None and revision != sheet.revision:
            raise StaleEdit(sheet)
        sheet.cells, sheet.saved_by, sheet.saved_at = rows, actor, now
        sheet.revision += 1
    return sheet


def _differs(lines: list[GridParameter], rows: Rows, submission: Submission | None) -> bool:
    if submission is None:
        return any(line.is_answered(rows.get(line.key, {})) for line in lines)
    try:
        entries = entries_in(lines, rows)
    except InvalidResults:
        return True
    return not same_results(entries, submission.results.all())
