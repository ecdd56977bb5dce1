"""One parameter's pages. A section depends on nothing but its own parameter and the settings."""

from dataclasses import dataclass
from functools import cached_property

from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.charts import distribution_chart, score_chart
from core.numbers import MISSING, format_score, format_statistic, format_value
from evaluation.runs.frozen import ResultInput
from ptstats import (
    ScoreType,
    Status,
    WarningCode,
)
from reports.rdp import wording
from reports.rdp.listing import listing
from reports.rdp.reported import Reported, printed_value
from reports.rdp.tables import Alignment, Column, numbers, table
from reports.rdp.wording import SCORE_SYMBOLS, SYMBOLS

CHART_HEIGHT = 180
FEWEST_IN_HISTOGRAM = 3


@dataclass(frozen=True)
class Section(Reported):
    number: str

    @property
    def anchor(self) -> str:
        return f"section-{self.number}"

    @property
    def label(self) -> str:
        """For the bookmark and the running head."""
        return f"{self.number} {self.material + ': ' if self.material else ''}{self.title}"

    @property
    def lender(self) -> str:
        return self.outcome.borrowed_from or str(wording.NO_METHOD)

    @property
    def has_unscored(self) -> bool:
        return any(warning.code == WarningCode.NO_SIGMA for warning in self.outcome.warnings)

    @property
    def outliers(self) -> int:
        return sum(row.status == Status.OUTLIER for row in self.outcome.results)

    @property
    def score_symbol(self) -> SafeString:
        return SafeString(", ".join(SCORE_SYMBOLS[kind] for kind in self.score_types))

    @property
    def sigma_from_spread(self) -> bool:
        """Whether s* serves as σ_pt for some result."""
        return self.settings.traits.sigma_from_spread and any(
            row.score is not None and not self._statements_by_method[row.method]
            for row in self.outcome.results
        )

    @cached_property
    def _given(self) -> list[ResultInput]:
        """What each laboratory sent, in the order of the outcome's results."""
        by_code = {result.lab: result for result in self.parameter.results}
        return [by_code[row.lab] for row in self.outcome.results]

    @property
    def kept(self) -> list[ResultInput]:
        pairs = zip(self._given, self.outcome.results, strict=True)
        return [given for given, row in pairs if row.kept]

    @property
    def remarked(self) -> list[ResultInput]:
        return [given for given in self._given if given.remark]

    def _statistic(self, x: float | None) -> str:
        return format_statistic(x, self.parameter.digits)

    def _spread(self, x: float | None) -> str:
        return format_statistic(x, self.parameter.digits.of_spread)

    @property
    def marks(self) -> list[str]:
        return [name for name, _meaning in wording.explain_marks(self.outcome.results)]

    def _with_unit(self, heading: str) -> str:
        unit = self.parameter.unit
        return format_html('{} <span class="unit">{}</span>', heading, unit) if unit else heading

    def results_table(self) -> SafeString:
        rows = self.outcome.results
        mixed = len(self.score_types) > 1
        return listing(
            Column(_("Code"), [row.lab for row in rows]),
            Column(_("Method"), [row.method for row in rows]),
            numbers(self._with_unit(_("Result")), map(printed_value, self._given)),
            *(self._certificate_columns() if self.is_certified else ()),
            numbers(
                _("Score") if mixed else self.score_symbol,
                (format_score(row.score) for row in rows if self.outcome.evaluated),
            ),
            Column(_("Type"), [_score_name(row.score_type) for row in rows if mixed]),
            Column("W/A", [row.signal or "" for row in rows], Alignment.SIGNAL),
            numbers(SYMBOLS["E_n"], ("" if r.en is None else format_score(r.en) for r in rows)),
            Column("A", [row.en_signal or "" for row in rows], Alignment.SIGNAL),
            marks=Column(pgettext("on a result", "Mark"), [wording.sign(row) for row in rows]),
        )

    def _certificate_columns(self) -> tuple[Column, ...]:
        certificates = [given.certificate for given in self._given]
        uncertainties = [given.uncertainty for given in self._given]
        sigmas = [row.sigma_pt for row in self.outcome.results]
        return (
            numbers(
                SYMBOLS["U_x_i"], ("" if u is None else format_value(u) for u in uncertainties)
            ),
            numbers(SYMBOLS["x_pt"], (format_value(c.value) if c else "" for c in certificates)),
            numbers(
                SYMBOLS["U_x_pt"], (format_value(c.uncertainty) if c else "" for c in certificates)
            ),
            numbers(SYMBOLS["k"], (format_value(c.k) if c else "" for c in certificates)),
            numbers(SYMBOLS["sigma_pt"], (self._spread(x) if x else "" for x in sigmas)),
        )

    def methods_table(self) -> SafeString:
        methods = self.outcome.methods
        if not any(entry.method for entry in methods):
            return SafeString()
        scales = methods if self.sigma_varies else ()
        ranges = [self._range(entry.sigma_pt, entry.score_type) for entry in scales]
        return table(
            Column(_("Method"), [entry.method or str(wording.NO_METHOD) for entry in methods]),
            numbers(_("Supplied"), (str(entry.supplied) for entry in methods)),
            numbers(SYMBOLS["n"], (str(entry.n) for entry in methods)),
            numbers(self._with_unit(_("Mean")), (self._statistic(entry.mean) for entry in methods)),
            numbers(SYMBOLS["s"], (self._spread(entry.sd) for entry in methods)),
            numbers(SYMBOLS["sigma_pt"], (self._spread(entry.sigma_pt) for entry in scales)),
            Column(_("Score"), [_score_name(entry.score_type) for entry in scales]),
            Column(
                _("Acceptable range"),
                [" … ".join(map(self._statistic, ends or ())) or MISSING for ends in ranges],
                Alignment.NUMBER,
            ),
        )

    def score_chart(self) -> SafeString:
        return score_chart(
            ((row.lab, row.score) for row in self.outcome.results),
            name=_("Sorted scores: %(parameter)s") % {"parameter": self.title},
            width=490,
            height=CHART_HEIGHT,
        )

    def distribution_chart(self) -> SafeString:
        """Of the results, or of the scores where each laboratory had a cylinder of its own."""
        values = self._distribution
        return distribution_chart(
            values if len(values) >= FEWEST_IN_HISTOGRAM else [],
            name=_("Distribution: %(parameter)s") % {"parameter": self.title},
            centre=self._centre,
            band=self._band,
            width=270,
            height=CHART_HEIGHT,
        )


def _score_name(kind: ScoreType | None) -> str:
    return kind.replace("'", "′") if kind else ""
