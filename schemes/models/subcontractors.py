"""Subcontractors, what each is qualified for and when, and what each does in a round."""

from datetime import date

from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Lower
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.models import User
from core.models import Document
from schemes.models.rounds import Round


class Activity(models.TextChoices):
    """Planning, evaluating and authorising the report are never subcontracted."""

    PREPARATION = "preparation", pgettext_lazy("activity", "Preparation")
    STORAGE = "storage", pgettext_lazy("activity", "Storage")
    TESTING = "testing", pgettext_lazy("activity", "Homogeneity and stability testing")
    CERTIFICATION = "certification", pgettext_lazy("activity", "Certification of cylinders")
    SHIPPING = "shipping", pgettext_lazy("activity", "Shipping")


class Subcontractor(models.Model):
    name = models.CharField(_("name"), max_length=200)
    contact = models.TextField(_("address and contacts"), blank=True, max_length=1000)

    class Meta:
        ordering = [Lower("name")]
        constraints = [
            models.UniqueConstraint(
                Lower("name"),
                name="subcontractor_name",
                violation_error_message=_("There is already a subcontractor of this name."),
            )
        ]

    def __str__(self) -> str:
        return self.name

    def qualified_until(self, activity: str, day: date) -> date | None:
        """The last day of the longest qualification that holds on `day`, if one does."""
        own = (q for q in self.qualifications.all() if q.activity == activity)
        return max((q.ends_on for q in own if q.holds_on(day)), default=None)


class Qualification(models.Model):
    """It is never edited: a renewal is a new one, and a wrong one is withdrawn."""

    subcontractor = models.ForeignKey(Subcontractor, models.PROTECT, related_name="qualifications")
    activity = models.CharField(max_length=15, choices=Activity)
    starts_on = models.DateField()
    ends_on = models.DateField()
    evidence = models.TextField()
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)
    withdrawn_on = models.DateField(null=True)
    withdrawal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-ends_on", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(starts_on__lte=F("ends_on")), name="qualification_dates"
            ),
            models.CheckConstraint(condition=~Q(evidence=""), name="qualification_has_evidence"),
        ]

    def holds_on(self, day: date) -> bool:
        is_withdrawn = self.withdrawn_on is not None and self.withdrawn_on <= day
        return self.starts_on <= day <= self.ends_on and not is_withdrawn


class Subcontract(models.Model):
    """One activity of a round, entrusted to one subcontractor."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="subcontracts")
    activity = models.CharField(max_length=15, choices=Activity)
    subcontractor = models.ForeignKey(Subcontractor, models.PROTECT, related_name="subcontracts")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["round", "activity", "subcontractor"], name="one_subcontract"
            )
        ]
