"""One parameter's pages. A section depends on nothing but its own card."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.charts import distribution_chart, score_chart
from core.numbers import MISSING, format_value
from evaluation.runs.frozen import ResultInput
from evaluation.scorecard import ParameterCard
from evaluation.scorecard.wording import NO_METHOD
from ptstats import ScoreType, Status, WarningCode
from reports.rdp import wording
from reports.rdp.listing import listing
from reports.rdp.tables import Alignment, Column, numbers, table
from reports.rdp.wording import SCORE_SYMBOLS, SYMBOLS

CHART_HEIGHT = 180
FEWEST_IN_HISTOGRAM = 3


@dataclass(frozen=True)
class Section:
    card: ParameterCard
    number: str

    @property
    def anchor(self) -> str:
        return f"section-{self.number}"

    @property
    def label(self) -> str:
        """For the bookmark and the running head."""
        material = self.card.material
        return f"{self.number} {material + ': ' if material else ''}{self.card.title}"

    @property
    def lender(self) -> str:
        return self.card.outcome.borrowed_from or str(NO_METHOD)

    @property
    def has_unscored(self) -> bool:
        return any(warning.code == WarningCode.NO_SIGMA for warning in self.card.outcome.warnings)

    @property
    def outliers(self) -> int:
        return sum(row.status == Status.OUTLIER for row in self.card.outcome.results)

    @property
    def score_symbol(self) -> SafeString:
        return SafeString(", ".join(SCORE_SYMBOLS[kind] for kind in self.card.score_types))

    @property
    def kept(self) -> list[ResultInput]:
        return [result.given for result in self.card.results if result.outcome.kept]

    @property
    def remarked(self) -> list[ResultInput]:
        return [result.given for result in self.card.results if result.given.remark]

    @property
    def marks(self) -> list[str]:
        return [name for name, _meaning in wording.explain_marks(self.card.results)]

    def _with_unit(self, heading: str) -> str:
        unit = self.card.unit
        return format_html('{} <span class="unit">{}</span>', heading, unit) if unit else heading

    def results_table(self) -> SafeString:
        card = self.card
        rows = [result.outcome for result in card.results]
        mixed = len(card.score_types) > 1
        return listing(
            Column(_("Code"), [row.lab for row in rows]),
            Column(_("Method"), [row.method for row in rows]),
            numbers(self._with_unit(_("Result")), (one.printed_value for one in card.results)),
            *(self._certificate_columns() if card.is_certified else ()),
            numbers(
                _("Score") if mixed else self.score_symbol,
                (format_value(row.score) for row in rows if card.is_evaluated),
            ),
            Column(_("Type"), [_score_name(row.score_type) for row in rows if mixed]),
            Column("W/A", [row.signal or "" for row in rows], Alignment.SIGNAL),
            _where_given("E_n", (row.en for row in rows)),
            Column("A", [row.en_signal or "" for row in rows], Alignment.SIGNAL),
            marks=Column(pgettext("on a result", "Mark"), list(map(wording.sign, card.results))),
        )

    def _certificate_columns(self) -> tuple[Column, ...]:
        results = self.card.results
        certificates = [result.given.certificate for result in results]
        return (
            _where_given("U_x_i", (result.given.uncertainty for result in results)),
            _where_given("x_pt", (result.assigned_value for result in results)),
            _where_given("U_x_pt", (one.uncertainty if one else None for one in certificates)),
            _where_given("k", (one.k if one else None for one in certificates)),
            _where_given("sigma_pt", (result.sigma_pt for result in results)),
        )

    def methods_table(self) -> SafeString:
        methods = self.card.methods
        if not any(entry.method for entry in methods):
            return SafeString()
        scales = methods if self.card.sigma_varies else ()
        ranges = (" … ".join(map(format_value, one.acceptable_range or ())) for one in scales)
        return table(
            Column(_("Method"), [entry.method or str(NO_METHOD) for entry in methods]),
            numbers(_("Supplied"), (str(entry.supplied) for entry in methods)),
            numbers(SYMBOLS["n"], (str(entry.n) for entry in methods)),
            numbers(self._with_unit(_("Mean")), (format_value(entry.mean) for entry in methods)),
            numbers(SYMBOLS["s"], (format_value(entry.sd) for entry in methods)),
            numbers(SYMBOLS["sigma_pt"], (format_value(entry.sigma_pt) for entry in scales)),
            Column(_("Score"), [_score_name(entry.score_type) for entry in scales]),
            Column(_("Acceptable range"), [text or MISSING for text in ranges], Alignment.NUMBER),
        )

    def score_chart(self) -> SafeString:
        return score_chart(
            ((row.lab, row.score) for row in self.card.outcome.results),
            name=_("Sorted scores: %(parameter)s") % {"parameter": self.card.title},
            width=490,
            height=CHART_HEIGHT,
        )

    def distribution_chart(self) -> SafeString:
        values = self.card.distribution
        return distribution_chart(
            values if len(values) >= FEWEST_IN_HISTOGRAM else [],
            name=_("Distribution: %(parameter)s") % {"parameter": self.card.title},
            centre=self.card.centre,
            band=self.card.band,
            width=270,
            height=CHART_HEIGHT,
        )


def _where_given(symbol: str, figures: Iterable[Decimal | None]) -> Column:
    return numbers(SYMBOLS[symbol], ("" if x is None else format_value(x) for x in figures))


def _score_name(kind: ScoreType | None) -> str:
    return kind.replace("'", "′") if kind else ""
