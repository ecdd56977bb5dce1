"""One outcome as its reader sees it: the RdP's figures, with the reader's own result marked."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.charts import score_chart
from core.numbers import format_value
from evaluation.runs.frozen import ResultInput
from evaluation.scorecard.wording import MARKS
from ptstats import (
    MethodSummary,
    ResultOutcome,
)
from reports.rdp import wording
from reports.rdp.reported import Reported, printed_value
from reports.web.chart import marked_distribution_chart


@dataclass(frozen=True, slots=True)
class Row:
    given: ResultInput
    found: ResultOutcome
    is_own: bool

    @property
    def value(self) -> str:
        return printed_value(self.given)

    @property
    def mark(self) -> str:
        return wording.mark(self.found)


@dataclass(frozen=True)
class Figures(Reported):
    own_codes: Collection[str] = ()
    method: str | None = None
    """Narrows the charts and tables to one method. It changes no statistic and no score."""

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
        return [(name, meaning) for name, meaning in MARKS.values() if name in shown]

    @property
    def shown(self) -> list[ResultOutcome]:
        return [row.found for row in self.rows]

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
        return marked_distribution_chart(
            self._distribution,
            name=_("Distribution: %(parameter)s") % {"parameter": self.title},
            mark=mark,
            label=f"{_('Unofficial') if trial else caption}: {format_value(mark)}",
            centre=self._centre,
            band=self._band,
        )
