"""Evaluation runs, and the reviewers' decisions and comments."""

from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.models import AppendOnly, Job
from evaluation.runs import frozen
from results.models import Result
from schemes.models import Round, RoundParameter, Stage

IN_FORCE = Q(published_at__isnull=False, superseded_at=None)


class EvaluationQuerySet(models.QuerySet["Evaluation"]):
    def in_force(self) -> "EvaluationQuerySet":
        return self.filter(IN_FORCE)

    def light(self) -> "EvaluationQuerySet":
        """Without the frozen data, which is megabytes. It is fetched if it is asked for."""
        return self.defer("inputs", "outcomes")

    def latest_of(self, round_: Round) -> "Evaluation | None":
        """Once the round is published, the one in force: never that of a draft supplement."""
        candidates = self.in_force() if round_.stage == Stage.PUBLISHED else self
        return candidates.light().filter(round=round_).select_related("job").first()


class Evaluation(models.Model):
    """One run of the engine. Its inputs are frozen when it is asked for, and never change."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="evaluations")
    number = models.PositiveIntegerField()
    inputs = models.JSONField()
    outcomes = models.JSONField(null=True)
    sources = models.JSONField(null=True)  # see `runs.staleness`
    engine_version = models.CharField(max_length=20, blank=True)
    job = models.ForeignKey(Job, models.PROTECT, related_name="+")
    requested_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    requested_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)
    published_at = models.DateTimeField(null=True)
    superseded_at = models.DateTimeField(null=True)

    objects = EvaluationQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["round", "number"], name="evaluation_number"),
            models.UniqueConstraint(
                fields=["round"], condition=IN_FORCE, name="one_evaluation_in_force"
            ),
            models.CheckConstraint(
                condition=Q(published_at=None) | Q(finished_at__isnull=False),
                name="published_evaluation_is_finished",
            ),
            models.CheckConstraint(
                condition=Q(superseded_at=None) | Q(published_at__isnull=False),
                name="superseded_evaluation_was_published",
            ),
        ]

    @cached_property
    def frozen_inputs(self) -> frozen.RoundInputs:
        return frozen.load(self.inputs, frozen.RoundInputs)

    @cached_property
    def frozen_outcomes(self) -> frozen.RoundOutcomes:
        if self.outcomes is None:
            raise ValueError(f"evaluation {self.pk} has not finished")
        return frozen.load(self.outcomes, frozen.RoundOutcomes)


class EvaluationPart(models.Model):
    """One parameter of a finished evaluation. A cache: see `runs.parts`."""

    evaluation = models.ForeignKey(Evaluation, models.CASCADE, related_name="parts")
    position = models.PositiveIntegerField()
    key = models.CharField(max_length=110)
    name = models.CharField(max_length=200)
    name_it = models.CharField(max_length=200, blank=True)
    data = models.BinaryField()

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["evaluation", "key"], name="part_key")]


class DecisionQuerySet(models.QuerySet["Decision"]):
    def of_round(self, round_: Round) -> "DecisionQuerySet":
        return self.filter(result__parameter__round=round_).select_related(
            "result__submission__enrolment"
        )

    def standing(self) -> "DecisionQuerySet":
        return self.filter(withdrawn_at=None)


class Decision(models.Model):
    """The coordinator's word on one result."""

    class Kind(models.TextChoices):
        BLUNDER = "blunder", _("Marked as a blunder")
        KEEP = "keep", _("Kept in the statistics")
        RELEASE = "release", _("Remark released")

    result = models.ForeignKey(Result, models.PROTECT, related_name="decisions")
    kind = models.CharField(max_length=10, choices=Kind)
    reason = models.TextField()
    made_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    made_at = models.DateTimeField(default=timezone.now)
    withdrawn_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    withdrawn_at = models.DateTimeField(null=True)

    objects = DecisionQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                fields=["result", "kind"],
                condition=Q(withdrawn_at=None),
                name="one_standing_decision",
            ),
            models.CheckConstraint(condition=~Q(reason=""), name="decision_has_a_reason"),
        ]

    @property
    def round_id(self) -> int:
        return self.result.parameter.round_id

    def covers(self, result: Result) -> bool:
        """Whether the same laboratory's result for the same parameter is still what was judged.

        A new submission repeats every row, so a decision follows a row that is unchanged in it.
        """
        judged = self.result
        if self.kind == self.Kind.RELEASE:
            return judged.remark == result.remark
        return (judged.value, judged.method_id) == (result.value, result.method_id)


class Comment(AppendOnly):
    """A word between a round's experts and coordinators. No laboratory ever reads it."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="review_comments")
    parameter = models.ForeignKey(RoundParameter, models.PROTECT, null=True, related_name="+")
    reply_to = models.ForeignKey("self", models.PROTECT, null=True, related_name="replies")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, null=True, related_name="+")
    author = models.ForeignKey(User, models.PROTECT, related_name="+")
    by_coordinator = models.BooleanField()
    text = models.TextField()
    written_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [models.CheckConstraint(condition=~Q(text=""), name="comment_has_text")]
