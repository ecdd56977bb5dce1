"""What laboratories report, in drafts and submissions, and the gas cylinders that they test."""

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Upper
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.models import AppendOnly, Document, ExactDecimalField
from enrolment.models import Enrolment
from schemes.models import Method, Round, RoundParameter, Technique, TestItem


class Sheet(models.Model):
    """A laboratory's grid exactly as typed, errors included. It counts for nothing by itself."""

    enrolment = models.OneToOneField(Enrolment, models.PROTECT, related_name="sheet")
    cells = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=0)  # tells a stale edit from a current one
    has_unsubmitted_changes = models.BooleanField(default=False)
    saved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    saved_at = models.DateTimeField(null=True)


class SubmissionQuerySet(models.QuerySet["Submission"]):
    def current(self) -> "SubmissionQuerySet":
        """The versions that count: each active enrolment's latest."""
        later = Submission.objects.filter(
            enrolment=OuterRef("enrolment"), number__gt=OuterRef("number")
        )
        return self.filter(~Exists(later), enrolment__state=Enrolment.State.ACTIVE)


class Submission(models.Model):
    """One complete version of a laboratory's results."""

    class Source(models.TextChoices):
        GRID = "grid", _("Result grid")
        FILE = "file", _("Uploaded file")
        API = "api", _("API")
        CORRECTION = "correction", _("Correction by the organiser")

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="submissions")
    number = models.PositiveIntegerField()
    source = models.CharField(max_length=10, choices=Source, default=Source.GRID)
    submitted_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    submitted_at = models.DateTimeField(default=timezone.now)
    receipt = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = SubmissionQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["enrolment", "number"], name="submission_number")
        ]

    @property
    def round_id(self) -> int:
        return self.enrolment.round_id

    @property
    def laboratory_id(self) -> int:
        return self.enrolment.laboratory_id


class Result(AppendOnly):
    """A number, or with no number a remark, which for a censored result holds the "< 0.5"."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="results")
    parameter = models.ForeignKey(RoundParameter, models.PROTECT, related_name="results")
    replicate = models.PositiveSmallIntegerField(default=1)
    value = ExactDecimalField(null=True)
    censored = models.BooleanField(default=False)
    method = models.ForeignKey(Method, models.PROTECT, null=True, related_name="+")
    technique = models.ForeignKey(Technique, models.PROTECT, null=True, related_name="+")
    conditions = models.JSONField(default=list)  # ids of ConditionOption
    uncertainty = ExactDecimalField(null=True)  # expanded
    coverage_factor = ExactDecimalField(null=True)
    remark = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["submission", "parameter", "replicate"], name="one_result_per_cell"
            ),
            models.CheckConstraint(
                condition=Q(censored=False) | Q(value__isnull=True), name="censored_has_no_value"
            ),
        ]


class CylinderQuerySet(models.QuerySet["Cylinder"]):
    def of_round(self, round_: Round) -> "CylinderQuerySet":
        return self.filter(item__round=round_)

    def in_use(self) -> "CylinderQuerySet":
        """Those on whose certificates a laboratory is scored."""
        return self.filter(enrolment__state=Enrolment.State.ACTIVE, replaced_at=None)

    def spare(self) -> "CylinderQuerySet":
        return self.filter(enrolment=None)

    def with_timing(self) -> "CylinderQuerySet":
        """Adds `came_after_results`: it replaced another, and nothing was submitted since."""
        own = Submission.objects.filter(enrolment=OuterRef("enrolment"))
        replaced_since = Cylinder.objects.filter(
            item=OuterRef("item"),
            enrolment=OuterRef("enrolment"),
            replaced_at=OuterRef("assigned_at"),
        )
        later = own.filter(submitted_at__gt=OuterRef("assigned_at"))
        return self.annotate(
            came_after_results=Exists(replaced_since) & Exists(own) & ~Exists(later)
        )


class Cylinder(models.Model):
    """One certified portion of a gas. Once replaced, it stays on record with its laboratory."""

    item = models.ForeignKey(TestItem, models.CASCADE, related_name="cylinders")
    serial = models.CharField(_("serial number"), max_length=40)
    certificate_number = models.CharField(_("certificate number"), max_length=60, blank=True)
    enrolment = models.ForeignKey(Enrolment, models.PROTECT, null=True, related_name="cylinders")
    assigned_at = models.DateTimeField(null=True)
    replaced_at = models.DateTimeField(null=True)
    replacement_reason = models.TextField(blank=True)

    objects = CylinderQuerySet.as_manager()

    class Meta:
        ordering = ["item_id", "serial"]
        constraints = [
            models.UniqueConstraint("item", Upper("serial"), name="cylinder_serial"),
            models.UniqueConstraint(
                fields=["item", "enrolment"],
                condition=Q(replaced_at=None),
                name="one_cylinder_each",
            ),
            models.CheckConstraint(
                condition=Q(replaced_at=None) | Q(enrolment__isnull=False),
                name="replaced_cylinder_had_a_laboratory",
            ),
        ]

    def __str__(self) -> str:
        return self.serial

    @property
    def round_id(self) -> int:
        return self.item.round_id


class CertifiedValue(models.Model):
    """One line of a cylinder's certificate, with the digits that it prints."""

    cylinder = models.ForeignKey(Cylinder, models.CASCADE, related_name="certified")
    parameter = models.ForeignKey(RoundParameter, models.CASCADE, related_name="+")
    value = ExactDecimalField()
    uncertainty = ExactDecimalField()  # expanded
    coverage_factor = ExactDecimalField()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["cylinder", "parameter"], name="one_certified_value")
        ]


class Reminder(models.Model):
    """A laboratory was reminded of this deadline. A new deadline earns a new reminder."""

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="reminders")
    deadline = models.DateTimeField()
    sent_at = models.DateTimeField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["enrolment", "deadline"], name="one_reminder_each")
        ]
