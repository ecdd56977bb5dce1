"""One evaluated parameter, or one of its methods when they are evaluated apart."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from core.numbers import Digits, round_fixed, round_statistic
from evaluation.runs.frozen import StatementInput
from evaluation.scorecard import wording
from evaluation.scorecard.measurand import Measurand
from evaluation.scorecard.results import ResultCard
from ptstats import (
    EsdStep,
    MethodSummary,
    Outcome,
    ResultOutcome,
    ScoreType,
    Settings,
    Signal,
    StatementKind,
    score_denominator,
)
from ptstats.inputs import LIMIT_FACTOR

Range = tuple[Decimal | None, Decimal | None]


class Audience(Enum):
    PUBLIC = auto()
    """Sees what the RdP prints. A consensus that scored nobody is no assigned value."""
    REVIEWER = auto()
    """Also sees such a consensus, and the default σ_pt where the scores have several."""


class Scale(NamedTuple):
    sigma_pt: float
    score_type: ScoreType


@dataclass(frozen=True, slots=True, kw_only=True)
class MethodCard:
    method: str
    supplied: int
    n: int
    mean: Decimal | None
    sd: Decimal | None
    sigma_pt: Decimal | None
    score_type: ScoreType | None
    acceptable_range: Range | None


@dataclass(frozen=True, slots=True, kw_only=True)
class StepCard:
    """A step of the outlier test."""

    outcome: EsdStep
    mean: Decimal | None
    sd: Decimal | None
    statistic: Decimal | None
    critical: Decimal | None


@dataclass(frozen=True)
class ParameterCard(Measurand):
    outcome: Outcome
    settings: Settings
    audience: Audience = Audience.PUBLIC
    only_method: str | None = None
    """Narrows `results`, `methods` and the range to one method. It changes no statistic."""

    @property
    def title(self) -> str:
        group = self.outcome.group
        return self.name if group is None else f"{self.name}, {group or wording.NO_METHOD}"

    @property
    def is_certified(self) -> bool:
        return self.settings.traits.is_certified

    @property
    def is_evaluated(self) -> bool:
        """Whether anybody has a score."""
        return self.outcome.evaluated

    @property
    def why_not_evaluated(self) -> str:
        return wording.why_not(self.outcome.reason)

    @property
    def _is_withheld(self) -> bool:
        is_unused = not self.is_evaluated and self.outcome.assigned_value is not None
        return is_unused and self.audience is Audience.PUBLIC

    # The statistics

    @property
    def assigned_value(self) -> Decimal | None:
        return None if self._is_withheld else self.round_level(self.outcome.assigned_value)

    @property
    def u(self) -> Decimal | None:
        return None if self._is_withheld else self.round_spread(self.outcome.u)

    @property
    def sd(self) -> Decimal | None:
        return None if self._is_withheld else self.round_spread(self.outcome.sd)

    @cached_property
    def _scales(self) -> set[Scale]:
        """Those that gave a score. A default statement may have given none."""
        return _scales_of(self.outcome.results)

    @property
    def sigma_varies(self) -> bool:
        return len(self._scales) > 1

    @cached_property
    def scale(self) -> Scale | None:
        """What every score shares, unrounded. Each cylinder has its own."""
        if self.is_certified:
            return None
        if len(self._scales) == 1:
            return next(iter(self._scales))
        outcome = self.outcome
        own = outcome.methods[0] if outcome.group is not None and outcome.methods else outcome
        return _scale_of(own) if self.audience is Audience.REVIEWER else None

    @property
    def sigma_pt(self) -> Decimal | None:
        return self.round_spread(self.scale.sigma_pt) if self.scale else None

    @property
    def score_type(self) -> ScoreType | None:
        if self.is_certified:
            return ScoreType.Z_PRIME
        return self.scale.score_type if self.scale else None

    @property
    def score_types(self) -> list[ScoreType]:
        return sorted({scale.score_type for scale in self._scales})

    @property
    def round_reproducibility(self) -> Decimal | None:
        """2.8 s, whatever the round divides a method's R by."""
        sd = self.outcome.sd
        return None if sd is None or self._is_withheld else self.round_spread(LIMIT_FACTOR * sd)

    @property
    def stated_reproducibility(self) -> Decimal | None:
        """σ_pt as a limit R."""
        return self.scale and self.round_spread(self.scale.sigma_pt * self.settings.r_factor)

    @property
    def method_reproducibility(self) -> Decimal | None:
        """The same, where it is a method's own claim and not worked out from a σ_pt."""
        kinds = {statement.kind for statement in self.statements}
        return self.stated_reproducibility if kinds == {StatementKind.REPRODUCIBILITY} else None

    @property
    def spread_ratio(self) -> float | None:
        """s / σ_pt, unrounded. None without a statement to compare with, or an s of its own."""
        sd, group = self.outcome.sd, self.outcome.group
        is_stated = any(one.method in ("", group) for one in self.parameter.statements)
        if sd is None or self.scale is None or not is_stated or not self.outcome.used:
            return None
        return sd / self.scale.sigma_pt

    @property
    def reproducibility_ratio(self) -> Decimal | None:
        """The round's limit over the stated one."""
        if (ratio := self.spread_ratio) is None:
            return None
        return round_fixed(ratio * (LIMIT_FACTOR / self.settings.r_factor), 2)

    @cached_property
    def _statements_by_method(self) -> dict[str, StatementInput | None]:
        own = {statement.method: statement for statement in self.parameter.statements}
        methods = {row.method for row in self.outcome.results if row.value is not None}
        return {method: own.get(method) or own.get("") for method in methods}

    @property
    def statements(self) -> list[StatementInput]:
        """The precision statements that apply to these results, the default one first."""
        applied = {given for given in self._statements_by_method.values() if given}
        return sorted(applied, key=lambda statement: statement.method)

    @property
    def sigma_from_spread(self) -> bool:
        """Whether the round's own standard deviation is the σ_pt of some score."""
        return self.settings.traits.sigma_from_spread and any(
            row.score is not None and not self._statements_by_method[row.method]
            for row in self.outcome.results
        )

    # The counts

    @property
    def scored(self) -> int:
        return sum(row.score is not None for row in self.outcome.results)

    @property
    def warnings(self) -> int:
        return self.outcome.count(Signal.WARNING)

    @property
    def actions(self) -> int:
        return self.outcome.count(Signal.ACTION)

    @property
    def has_en(self) -> bool:
        return any(row.en is not None for row in self.outcome.results)

    @property
    def en_actions(self) -> int:
        return sum(row.en_signal == Signal.ACTION for row in self.outcome.results)

    # The tables

    @cached_property
    def _shown(self) -> list[ResultOutcome]:
        return [row for row in self.outcome.results if self.only_method in (None, row.method)]

    @cached_property
    def results(self) -> list[ResultCard]:
        """In order of code."""
        return self._cards(self._shown)

    def result_of(self, codes: Collection[str]) -> ResultCard | None:
        """That of the laboratory which had one of these codes, whatever its method."""
        rows = [row for row in self.outcome.results if row.lab in codes]
        return self._cards(rows)[0] if rows else None

    def _cards(self, rows: list[ResultOutcome]) -> list[ResultCard]:
        given = {result.lab: result for result in self.parameter.results}
        if self._is_withheld:
            rows = [replace(row, assigned_value=None, u=None) for row in rows]
        return [ResultCard(self.parameter, given[r.lab], r, self.outcome.reason) for r in rows]

    @property
    def methods(self) -> list[MethodCard]:
        return [
            MethodCard(
                method=entry.method,
                supplied=entry.supplied,
                n=entry.n,
                mean=self.round_level(entry.mean),
                sd=self.round_spread(entry.sd),
                sigma_pt=self.round_spread(entry.sigma_pt),
                score_type=entry.score_type,
                acceptable_range=self._rounded(self._range(_scale_of(entry))),
            )
            for entry in self.outcome.methods
            if self.only_method in (None, entry.method)
        ]

    @property
    def steps(self) -> list[StepCard]:
        return [
            StepCard(
                outcome=step,
                mean=self.round_level(step.mean),
                sd=self.round_spread(step.sd),
                statistic=round_statistic(step.statistic, Digits()),
                critical=round_statistic(step.critical, Digits()),
            )
            for step in self.outcome.esd_steps
        ]

    # The distribution. Results for different cylinders can be compared only by their scores.

    def plotted(self, row: ResultOutcome) -> Decimal | None:
        return row.score if self.is_certified else row.value

    @property
    def distribution(self) -> list[Decimal]:
        return [x for row in self._shown if (x := self.plotted(row)) is not None]

    @property
    def centre(self) -> float | None:
        if self.is_certified:
            return 0
        return None if self._is_withheld else self.outcome.assigned_value

    @cached_property
    def band(self) -> tuple[float, float] | None:
        """Where a score lies within ±2, if that is the same for all the results shown."""
        if self.is_certified:
            return -2, 2
        if self.only_method is None:
            return self._range(self.scale)
        scales = _scales_of(self._shown)
        return self._range(scales.pop()) if len(scales) == 1 else None

    @property
    def acceptable_range(self) -> Range | None:
        return None if self.is_certified else self._rounded(self.band)

    def _range(self, scale: Scale | None) -> tuple[float, float] | None:
        x_pt, u = self.centre, self.outcome.u
        if x_pt is None or u is None or scale is None:
            return None
        reach = 2 * score_denominator(scale.score_type, scale.sigma_pt, u)
        return x_pt - reach, x_pt + reach

    def _rounded(self, ends: tuple[float, float] | None) -> Range | None:
        return ends and (self.round_level(ends[0]), self.round_level(ends[1]))


def _scale_of(source: Outcome | MethodSummary) -> Scale | None:
    sigma_pt, score_type = source.sigma_pt, source.score_type
    return Scale(sigma_pt, score_type) if sigma_pt and score_type else None


def _scales_of(rows: Iterable[ResultOutcome]) -> set[Scale]:
    pairs = {(row.sigma_pt, row.score_type) for row in rows if row.score is not None}
    return {Scale(sigma_pt, kind) for sigma_pt, kind in pairs if sigma_pt and kind}
