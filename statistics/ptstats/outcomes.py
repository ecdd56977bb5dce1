"""What the engine returns. A figure that is undefined is None, never 0 or NaN."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum


class Status(StrEnum):
    """A result's part in the statistics. Whether it has a score is a separate matter."""

    USED = "used"
    OUTLIER = "outlier"
    BLUNDER = "blunder"
    CENSORED = "censored"
    OUTSIDE_CONSENSUS = "outside_consensus"
    NO_CERTIFICATE = "no_certificate"


class Reason(StrEnum):
    """Why a parameter was not evaluated, or a numeric result not scored."""

    TOO_FEW_RESULTS = "too_few_results"
    SPREAD_TOO_WIDE = "spread_too_wide"
    NO_SIGMA = "no_sigma"
    NO_CERTIFICATE = "no_certificate"
    NOT_COMPUTABLE = "not_computable"
    """The figures lie beyond the range of floating-point arithmetic."""


class ScoreType(StrEnum):
    Z = "z"
    Z_PRIME = "z'"


class Signal(StrEnum):
    ADEQUATE = ""
    WARNING = "W"
    ACTION = "A"


class WarningCode(StrEnum):
    FEW_RESULTS = "few_results"
    """Fewer than 8 results remain once blunders and outliers are set aside."""
    MASKED_OUTLIERS = "masked_outliers"
    """The mean of what remains is over 0.3 σ_pt from its median."""
    COARSE_ROUNDING = "coarse_rounding"
    """An outlier lies a single reporting step from the median."""
    NO_CERTIFICATE = "no_certificate"
    """Some results have no certified value."""
    NO_SIGMA = "no_sigma"
    """The parameter was evaluated, but some of its results have no σ_pt."""


@dataclass(frozen=True, slots=True)
class OutcomeWarning:
    """Something the coordinator should look at, and the laboratories concerned, if any."""

    code: WarningCode
    labs: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class EsdStep:
    """One step of the generalized ESD test, on the `n` values then left."""

    lab: str
    value: Decimal
    n: int
    mean: float
    sd: float
    statistic: float
    """R_l"""
    critical: float
    """λ_l"""
    outlier: bool
    """True up to the last step with R_l > λ_l, whatever this step's own figures."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ResultOutcome:
    """One result with the figures that it was scored against."""

    lab: str
    value: Decimal | None
    status: Status
    method: str = ""
    kept: bool = False
    """Flagged by the outlier test, and kept in the statistics on request."""
    assigned_value: float | None = None
    u: float | None = None
    sigma_pt: float | None = None
    score_type: ScoreType | None = None
    score: Decimal | None = None
    signal: Signal | None = None
    en: Decimal | None = None
    en_signal: Signal | None = None
    reason: Reason | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class MethodSummary:
    """One method's results. The mean and sd are of the `n` that are no blunder or outlier."""

    method: str
    supplied: int
    n: int
    mean: float | None
    sd: float | None
    sigma_pt: float | None
    score_type: ScoreType | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """The evaluation of a parameter, or of one method (`group`) when each is taken apart.

    `sigma_pt` and `score_type` follow the default statement; each result and each entry of
    `methods` has its own. Under `certified` the statistics are None and `used` is 0.
    Results are in order of code.
    """

    group: str | None = None
    evaluated: bool
    reason: Reason | None = None
    supplied: int
    used: int = 0
    assigned_value: float | None = None
    sd: float | None = None
    u: float | None = None
    sigma_pt: float | None = None
    score_type: ScoreType | None = None
    results: tuple[ResultOutcome, ...] = ()
    methods: tuple[MethodSummary, ...] = ()
    max_outliers: int | None = None
    """The m that the ESD test ran with."""
    esd_steps: tuple[EsdStep, ...] = ()
    borrowed_from: str | None = None
    """The group that lent x_pt, u(x_pt) and s*."""
    warnings: tuple[OutcomeWarning, ...] = ()

    def count(self, signal: Signal) -> int:
        """How many z or z′ scores carry this signal."""
        return sum(result.signal == signal for result in self.results)
