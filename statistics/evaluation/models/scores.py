"""The published scores."""

from functools import cached_property

from django.db import models

from accounts.models import User
from core.models import AppendOnly, ExactDecimalField
from core.models.base import AppendOnlyQuerySet
from enrolment.models import Enrolment
from evaluation.models.runs import Evaluation
from evaluation.runs.frozen import ParameterInput, ResultInput
from evaluation.scorecard import ResultCard
from ptstats import Certificate, Reason, ResultOutcome, ScoreType, Signal, Status
from schemes.models import RoundParameter


class ScoreQuerySet(AppendOnlyQuerySet):
    def in_force(self) -> "ScoreQuerySet":
        return self.filter(evaluation__superseded_at=None)

    def visible_to(self, user: User) -> "ScoreQuerySet":
        return self.filter(enrolment__laboratory__affiliations__user=user)


class Score(AppendOnly):
    """One result of a published evaluation, as a row that history can query.

    Rows are written at publication, so none can show a draft to a laboratory.
    """

    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="scores")
    enrolment = models.ForeignKey(Enrolment, models.PROTECT, related_name="scores")
    parameter = models.ForeignKey(RoundParameter, models.PROTECT, related_name="scores")
    value = ExactDecimalField(null=True)
    censored_text = models.TextField(blank=True)
    method = models.CharField(max_length=80, blank=True)
    uncertainty = ExactDecimalField(null=True)
    remark = models.TextField(blank=True)  # only one that the coordinator released
    status = models.CharField(max_length=20)  # a ptstats.Status
    keep_reason = models.TextField(blank=True)  # only for a flagged value that was kept in
    certified_value = ExactDecimalField(null=True)
    certified_uncertainty = ExactDecimalField(null=True)
    certified_k = ExactDecimalField(null=True)
    assigned_value = models.FloatField(null=True)
    u = models.FloatField(null=True)
    sigma_pt = models.FloatField(null=True)
    score_type = models.CharField(max_length=2, blank=True)
    score = ExactDecimalField(null=True)
    signal = models.CharField(max_length=1, blank=True)
    en = ExactDecimalField(null=True)
    en_signal = models.CharField(max_length=1, blank=True)
    reason = models.CharField(max_length=20, blank=True)  # a ptstats.Reason, when not scored
    parameter_reason = models.CharField(max_length=20, blank=True)  # the same, when nobody was

    objects = ScoreQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["evaluation", "enrolment", "parameter"], name="one_score_per_result"
            )
        ]

    @property
    def worst_signal(self) -> str:
        """En has no warning band, so its signal is either none or the worst."""
        return self.en_signal or self.signal

    @cached_property
    def card(self) -> ResultCard:
        """It needs `parameter__item`, and leaves out the code, which is the reader's own."""
        row, certificate = self.parameter, None
        value, uncertainty, k = self.certified_value, self.certified_uncertainty, self.certified_k
        if value is not None and uncertainty is not None and k is not None:
            certificate = Certificate(value, uncertainty, k)
        parameter = ParameterInput(
            key=row.full_key,
            name=row.name,
            name_it=row.name_it,
            material=row.item.name,
            material_it=row.item.name_it,
            unit=row.unit,
            digits=row.digits,
        )
        given = ResultInput(
            lab="",
            value=self.value,
            censored_text=self.censored_text,
            method=self.method,
            uncertainty=self.uncertainty,
            keep_reason=self.keep_reason,
            remark=self.remark,
            certificate=certificate,
        )
        outcome = ResultOutcome(
            lab="",
            value=self.value,
            status=Status(self.status),
            method=self.method,
            kept=bool(self.keep_reason),
            assigned_value=self.assigned_value,
            u=self.u,
            sigma_pt=self.sigma_pt,
            score_type=ScoreType(self.score_type) if self.score_type else None,
            score=self.score,
            signal=None if self.score is None else Signal(self.signal),
            en=self.en,
            en_signal=None if self.en is None else Signal(self.en_signal),
            reason=Reason(self.reason) if self.reason else None,
        )
        reason = Reason(self.parameter_reason) if self.parameter_reason else None
        return ResultCard(parameter, given, outcome, reason)
