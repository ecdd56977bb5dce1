"""A laboratory's exclusion from a round for misconduct."""

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from enrolment.models.participation import Enrolment


class Exclusion(models.Model):
    """The record behind an enrolment's state `EXCLUDED`. It stays when it is reversed.

    `evidence` and `reversal_reason` may hold results and other laboratories' codes, so they are
    never mailed or audited. `notice` is what the laboratory is told.
    """

    class Ground(models.TextChoices):
        COLLUSION = "collusion", _("Collusion between participants")
        FALSIFICATION = "falsification", _("Falsification of results")

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="exclusions")
    ground = models.CharField(max_length=15, choices=Ground)
    evidence = models.TextField()
    notice = models.TextField(blank=True)
    excluded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    excluded_at = models.DateTimeField(default=timezone.now)
    reversed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    reversed_at = models.DateTimeField(null=True)
    reversal_reason = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["enrolment"], condition=Q(reversed_at=None), name="one_exclusion_in_force"
            ),
            models.CheckConstraint(condition=~Q(evidence=""), name="exclusion_has_evidence"),
            models.CheckConstraint(
                condition=Q(reversed_at=None) | ~Q(reversal_reason=""), name="reversal_has_a_reason"
            ),
        ]

    @property
    def round_id(self) -> int:
        return self.enrolment.round_id

    @property
    def laboratory_id(self) -> int:
        return self.enrolment.laboratory_id
