"""A parameter's card as one reader sees it, with that reader's own result marked."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.charts import score_chart
from core.numbers import format_value
from evaluation.scorecard import MethodCard, ParameterCard, ResultCard
from evaluation.scorecard.wording import MARKS
from ptstats import ResultOutcome
from reports.web.chart import marked_distribution_chart


@dataclass(frozen=True)
class Figures:
    card: ParameterCard
    own_codes: Collection[str] = ()

    @cached_property
    def own(self) -> ResultCard | None:
        """Even when the page shows another method."""
        return self.card.result_of(self.own_codes)

    @property
    def methods(self) -> list[MethodCard]:
        return self.card.methods if any(one.method for one in self.card.outcome.methods) else []

    @property
    def marks(self) -> list[tuple[object, object]]:
        """The name and meaning of each mark among the results shown."""
        shown = {result.mark_key for result in self.card.results}
        return [explained for key, explained in MARKS.items() if key in shown]

    def score_chart(self) -> SafeString:
        return score_chart(
            ((result.lab, result.outcome.score) for result in self.card.results),
            name=_("Sorted scores: %(parameter)s") % {"parameter": self.card.title},
            highlight=self._own_shown.lab if self._own_shown else "",
        )

    def distribution_chart(self, trial: ResultOutcome | None = None) -> SafeString:
        """It points at `trial`, or else at the reader's own result if that is shown."""
        card, pointed = self.card, trial or self._own_shown
        mark = card.plotted(pointed) if pointed else None
        caption = _("Your score") if card.is_certified else _("Your result")
        return marked_distribution_chart(
            card.distribution,
            name=_("Distribution: %(parameter)s") % {"parameter": card.title},
            mark=mark,
            label=f"{_('Unofficial') if trial else caption}: {format_value(mark)}",
            centre=card.centre,
            band=card.band,
        )

    @property
    def _own_shown(self) -> ResultOutcome | None:
        own = self.own and self.own.outcome
        return own if own and self.card.only_method in (None, own.method) else None
