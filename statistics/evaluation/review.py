"""A finished evaluation, arranged for those who review it."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.charts import score_chart
from core.models.base import localised
from evaluation import frozen, wording
from evaluation.models import Decision, Evaluation
from ptstats import Outcome, ResultOutcome, Signal, Status
from results.models import Result


@dataclass(frozen=True)
class Line:
    """A parameter, or one of its methods when they are evaluated apart."""

    parameter: frozen.ParameterInput
    outcome: Outcome

    @property
    def name(self) -> str:
        return localised(self.parameter, "name")

    @property
    def material(self) -> str:
        return localised(self.parameter, "material")

    @property
    def warning_signals(self) -> int:
        return self.outcome.count(Signal.WARNING)

    @property
    def action_signals(self) -> int:
        return self.outcome.count(Signal.ACTION)

    @property
    def why_not_evaluated(self) -> object:
        return wording.REASONS[self.outcome.reason] if self.outcome.reason else ""

    @property
    def warnings(self) -> list[tuple[object, tuple[str, ...]]]:
        """Each warning's text, with the codes concerned."""
        return [(wording.WARNINGS[item.code], item.labs) for item in self.outcome.warnings]

    @property
    def chart(self) -> str:
        scores = [(row.lab, row.score) for row in self.outcome.results]
        name = _("Scores for %(parameter)s, lowest first") % {"parameter": self.name}
        return score_chart(scores, name=name, width=1000)


def lines(evaluation: Evaluation) -> list[Line]:
    entries = frozen.entries(evaluation.frozen_inputs, evaluation.frozen_outcomes)
    return [Line(parameter, outcome) for parameter, outcome in entries]


@dataclass(frozen=True)
class Row:
    """A result as it was evaluated, beside what the database now holds for that laboratory."""

    given: frozen.ResultInput
    outcome: ResultOutcome
    current: Result | None
    decisions: Mapping[str, Decision]

    @property
    def mark(self) -> object:
        return wording.MARKS[self.outcome.status]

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
