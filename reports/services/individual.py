"""A laboratory's individual report and statement of participation."""

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from accounts.models import User
from core import documents
from core.models import Document
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from enrolment.models import Enrolment
from evaluation.models import Evaluation
from evaluation.scorecard.stored import scorecard_of
from reports import individual
from reports.models import Report
from reports.models.individual import IndividualDocument
from schemes.models import RoundKind


def took_part(enrolment: Enrolment, evaluation_id: int) -> bool:
    """Whether the laboratory is still enrolled, and the evaluation has a result from it."""
    if not enrolment.is_active:
        return False
    if enrolment.round.kind == RoundKind.COLLABORATIVE:
        return bool(scorecard_of(Evaluation.objects.get(pk=evaluation_id)).cells_of(enrolment.code))
    return enrolment.scores.filter(evaluation=evaluation_id).exists()


def can_download(user: User, enrolment: Enrolment, in_force: Report | None) -> Verdict:
    """Membership does not matter: these hold nothing of any other laboratory."""
    if not Enrolment.objects.of(user).filter(pk=enrolment.pk).exists():
        return DENIED
    if in_force is None:
        return refusal(_("This document is available once the RdP is published."))
    if not took_part(enrolment, in_force.evaluation_id):
        return refusal(_("Your laboratory has no results that count in this round."))
    return ALLOWED


def individual_document(*, enrolment: Enrolment, kind: str, language: str, actor: User) -> Document:
    """Rendered on first use, outside any transaction. Racing callers get the same one.

    A statement stays with the RdP: a supplement changes nothing that it says.
    """
    issued = list(enrolment.round.reports.issued().order_by("number"))
    require(can_download(actor, enrolment, issued[-1] if issued else None))
    is_statement = kind == IndividualDocument.Kind.STATEMENT
    report = issued[0] if is_statement else issued[-1]
    key = {"enrolment": enrolment, "report": report, "kind": kind, "language": language}
    if stored := IndividualDocument.objects.filter(**key).first():
        return stored.document
    stem = f"{report.round.file_stem}_{kind}" + (f"_S{report.number}" if report.number else "")
    render = individual.render_statement if is_statement else individual.render_report
    content = render(enrolment, report, f"{stem}_{enrolment.laboratory_id}", language)
    suffix = "" if language == settings.LANGUAGE_CODE else f"_{language}"
    try:
        with transaction.atomic():
            document = documents.store(content, filename=f"{stem}{suffix}.pdf", language=language)
            return IndividualDocument.objects.create(**key, document=document).document
    except IntegrityError:
        return IndividualDocument.objects.get(**key).document
