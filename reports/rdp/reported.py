"""What a report says of one outcome, the same on paper and on the web."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.utils.formats import get_format

from core.models.base import localised
from core.numbers import MISSING, format_value
from evaluation.runs.frozen import ResultInput, StatementInput
from evaluation.scorecard.evaluated import Evaluated
from evaluation.scorecard.scales import scales_of, shared_scale
from evaluation.scorecard.wording import why_not
from ptstats import (
    ResultOutcome,
    ScoreType,
    Signal,
    StatementKind,
    score_denominator,
)
from reports.rdp import wording

REPRODUCIBILITY_FACTOR = 2.8
"""Turns a standard deviation into a limit for the difference of two results (ISO 5725-6)."""


@dataclass(frozen=True)
class Reported(Evaluated):
    @property
    def title(self) -> str:
        name, group = localised(self.parameter, "name"), self.outcome.group
        return name if group is None else f"{name}, {group or wording.NO_METHOD}"

    @property
    def reason(self) -> str:
        return why_not(self.outcome.reason)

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

    @cached_property
    def sigma_pt(self) -> float | None:
        """The σ_pt of every score, if they share one."""
        scale = shared_scale(self.outcome.results)
        return scale.sigma_pt if scale else None

    @cached_property
    def score_types(self) -> list[ScoreType]:
        return sorted({scale.score_type for scale in scales_of(self.outcome.results)})

    @property
    def shown(self) -> list[ResultOutcome]:
        """The results in the charts and tables."""
        return list(self.outcome.results)

    @cached_property
    def acceptable_range(self) -> tuple[float, float] | None:
        """If it is the same for all the results shown."""
        scale = shared_scale(self.shown)
        return self._range(*scale) if scale else None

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
    def round_reproducibility(self) -> float | None:
        return None if self.outcome.sd is None else REPRODUCIBILITY_FACTOR * self.outcome.sd

    @property
    def method_reproducibility(self) -> float | None:
        """The limit R at x_pt, where every score's σ_pt comes from the same one."""
        kinds = {statement.kind for statement in self.statements}
        if self.sigma_pt and kinds == {StatementKind.REPRODUCIBILITY}:
            return self.sigma_pt * self.settings.r_factor
        return None

    def _plotted(self, row: ResultOutcome) -> Decimal | None:
        """Results for different cylinders can be compared only by their scores."""
        return row.score if self.is_certified else row.value

    @property
    def _distribution(self) -> list[Decimal]:
        return [x for row in self.shown if (x := self._plotted(row)) is not None]

    @property
    def _centre(self) -> float | None:
        """A parameter that was not evaluated has no assigned value to draw."""
        if self.is_certified:
            return 0
        return self.outcome.assigned_value if self.outcome.evaluated else None

    @property
    def _band(self) -> tuple[float, float] | None:
        return (-2, 2) if self.is_certified else self.acceptable_range


def printed_value(result: ResultInput) -> str:
    if result.value is not None:
        return format_value(result.value)
    return re.sub("[.,]", get_format("DECIMAL_SEPARATOR"), result.censored_text) or MISSING
