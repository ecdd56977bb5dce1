"""Validation studies, and the register of reference materials that they draw on."""

import msgspec
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory, User
from core.models import Document, ExactDecimalField
from workbench.study.format import ReferenceMaterial, Study


class StudyQuerySet(models.QuerySet["ValidationStudy"]):
    def visible_to(self, user: User) -> "StudyQuerySet":
        """The laboratory's own users, member or not. No staff role gives access."""
        return self.filter(laboratory__affiliations__user=user)

    def newest_revisions(self) -> "StudyQuerySet":
        later = ValidationStudy.objects.filter(
            laboratory=OuterRef("laboratory"),
            number=OuterRef("number"),
            revision__gt=OuterRef("revision"),
        )
        return self.filter(~Exists(later))


class ValidationStudy(models.Model):
    """One revision of a study: a draft, or approved and frozen with its report."""

    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="studies")
    number = models.PositiveIntegerField()
    revision = models.PositiveIntegerField(default=0)
    text = models.TextField()  # the exported file, so that every figure keeps its digits
    edits = models.PositiveIntegerField(default=0)  # tells a stale page from a current one
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(default=timezone.now)
    approved_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    approved_at = models.DateTimeField(null=True)
    report = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")

    objects = StudyQuerySet.as_manager()

    class Meta:
        ordering = ["-number", "-revision", "id"]
        verbose_name_plural = "validation studies"
        constraints = [
            models.UniqueConstraint(
                fields=["laboratory", "number", "revision"], name="study_revision"
            ),
            models.UniqueConstraint(
                fields=["laboratory", "number"],
                condition=Q(approved_at=None),
                name="study_has_one_draft",
            ),
            models.CheckConstraint(
                condition=Q(approved_at=None, approved_by=None, report=None)
                | Q(approved_at__isnull=False, approved_by__isnull=False, report__isnull=False),
                name="approved_study_has_its_report",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.identifier} rev. {self.revision}"

    def get_absolute_url(self) -> str:
        return reverse("workbench:study", args=[self.pk])

    @property
    def identifier(self) -> str:
        return f"VAL-{self.number:03}"

    @property
    def file_stem(self) -> str:
        return f"{self.identifier}_rev{self.revision}"

    @property
    def is_approved(self) -> bool:
        return self.approved_at is not None

    @property
    def study(self) -> Study:
        """Read without the checks made on input, so that a stricter check locks no one out."""
        return msgspec.json.decode(self.text, type=Study)

    @property
    def revisions(self) -> StudyQuerySet:
        """Every revision of this study, the newest first."""
        return ValidationStudy.objects.filter(laboratory=self.laboratory_id, number=self.number)


class MaterialQuerySet(models.QuerySet["RegisteredMaterial"]):
    def visible_to(self, user: User) -> "MaterialQuerySet":
        return self.filter(laboratory__affiliations__user=user)


class RegisteredMaterial(models.Model):
    """A study cites a copy of it, so a later change here leaves the study alone."""

    laboratory = models.ForeignKey(Laboratory, models.PROTECT, related_name="reference_materials")
    name = models.CharField(_("name"), max_length=200)
    lot = models.CharField(_("lot"), max_length=80, blank=True)
    value = ExactDecimalField(_("certified value"), null=True, blank=True)
    uncertainty = ExactDecimalField(_("expanded uncertainty"), null=True, blank=True)
    unit = models.CharField(_("unit"), max_length=30, blank=True)
    expires = models.DateField(_("expiry date"), null=True, blank=True)
    certificate = models.CharField(
        _("certificate's number, or where it is kept"), max_length=200, blank=True
    )
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    updated_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    updated_at = models.DateTimeField(default=timezone.now)

    objects = MaterialQuerySet.as_manager()

    class Meta:
        ordering = ["name", "lot", "id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.lot})" if self.lot else self.name

    @property
    def entry(self) -> ReferenceMaterial:
        """As a study's traceability element lists it."""
        return ReferenceMaterial(
            name=self.name,
            lot=self.lot,
            value=self.value,
            uncertainty=self.uncertainty,
            unit=self.unit,
            expires=self.expires,
            certificate=self.certificate or (self.document.filename if self.document else ""),
        )
