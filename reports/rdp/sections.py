"""One parameter's pages. A section depends on nothing but its own parameter and the settings."""

import re
from dataclasses import dataclass
from functools import cached_property

from django.utils.formats import get_format
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.charts import distribution_chart, score_chart
from core.models.base import localised
from core.numbers import MISSING, format_score, format_statistic, format_value
from evaluation.frozen import ParameterInput, ResultInput, StatementInput
from ptstats import (
    Outcome,
    RuleSet,
    ScoreType,
    Settings,
    Signal,
    StatementKind,
    Status,
    WarningCode,
    score_denominator,
)
from reports.rdp import wording
from reports.rdp.listing import listing
from reports.rdp.tables import Column, Kind, numbers, table
from reports.rdp.wording import SCORE_SYMBOLS, SYMBOLS

REPRODUCIBILITY_FACTOR = 2.8
"""Turns a standard deviation into a limit for the difference of two results (ISO 5725-6)."""
CHART_HEIGHT = 180
FEWEST_IN_HISTOGRAM = 3


@dataclass(frozen=True)
class Section:
    """A parameter, or one of its methods when they are evaluated apart."""

    number: str
    parameter: ParameterInput
    outcome: Outcome
    settings: Settings

    @property
    def anchor(self) -> str:
        return f"section-{self.number}"

    @property
    def material(self) -> str:
        return localised(self.parameter, "material")

    @property
    def title(self) -> str:
        name, group = localised(self.parameter, "name"), self.outcome.group
        return name if group is None else f"{name}, {group or wording.NO_METHOD}"

    @property
    def label(self) -> str:
        """For the bookmark and the running head."""
        return f"{self.number} {self.material + ': ' if self.material else ''}{self.title}"

    @property
    def is_certified(self) -> bool:
        return self.settings.rules == RuleSet.CERTIFIED

    @property
    def reason(self) -> str:
        return str(wording.REASONS[self.outcome.reason]) if self.outcome.reason else ""

    @property
    def lender(self) -> str:
        return self.outcome.borrowed_from or str(wording.NO_METHOD)

    @property
    def has_unscored(self) -> bool:
        return any(warning.code == WarningCode.NO_SIGMA for warning in self.outcome.warnings)

    @property
    def warnings(self) -> int:
        return self.outcome.count(Signal.WARNING)

    @property
    def actions(self) -> int:
        return self.outcome.count(Signal.ACTION)

    @property
    def en_actions(self) -> int:
        return sum(row.en_signal == Signal.ACTION for row in self.outcome.results)

    @property
    def scored(self) -> int:
        return sum(row.score is not None for row in self.outcome.results)

    @property
    def outliers(self) -> int:
        return sum(row.status == Status.OUTLIER for row in self.outcome.results)

    @cached_property
    def _scales(self) -> set[tuple[float, ScoreType]]:
        """Each σ_pt that a result was scored with. The default statement may have scored none."""
        return {
            (row.sigma_pt, row.score_type)
            for row in self.outcome.results
            if row.score is not None and row.sigma_pt and row.score_type
        }

    @property
    def sigma_varies(self) -> bool:
        return len(self._scales) > 1

    @property
    def sigma_pt(self) -> float | None:
        """The σ_pt of every score, if they share one."""
        return next(iter(self._scales))[0] if len(self._scales) == 1 else None

    @property
    def score_types(self) -> list[ScoreType]:
        return sorted({score_type for _sigma, score_type in self._scales})

    @property
    def score_symbol(self) -> SafeString:
        return SafeString(", ".join(SCORE_SYMBOLS[kind] for kind in self.score_types))

    @property
    def acceptable_range(self) -> tuple[float, float] | None:
        return self._range(*next(iter(self._scales))) if len(self._scales) == 1 else None

    def _range(self, sigma_pt: float | None, kind: ScoreType | None) -> tuple[float, float] | None:
        """The values whose score lies within ±2."""
        x_pt, u = self.outcome.assigned_value, self.outcome.u
        if x_pt is None or u is None or sigma_pt is None or kind is None:
            return None
        reach = 2 * score_denominator(kind, sigma_pt, u)
        return x_pt - reach, x_pt + reach

    @cached_property
    def _statements_by_method(self) -> dict[str, StatementInput | None]:
        own = {statement.method: statement for statement in self.parameter.statements}
        methods = sorted({row.method for row in self.outcome.results if row.value is not None})
        return {method: own.get(method) or own.get("") for method in methods}

    @property
    def statements(self) -> list[StatementInput]:
        """The precision statements that apply to these results, the default one first."""
        applied = {given for given in self._statements_by_method.values() if given}
        return sorted(applied, key=lambda statement: statement.method)

    @property
    def sigma_from_spread(self) -> bool:
        """Whether s* serves as σ_pt for some result."""
        return self.settings.rules == RuleSet.ROBUST and any(
            row.score is not None and not self._statements_by_method[row.method]
            for row in self.outcome.results
        )

    @property
    def round_reproducibility(self) -> float | None:
        return None if self.outcome.sd is None else REPRODUCIBILITY_FACTOR * self.outcome.sd

    @property
    def method_reproducibility(self) -> float | None:
        """The limit R at x_pt, where every score's σ_pt comes from the same one."""
        kinds = {statement.kind for statement in self.statements}
        if self.sigma_pt and kinds == {StatementKind.REPRODUCIBILITY}:
            return self.sigma_pt * self.settings.r_factor
        return None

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
            Column("W/A", [row.signal or "" for row in rows], Kind.SIGNAL),
            numbers(SYMBOLS["E_n"], ("" if r.en is None else format_score(r.en) for r in rows)),
            Column("A", [row.en_signal or "" for row in rows], Kind.SIGNAL),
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
                Kind.NUMBER,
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
        rows = self.outcome.results
        figures = [row.score if self.is_certified else row.value for row in rows]
        values = [figure for figure in figures if figure is not None]
        return distribution_chart(
            values if len(values) >= FEWEST_IN_HISTOGRAM else [],
            name=_("Distribution: %(parameter)s") % {"parameter": self.title},
            centre=0 if self.is_certified else self.outcome.assigned_value,
            band=(-2, 2) if self.is_certified else self.acceptable_range,
            width=270,
            height=CHART_HEIGHT,
        )


def _score_name(kind: ScoreType | None) -> str:
    return kind.replace("'", "′") if kind else ""


def printed_value(result: ResultInput) -> str:
    if result.value is not None:
        return format_value(result.value)
    return re.sub("[.,]", get_format("DECIMAL_SEPARATOR"), result.censored_text) or MISSING
