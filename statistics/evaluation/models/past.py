"""Rounds run before the organiser used Prova, and what every round adds to the series."""

from django.db import models
from django.db.models import Q

from accounts.models import User
from evaluation.models.runs import Evaluation
from schemes.models import Material, Parameter


class PastRoundQuerySet(models.QuerySet["PastRound"]):
    def visible_to(self, user: User) -> "PastRoundQuerySet":
        """A preview and a commissioned round are for their importer alone."""
        if not (user.is_coordinator or user.is_expert):
            return self.none()
        return self.filter(Q(imported_by=user) | Q(added_at__isnull=False, is_commissioned=False))

    def added(self) -> "PastRoundQuerySet":
        return self.exclude(added_at=None)


class PastRound(models.Model):
    """One material of an imported round. The file, its codes and its results are not kept."""

    material = models.ForeignKey(Material, models.PROTECT, related_name="+")
    name = models.CharField(max_length=40)
    held_on = models.DateField()
    rule_set = models.CharField(max_length=10)
    is_commissioned = models.BooleanField(default=False)
    rows = models.PositiveIntegerField()
    warnings = models.JSONField(default=list)  # for the preview, and dropped with it
    imported_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    added_at = models.DateTimeField(null=True)  # None while it is a preview

    objects = PastRoundQuerySet.as_manager()

    class Meta:
        ordering = ["-held_on", "-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["material", "name", "held_on"],
                condition=Q(added_at__isnull=False),
                name="past_round_is_added_once",
            )
        ]

    def __str__(self) -> str:
        return self.name


class SeriesEntry(models.Model):
    """The aggregates of one parameter in one round. It holds no code and no single result.

    An evaluation's entries are a cache: deleted, they are worked out again when next needed.
    """

    evaluation = models.ForeignKey(Evaluation, models.CASCADE, null=True, related_name="+")
    past_round = models.ForeignKey(PastRound, models.CASCADE, null=True, related_name="entries")
    parameter = models.ForeignKey(Parameter, models.PROTECT, related_name="+")
    key = models.CharField(max_length=110)  # a round may test one parameter on several items
    unit = models.CharField(max_length=30, blank=True)
    groups = models.JSONField()  # a list of `series.groups.Group`

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["evaluation", "key"], name="series_entry_key"),
            models.CheckConstraint(
                condition=Q(evaluation=None, past_round__isnull=False)
                | Q(evaluation__isnull=False, past_round=None),
                name="series_entry_has_one_source",
            ),
        ]
