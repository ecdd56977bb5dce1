"""One outcome as its reader sees it: the RdP's figures, with the reader's own result marked."""

from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.formats import get_format
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.charts import score_chart
from core.charts.marked import marked_distribution_chart
from core.models.base import localised
from core.numbers import MISSING, format_value
from evaluation.frozen import ParameterInput, ResultInput, StatementInput
from ptstats import (
    MethodSummary,
    Outcome,
    ResultOutcome,
    RuleSet,
    ScoreType,
    Settings,
    Signal,
    StatementKind,
    score_denominator,
)
from reports.rdp import wording

REPRODUCIBILITY_FACTOR = 2.8


@dataclass(frozen=True, slots=True)
class Row:
    given: ResultInput
    found: ResultOutcome
    is_own: bool

    @property
    def value(self) -> str:
        if self.given.value is not None:
            return format_value(self.given.value)
        bound = self.given.censored_text.replace(",", ".")
        return bound.replace(".", get_format("DECIMAL_SEPARATOR")) or MISSING

    @property
    def mark(self) -> str:
        return wording.mark(self.found)


@dataclass(frozen=True)
class Figures:
    """A parameter, or one of its methods when they are evaluated apart."""

    parameter: ParameterInput
    outcome: Outcome
    settings: Settings
    own_codes: Collection[str] = ()
    method: str | None = None
    """Narrows the charts and tables to one method. It changes no statistic and no score."""

    @property
    def material(self) -> str:
        return localised(self.parameter, "material")

    @property
    def title(self) -> str:
        name, group = localised(self.parameter, "name"), self.outcome.group
        return name if group is None else f"{name}, {group or wording.NO_METHOD}"

    @property
    def is_certified(self) -> bool:
        return self.settings.rules == RuleSet.CERTIFIED

    @property
    def reason(self) -> str:
        return str(wording.REASONS[self.outcome.reason]) if self.outcome.reason else ""

    @cached_property
    def _all_rows(self) -> list[Row]:
        given = {result.lab: result for result in self.parameter.results}
        return [Row(given[row.lab], row, row.lab in self.own_codes) for row in self.outcome.results]

    @cached_property
    def rows(self) -> list[Row]:
        return [row for row in self._all_rows if self.method in (None, row.found.method)]

    @cached_property
    def own(self) -> Row | None:
        return next((row for row in self._all_rows if row.is_own), None)

    @property
    def methods(self) -> list[MethodSummary]:
        if not any(entry.method for entry in self.outcome.methods):
            return []
        return [entry for entry in self.outcome.methods if self.method in (None, entry.method)]

    @property
    def marks(self) -> list[tuple[object, object]]:
        """The name and meaning of each mark among the rows."""
        shown = {row.mark for row in self.rows}
        return [(name, meaning) for name, meaning in wording.MARKS.values() if name in shown]

    @cached_property
    def counts(self) -> dict[str, int]:
        results = self.outcome.results
        return {
            "scored": sum(row.score is not None for row in results),
            "warnings": self.outcome.count(Signal.WARNING),
            "actions": self.outcome.count(Signal.ACTION),
            "en_actions": sum(row.en_signal == Signal.ACTION for row in results),
        }

    @cached_property
    def _scales(self) -> set[tuple[float, ScoreType]]:
        return _scales_of(self._all_rows)

    @property
    def sigma_pt(self) -> float | None:
        """The σ_pt of every score, if they share one."""
        return next(iter(self._scales))[0] if len(self._scales) == 1 else None

    @cached_property
    def score_types(self) -> list[ScoreType]:
        return sorted({kind for _sigma, kind in self._scales})

    @cached_property
    def acceptable_range(self) -> tuple[float, float] | None:
        """The values that score within ±2, if that is the same for all the rows shown."""
        scales, x_pt, u = _scales_of(self.rows), self.outcome.assigned_value, self.outcome.u
        if len(scales) != 1 or x_pt is None or u is None:
            return None
        ((sigma_pt, kind),) = scales
        reach = 2 * score_denominator(kind, sigma_pt, u)
        return x_pt - reach, x_pt + reach

    @cached_property
    def statements(self) -> list[StatementInput]:
        """The precision statements that apply to these results, the default one first."""
        stated = {statement.method: statement for statement in self.parameter.statements}
        used = {row.method for row in self.outcome.results if row.value is not None}
        applied = {method if method in stated else "" for method in used}
        return [stated[method] for method in sorted(applied & stated.keys())]

    @property
    def round_reproducibility(self) -> float | None:
        return None if self.outcome.sd is None else REPRODUCIBILITY_FACTOR * self.outcome.sd

    @property
    def method_reproducibility(self) -> float | None:
        kinds = {statement.kind for statement in self.statements}
        if self.sigma_pt and kinds == {StatementKind.REPRODUCIBILITY}:
            return self.sigma_pt * self.settings.r_factor
        return None

    def score_chart(self) -> SafeString:
        return score_chart(
            ((row.found.lab, row.found.score) for row in self.rows),
            name=_("Sorted scores: %(parameter)s") % {"parameter": self.title},
            highlight=next((row.found.lab for row in self.rows if row.is_own), ""),
        )

    def distribution_chart(self, trial: ResultOutcome | None = None) -> SafeString:
        """It points at `trial`, or else at the reader's own result if that is among the rows."""
        own = next((row.found for row in self.rows if row.is_own), None)
        pointed = trial or own
        mark = self._plotted(pointed) if pointed else None
        caption = _("Your score") if self.is_certified else _("Your result")
        centre = self.outcome.assigned_value if self.outcome.evaluated else None
        return marked_distribution_chart(
            [x for row in self.rows if (x := self._plotted(row.found)) is not None],
            name=_("Distribution: %(parameter)s") % {"parameter": self.title},
            mark=mark,
            label=f"{_('Unofficial') if trial else caption}: {format_value(mark)}",
            centre=0 if self.is_certified else centre,
            band=(-2, 2) if self.is_certified else self.acceptable_range,
        )

    def _plotted(self, row: ResultOutcome) -> Decimal | None:
        """Results for different cylinders can be compared only by their scores."""
        return row.score if self.is_certified else row.value


def _scales_of(rows: list[Row]) -> set[tuple[float, ScoreType]]:
    return {
        (row.found.sigma_pt, row.found.score_type)
        for row in rows
        if row.found.score is not None and row.found.sigma_pt and row.found.score_type
    }
