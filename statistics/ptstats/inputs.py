"""What the engine is given. Symbols follow ISO 13528."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from ptstats.rules import RuleSet, Traits
from ptstats.statements import Statement

LIMIT_FACTOR = 2.8
"""Turns a standard deviation into a limit for the difference of two results (ISO 5725-6)."""


class StatementKind(StrEnum):
    REPRODUCIBILITY = "reproducibility"
    """The statement gives the limit R, and σ_pt = R / `Settings.r_factor`."""
    SIGMA = "sigma"
    """The statement gives σ_pt itself."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """The choices that hold for a whole round."""

    rules: RuleSet = RuleSet.GESD
    alpha: float = 0.05
    max_outliers: int | None = None
    """The m of the ESD test; None for max(2, ⌊n/5⌋)."""
    r_factor: float = LIMIT_FACTOR
    en: bool = False
    """Whether `certified` results that have an uncertainty also get En."""

    def __post_init__(self) -> None:
        if not 0 < self.alpha < 1:
            raise ValueError("alpha must lie between 0 and 1")
        if self.max_outliers is not None and self.max_outliers < 0:
            raise ValueError("max_outliers must not be negative")
        if not self.r_factor > 0:
            raise ValueError("r_factor must be positive")

    @property
    def traits(self) -> Traits:
        return RuleSet(self.rules).traits


@dataclass(frozen=True, slots=True)
class Precision:
    """A statement, and the method whose results it scores ("" for the default)."""

    statement: Statement
    kind: StatementKind = StatementKind.SIGMA
    method: str = ""

    def sigma_pt(self, x_pt: float, r_factor: float) -> float | None:
        """σ_pt at x_pt, or None where the statement is undefined or not positive."""
        value = self.statement.at(x_pt)
        if value is None or self.kind == StatementKind.SIGMA:
            return value
        return value / r_factor or None


@dataclass(frozen=True, slots=True, kw_only=True)
class Consensus:
    """Which results form a consensus: all of them, those of `methods`, or each method apart."""

    methods: tuple[str, ...] = ()
    per_method: bool = False

    def __post_init__(self) -> None:
        if self.methods and self.per_method:
            raise ValueError("a consensus is of named methods or per method, not both")


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameter:
    """How one parameter is scored. The digits only tell how coarsely results are rounded."""

    precisions: tuple[Precision, ...] = ()
    consensus: Consensus = Consensus()
    decimals: int | None = None
    significant_figures: int | None = None

    def precision_for(self, method: str) -> Precision | None:
        """The method's own statement, or else the default one."""
        by_method = {precision.method: precision for precision in self.precisions}
        return by_method.get(method) or by_method.get("")


@dataclass(frozen=True, slots=True)
class Certificate:
    """A certified value with its expanded uncertainty U(x_pt) and coverage factor."""

    value: Decimal
    uncertainty: Decimal
    k: Decimal

    def __post_init__(self) -> None:
        if self.uncertainty < 0 or self.k <= 0:
            raise ValueError("a certificate needs an uncertainty of 0 or more and a positive k")


@dataclass(frozen=True, slots=True)
class Result:
    """One laboratory's result for one parameter. A `value` of None is a censored result."""

    lab: str
    value: Decimal | None
    method: str = ""
    blunder: bool = False
    keep: bool = False
    """Stay in the statistics even if the outlier test flags it."""
    uncertainty: Decimal | None = None
    """The expanded uncertainty U(xᵢ)."""
    certificate: Certificate | None = None

    def __post_init__(self) -> None:
        if self.value is not None and not self.value.is_finite():
            raise ValueError("a result must be finite")
