"""A finished evaluation, arranged for those who review it."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from core.charts import distribution_chart, score_chart
from core.models.base import localised
from evaluation.models import Decision, Evaluation
from evaluation.runs import frozen
from evaluation.scorecard import wording
from evaluation.scorecard.evaluated import Evaluated
from evaluation.scorecard.scales import Scale, shared_scale
from ptstats import (
    MethodSummary,
    Outcome,
    ResultOutcome,
    ScoreType,
    Signal,
    Status,
    score_denominator,
)
from ptstats.moments import median
from ptstats.shape import Normality, normality
from results.models import Result

CHART_WIDTH = 560


@dataclass(frozen=True)
class Spread:
    """The round's standard deviation beside the statement's, and both as limits R."""

    sd: float
    sigma_pt: float
    r_factor: float

    @property
    def ratio(self) -> float:
        return self.sd / self.sigma_pt

    @property
    def round_limit(self) -> float:
        return self.sd * self.r_factor

    @property
    def method_limit(self) -> float:
        return self.sigma_pt * self.r_factor


@dataclass(frozen=True)
class Clipping:
    """Where Algorithm A started, its final limits x* ± 1.5 s*, and the codes beyond them."""

    median: float
    low: float
    high: float
    labs: list[str]


@dataclass(frozen=True)
class Line(Evaluated):
    @property
    def name(self) -> str:
        return localised(self.parameter, "name")

    @property
    def warning_signals(self) -> int:
        return self.outcome.count(Signal.WARNING)

    @property
    def action_signals(self) -> int:
        return self.outcome.count(Signal.ACTION)

    @property
    def why_not_evaluated(self) -> object:
        return wording.why_not(self.outcome.reason)

    @property
    def warnings(self) -> list[tuple[object, tuple[str, ...]]]:
        """Each warning's text, with the codes concerned."""
        return [(wording.WARNINGS[item.code], item.labs) for item in self.outcome.warnings]

    @property
    def has_en(self) -> bool:
        return any(row.en is not None for row in self.outcome.results)

    @property
    def en_signals(self) -> int:
        return sum(row.en_signal == Signal.ACTION for row in self.outcome.results)

    @cached_property
    def _scale(self) -> Scale | Outcome | MethodSummary:
        """What the scores share, as in the RdP. Failing that, the line's own statement."""
        outcome = self.outcome
        if not self.is_certified and (shared := shared_scale(outcome.results)):
            return shared
        return outcome.methods[0] if outcome.group is not None and outcome.methods else outcome

    @property
    def sigma_pt(self) -> float | None:
        return self._scale.sigma_pt

    @property
    def score_type(self) -> ScoreType | None:
        return ScoreType.Z_PRIME if self.is_certified else self._scale.score_type

    @property
    def statements(self) -> list[frozen.StatementInput]:
        """Those that can score this line's results."""
        given, group = self.parameter.statements, self.outcome.group
        if group is None:
            return list(given)
        return [one for one in given if one.method == group] or [
            one for one in given if not one.method
        ]

    @property
    def spread(self) -> Spread | None:
        """None without a statement to compare with, or a standard deviation of its own."""
        sd, sigma_pt = self.outcome.sd, self.sigma_pt
        is_stated = any(one.method in ("", self.outcome.group) for one in self.statements)
        if sd is None or not sigma_pt or not is_stated or not self.outcome.used:
            return None
        return Spread(sd, sigma_pt, self.settings.r_factor)

    @property
    def used_values(self) -> list[Decimal]:
        used = (row for row in self.outcome.results if row.status == Status.USED)
        return [row.value for row in used if row.value is not None]

    @cached_property
    def normality(self) -> Normality | None:
        return normality(self.used_values) if self.outcome.used else None

    @property
    def clipping(self) -> Clipping | None:
        x_star, s_star = self.outcome.assigned_value, self.outcome.sd
        reach = self.settings.traits.clips_at
        if not reach or not self.outcome.used or x_star is None or s_star is None:
            return None
        low, high = x_star - reach * s_star, x_star + reach * s_star
        clipped = [
            row.lab
            for row in self.outcome.results
            if row.status == Status.USED and not low <= float(row.value or 0) <= high
        ]
        return Clipping(float(median(self.used_values)), low, high, clipped)

    @property
    def chart(self) -> str:
        scores = [(row.lab, row.score) for row in self.outcome.results]
        name = _("Scores for %(parameter)s, lowest first") % {"parameter": self.name}
        return score_chart(scores, name=name, width=CHART_WIDTH)

    @property
    def distribution(self) -> str:
        """Of the scores where each laboratory has its own assigned value, else of the results."""
        centre, half_width = self.outcome.assigned_value, None
        if self.is_certified:
            centre, half_width = 0, 2.0
        elif self.sigma_pt and self.score_type:
            half_width = 2 * score_denominator(self.score_type, self.sigma_pt, self.outcome.u or 0)
        figures = [row.score if self.is_certified else row.value for row in self.outcome.results]
        values = [figure for figure in figures if figure is not None]
        band = None
        if centre is not None and half_width:
            band = (centre - half_width, centre + half_width)
        name = _("Distribution: %(parameter)s") % {"parameter": self.name}
        shown = values if len(values) > 2 else []
        return distribution_chart(shown, name=name, centre=centre, band=band, width=CHART_WIDTH)


def lines_of(inputs: frozen.RoundInputs, outcomes: frozen.RoundOutcomes) -> list[Line]:
    return [Line(*entry, inputs.settings) for entry in frozen.entries(inputs, outcomes)]


def lines(evaluation: Evaluation) -> list[Line]:
    return lines_of(evaluation.frozen_inputs, evaluation.frozen_outcomes)


@dataclass(frozen=True)
class Row:
    """A result as it was evaluated, beside what the database now holds for that laboratory."""

    given: frozen.ResultInput
    outcome: ResultOutcome
    current: Result | None
    decisions: Mapping[str, Decision]
    likely_cause: str = ""

    @property
    def mark(self) -> object:
        return wording.badge(self.outcome.status)

    @property
    def is_undecided(self) -> bool:
        """Whether the value shown still counts, and no decision has been made on it."""
        if self.current is None or self.current.value is None:
            return False
        on_value = self.decisions.keys() - {Decision.Kind.RELEASE}
        return self.current.value == self.given.value and not on_value

    @property
    def is_outlier(self) -> bool:
        return self.outcome.status == Status.OUTLIER
