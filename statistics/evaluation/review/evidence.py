"""What the desk adds to a parameter's card: charts, diagnostics and the decisions on its rows."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.translation import gettext as _

from core.charts import distribution_chart, score_chart
from evaluation.models import Decision
from evaluation.runs.frozen import StatementInput
from evaluation.scorecard import ParameterCard, ResultCard
from ptstats import Status
from ptstats.moments import median
from ptstats.shape import Normality, normality
from results.models import Result

CHART_WIDTH = 560


@dataclass(frozen=True)
class Clipping:
    """Where Algorithm A started, its final limits around x*, and the codes beyond them."""

    median: Decimal | None
    low: Decimal | None
    high: Decimal | None
    labs: list[str]


@dataclass(frozen=True)
class Evidence:
    card: ParameterCard

    @property
    def statements(self) -> list[StatementInput]:
        """Those that can score the card's results, whether or not they did."""
        given, group = self.card.parameter.statements, self.card.outcome.group
        if group is None:
            return list(given)
        return [one for one in given if one.method == group] or [
            one for one in given if not one.method
        ]

    @cached_property
    def _used(self) -> dict[str, Decimal]:
        used = (row for row in self.card.outcome.results if row.status == Status.USED)
        return {row.lab: row.value for row in used if row.value is not None}

    @cached_property
    def normality(self) -> Normality | None:
        return normality(list(self._used.values())) if self.card.outcome.used else None

    @property
    def clipping(self) -> Clipping | None:
        card = self.card
        x_star, s_star = card.outcome.assigned_value, card.outcome.sd
        reach = card.settings.traits.clips_at
        if not reach or not card.outcome.used or x_star is None or s_star is None:
            return None
        low, high = x_star - reach * s_star, x_star + reach * s_star
        return Clipping(
            median=card.round_level(float(median(self._used.values()))),
            low=card.round_level(low),
            high=card.round_level(high),
            labs=[lab for lab, value in self._used.items() if not low <= float(value) <= high],
        )

    @property
    def score_chart(self) -> str:
        scores = [(row.lab, row.score) for row in self.card.outcome.results]
        name = _("Scores for %(parameter)s, lowest first") % {"parameter": self.card.name}
        return score_chart(scores, name=name, width=CHART_WIDTH)

    @property
    def distribution_chart(self) -> str:
        card, values = self.card, self.card.distribution
        return distribution_chart(
            values if len(values) > 2 else [],
            name=_("Distribution: %(parameter)s") % {"parameter": card.name},
            centre=card.centre,
            band=card.band,
            width=CHART_WIDTH,
        )


@dataclass(frozen=True)
class ReviewRow:
    """A result as it was evaluated, beside what the database now holds for that laboratory."""

    result: ResultCard
    current: Result | None
    decisions: Mapping[str, Decision]
    likely_cause: str = ""

    @property
    def is_undecided(self) -> bool:
        """Whether the value shown still counts, and no decision has been made on it."""
        if self.current is None or self.current.value is None:
            return False
        on_value = self.decisions.keys() - {Decision.Kind.RELEASE}
        return self.current.value == self.result.given.value and not on_value

    @property
    def is_outlier(self) -> bool:
        return self.result.outcome.status == Status.OUTLIER
