"""A laboratory’s corrective actions."""

from django.db import models
from django.db.models import Q

from accounts.models import User
from enrolment.models import Enrolment
from schemes.models import RoundParameter


class CorrectiveAction(models.Model):
    """What a laboratory wrote about an A. Nobody outside the laboratory may know that it exists.

    It points at the enrolment and the parameter, because a supplement replaces the score's row.
    """

    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="corrective_actions")
    parameter = models.ForeignKey(RoundParameter, models.PROTECT, related_name="+")
    cause = models.TextField(blank=True)
    action = models.TextField(blank=True)
    evidence = models.TextField(blank=True)
    revision = models.PositiveIntegerField(default=0)
    saved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True)  # by `saved_by`: a closed one does not change

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["enrolment", "parameter"], name="one_corrective_action_per_result"
            ),
            models.CheckConstraint(
                condition=Q(closed_at=None) | ~(Q(cause="") | Q(action="") | Q(evidence="")),
                name="closed_corrective_action_is_complete",
            ),
        ]
