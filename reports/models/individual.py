"""Documents issued to one laboratory."""

from django.db import models

from core.models import AppendOnly, Document
from enrolment.models import Enrolment
from reports.models.reports import Report


class IndividualDocument(AppendOnly):
    """Made on its first download, and kept as it was then."""

    class Kind(models.TextChoices):
        REPORT = "individual"
        STATEMENT = "participation"

    kind = models.CharField(max_length=15, choices=Kind)
    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="+")
    report = models.ForeignKey(Report, models.PROTECT, related_name="+")
    language = models.CharField(max_length=5)
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["enrolment", "report", "kind", "language"], name="one_individual_document"
            )
        ]
