"""A correction to a published result, certificate or precision statement."""

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from enrolment.models import Enrolment
from reports.appeals.models import Appeal
from reports.models.reports import Report
from schemes.models import Method, Round, RoundParameter


class CorrectionQuerySet(models.QuerySet["Correction"]):
    def pending(self, round_: Round | models.OuterRef) -> "CorrectionQuerySet":
        """Those that the next supplement will carry. One lapses if its laboratory is excluded."""
        return self.filter(
            Q(enrolment=None) | Q(enrolment__state=Enrolment.State.ACTIVE),
            Q(parameter__round=round_),
            supplement=None,
            discarded_at=None,
        ).select_related("parameter__item", "enrolment", "method", "appeal")


class Correction(models.Model):
    """It touches no result, certificate or statement until its supplement is issued."""

    class Kind(models.TextChoices):
        RESULT = "result", _("Result")
        CERTIFICATE = "certificate", _("Certified value")
        STATEMENT = "statement", _("Precision statement")

    kind = models.CharField(max_length=12, choices=Kind)
    parameter = models.ForeignKey(RoundParameter, models.PROTECT, related_name="+")
    enrolment = models.ForeignKey(Enrolment, models.PROTECT, null=True, related_name="+")
    method = models.ForeignKey(Method, models.PROTECT, null=True, related_name="+")  # a statement's
    content = models.JSONField()  # the new entries, certified figures or statement fields
    appeal = models.ForeignKey(Appeal, models.PROTECT, null=True, related_name="corrections")
    reason = models.TextField(blank=True)
    reason_it = models.TextField(blank=True)
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)
    discarded_at = models.DateTimeField(null=True)
    supplement = models.ForeignKey(Report, models.PROTECT, null=True, related_name="corrections")

    objects = CorrectionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=~Q(reason="", reason_it=""), name="correction_has_a_reason"
            ),
            models.CheckConstraint(
                condition=Q(kind="statement", enrolment=None)
                | (~Q(kind="statement") & Q(enrolment__isnull=False, method=None)),
                name="correction_has_its_subject",
            ),
            models.CheckConstraint(
                condition=Q(discarded_at=None) | Q(supplement=None),
                name="issued_correction_is_not_discarded",
            ),
        ]

    @property
    def round_id(self) -> int:
        return self.parameter.round_id

    @property
    def code(self) -> str:
        return self.enrolment.code if self.enrolment else ""
