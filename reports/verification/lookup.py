"""Whether a file is one that the portal issued, told from its SHA-256 alone."""

from enum import StrEnum

from django.db.models import Q

from enrolment.models import Adhesion, Enrolment
from enrolment.models.participation import YearAdhesion
from reports.models import Report
from reports.models.individual import IndividualDocument
from reports.services.individual import took_part
from results.models import Submission
from schemes.models import Instructions


class Standing(StrEnum):
    CURRENT = "current"
    AMENDED = "amended"  # it still holds, read with a later supplement
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"
    RECORD = "record"  # a receipt, which nothing later amends
    NOT_ISSUED = "not_issued"


def standing_of(sha256: str) -> Standing:
    """Drafts and files that were uploaded are in the store too, and are not issued."""
    if report := Report.objects.issued().filter(documents__sha256=sha256).first():
        return Standing.AMENDED if _is_amended(report) else Standing.CURRENT
    if istru := Instructions.objects.filter(documents__sha256=sha256).first():
        later = Instructions.objects.filter(round=istru.round_id, revision__gt=istru.revision)
        return Standing.SUPERSEDED if later.exists() else Standing.CURRENT
    if own := IndividualDocument.objects.filter(document__sha256=sha256).first():
        return _of_individual(own)
    return Standing.RECORD if _is_receipt(sha256) else Standing.NOT_ISSUED


def _is_amended(report: Report) -> bool:
    return Report.objects.issued().filter(round=report.round_id, number__gt=report.number).exists()


def _of_individual(own: IndividualDocument) -> Standing:
    in_force = own.report.round.evaluations.in_force().get()
    if not took_part(own.enrolment, in_force.pk):
        return Standing.WITHDRAWN
    if own.kind == IndividualDocument.Kind.REPORT and _is_amended(own.report):
        return Standing.SUPERSEDED
    return Standing.CURRENT


def _is_receipt(sha256: str) -> bool:
    receipt = Q(receipt__sha256=sha256)
    owners = (
        Adhesion.objects.filter(receipt),
        YearAdhesion.objects.filter(receipt),
        Enrolment.objects.filter(receipt | Q(cancellation_receipt__sha256=sha256)),
        Submission.objects.filter(receipt),
    )
    return any(rows.exists() for rows in owners)
