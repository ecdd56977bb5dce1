"""A study's life: drafted, approved and frozen, then revised.

Studies are private to the laboratory, so nothing here reaches the audit trail or the outbox.
"""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.permissions import acts_for
from core import documents
from core.errors import Refused
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from workbench.models.numbering import Numbering
from workbench.models.studies import ValidationStudy
from workbench.rounds import superseded_rounds
from workbench.study.files import write_study
from workbench.study.format import Study
from workbench.study.outline import Element
from workbench.study.progress import assessable, obstacles
from workbench.study.report import render_study


def can_edit_study(user: User, record: ValidationStudy) -> Verdict:
    if not acts_for(user, record.laboratory_id):
        return DENIED
    if record.is_approved:
        return refusal(_("This study is approved and cannot be changed. Start a new revision."))
    return ALLOWED


def can_revise_study(user: User, record: ValidationStudy) -> Verdict:
    if not acts_for(user, record.laboratory_id):
        return DENIED
    if not record.is_approved:
        return refusal(_("This revision is still a draft, so you can edit it as it is."))
    if record.revisions.filter(revision__gt=record.revision).exists():
        return refusal(_("This study already has a later revision."))
    return ALLOWED


@transaction.atomic
def create_study(*, laboratory: Laboratory, study: Study, actor: User) -> ValidationStudy:
    require(acts_for(actor, laboratory.pk))
    number = Numbering.take(laboratory, "study")
    return _draft(actor, laboratory=laboratory, number=number, text=write_study(study).decode())


@transaction.atomic
def save_study(
    *, record: ValidationStudy, study: Study, actor: User, edits: int | None = None
) -> ValidationStudy:
    """`edits` is the counter that the editor's page showed. It defaults to the record's own."""
    _lock_draft(record, actor, edits)
    record.text, record.edits = write_study(study).decode(), record.edits + 1
    record.updated_by, record.updated_at = actor, timezone.now()
    record.save()
    return record


def add_element(*, record: ValidationStudy, element: Element, actor: User) -> ValidationStudy:
    return save_study(record=record, study=element.added_to(record.study), actor=actor)


def remove_element(
    *, record: ValidationStudy, element: Element, actor: User, edits: int | None = None
) -> ValidationStudy:
    study = element.removed_from(record.study)
    return save_study(record=record, study=study, actor=actor, edits=edits)


def approval_obstacles(record: ValidationStudy) -> list[str]:
    """What the draft lacks, and what it quotes from a round that no longer stands."""
    return [*obstacles(record.study), *_superseded(record)]


def can_approve_study(user: User, record: ValidationStudy) -> Verdict:
    if not (verdict := can_edit_study(user, record)):
        return verdict
    found = approval_obstacles(record)
    return refusal("\n".join(found)) if found else ALLOWED


def approve_study(
    *, record: ValidationStudy, actor: User, edits: int | None = None, language: str = ""
) -> ValidationStudy:
    """Freeze the study with its report, by default in the laboratory's language.

    The slow typesetting comes before the transaction, which checks that nothing changed meanwhile.
    """
    require(can_approve_study(actor, record))
    now, language = timezone.now(), language or record.laboratory.language
    pdf = _report(record, language, approver=actor, approved_at=now)
    with transaction.atomic():
        _lock_draft(record, actor, edits)
        if found := _superseded(record):
            raise Refused("\n".join(found))
        record.report = documents.store(pdf, filename=f"{record.file_stem}.pdf", language=language)
        record.approved_by, record.approved_at = actor, now
        record.save()
    return record


def draft_report(*, record: ValidationStudy, actor: User, language: str) -> bytes:
    """A preview of the elements that have their data. It is marked as a draft, and not kept."""
    require(can_edit_study(actor, record))
    return _report(record, language)


@transaction.atomic
def revise_study(*, record: ValidationStudy, actor: User) -> ValidationStudy:
    record = _lock(record)
    require(can_revise_study(actor, record))
    return _draft(
        actor,
        laboratory=record.laboratory,
        number=record.number,
        revision=record.revision + 1,
        text=record.text,
    )


@transaction.atomic
def delete_draft(*, record: ValidationStudy, actor: User) -> None:
    record = _lock(record)
    require(can_edit_study(actor, record))
    record.delete()


def _superseded(record: ValidationStudy) -> list[str]:
    message = _(
        "Reproducibility: a supplement has changed the figures of “%(round)s”. "
        "Edit the element's data, untick the old figures and tick the new ones."
    )
    rows = superseded_rounds(record.laboratory, record.study)
    return [message % {"round": row.round} for row in rows]


def _draft(actor: User, **fields: object) -> ValidationStudy:
    now = timezone.now()
    return ValidationStudy.objects.create(
        created_by=actor, created_at=now, updated_by=actor, updated_at=now, **fields
    )


def _lock(record: ValidationStudy) -> ValidationStudy:
    current = ValidationStudy.objects.select_for_update().filter(pk=record.pk).first()
    if current is None:
        raise Refused(_("This draft has been deleted."))
    return current


def _lock_draft(record: ValidationStudy, actor: User, edits: int | None) -> None:
    """Hold the row, which must still be the draft that both `record` and the user saw."""
    current = _lock(record)
    require(can_edit_study(actor, current))
    if current.edits != record.edits or edits not in {None, current.edits}:
        raise Refused(
            _("The study was changed after you opened this page. Open it again to see how.")
        )


def _report(
    record: ValidationStudy,
    language: str,
    approver: User | None = None,
    approved_at: datetime | None = None,
) -> bytes:
    return render_study(
        assessable(record.study),
        laboratory=record.laboratory.name,
        identifier=record.identifier,
        revision=record.revision,
        approved_by=str(approver or ""),
        approved_at=approved_at,
        draft=approver is None,
        language=language,
    )
