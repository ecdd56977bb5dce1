"""The evidence that a test item is homogeneous and stable. Of each kind, the latest counts."""

from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils import timezone

from accounts.models import User
from core.models import AppendOnly, ExactDecimalField
from core.models.base import localised
from schemes.models.rounds import Round, RoundParameter, TestItem


class Evidence(AppendOnly):
    recorded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["-id"]


class Measurements(Evidence):
    readings = models.JSONField()  # [label, [value as text, …]] for each portion, as entered

    class Meta(Evidence.Meta):
        abstract = True

    @property
    def portions(self) -> dict[str, list[Decimal]]:
        return {label: [Decimal(value) for value in values] for label, values in self.readings}


class HomogeneityCheck(Measurements):
    parameter = models.ForeignKey(RoundParameter, models.CASCADE, related_name="homogeneity_checks")
    unit = models.CharField(max_length=30, blank=True)  # the parameter's, at the time
    sigma_pt = ExactDecimalField()  # from its statement at the time, or typed


class StabilityCheck(Measurements):
    """Later measurements of the batch that `before` measured first."""

    before = models.ForeignKey(HomogeneityCheck, models.CASCADE, related_name="stability_checks")


class MaterialDecision(Evidence):
    """What the coordinator puts on record besides measurements. The RdP prints its text."""

    class Kind(models.TextChoices):
        ACCEPTED = "accepted"  # on the extended criterion
        DECLARED_STABLE = "declared_stable"
        DEFERRED = "deferred"
        HOMOGENEOUS = "homogeneous"
        INHOMOGENEOUS = "inhomogeneous"

    item = models.ForeignKey(TestItem, models.CASCADE, related_name="decisions")
    kind = models.CharField(max_length=15, choices=Kind)
    accepts = models.OneToOneField(
        HomogeneityCheck, models.CASCADE, null=True, related_name="acceptance"
    )
    text = models.TextField()
    text_it = models.TextField(blank=True)

    class Meta(Evidence.Meta):
        constraints = [
            models.CheckConstraint(
                condition=Q(kind="accepted") ^ Q(accepts=None), name="acceptance_names_its_check"
            ),
            models.CheckConstraint(condition=~Q(text=""), name="material_decision_has_a_text"),
        ]

    @property
    def wording(self) -> str:
        return localised(self, "text")


class Hold(models.Model):
    """A failed check has stopped the dispatch, and the enrolled laboratories have been told."""

    round = models.ForeignKey(Round, models.CASCADE, related_name="holds")
    placed_at = models.DateTimeField(default=timezone.now)
    laboratories_told = models.PositiveIntegerField()
    rescheduled_at = models.DateTimeField(null=True)
    lifted_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
