"""Conformity of a product with a specification, after ISO 4259-2 and ASTM D3244.

Figures are Decimals, and nothing is rounded before it is compared.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Context, Decimal, localcontext
from enum import StrEnum

from ptstats.scores import denoised
from ptstats.statements import Statement

R_FACTOR = Decimal("2.77")
REFEREE_FACTOR = Decimal("1.2")
DEFAULT_PROBABILITY = Decimal("0.95")
MAX_REPLICATES = 100

_EXACT = Context(prec=100)
_DENOISED = Context(prec=13)
_HALF = Decimal("0.5")


class Fault(StrEnum):
    """Why terms or results cannot be judged."""

    NO_LIMIT = "no_limit"
    LIMITS_CROSSED = "limits_crossed"
    EXCLUSIVE_WITHOUT_LIMIT = "exclusive_without_limit"
    NOT_FINITE = "not_finite"
    PROBABILITY_RANGE = "probability_range"
    REPLICATES_RANGE = "replicates_range"
    REPEATABILITY_MISSING = "repeatability_missing"
    REPEATABILITY_TOO_LARGE = "repeatability_too_large"
    REPRODUCIBILITY_UNDEFINED = "reproducibility_undefined"
    REPEATABILITY_UNDEFINED = "repeatability_undefined"
    TOO_MANY_RESULTS = "too_many_results"
    RETEST_INCOMPLETE = "retest_incomplete"
    RETEST_TOO_EARLY = "retest_too_early"
    REFEREE_TOO_EARLY = "referee_too_early"


class ConformityError(ValueError):
    """Impossible input: the `fault`, its `field` and, for a statement, the `level`.

    `field` is a field of `Terms`, or `results`, `retest` or `referee`.
    """

    def __init__(self, fault: Fault, field: str, level: Decimal | None = None) -> None:
        super().__init__(fault, field, level)
        self.fault, self.field, self.level = fault, field, level

    def __str__(self) -> str:
        return f"{self.field}: {self.fault}"


class Stage(StrEnum):
    """A turn of testing, named as the argument of `judge` that takes its results."""

    RESULTS = "results"
    RETEST = "retest"
    REFEREE = "referee"


class Finding(StrEnum):
    """What a stage's results showed."""

    SINGLE = "single"
    AGREE = "agree"
    DISAGREE = "disagree"
    CLOSEST_PAIR = "closest_pair"
    MIDDLE = "middle"


class Decision(StrEnum):
    """The verdict on the product, or the stage that must come first."""

    CONFORMS = "conforms"
    FAILS = "fails"
    RETEST = "retest"
    REFEREE = "referee"


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    """What supplier and receiver agree before testing. `judge(terms)` checks them.

    `probability` is P, that of accepting a product whose true value lies on a limit.
    `replicates` is (k1, k2), or (k1,) when both laboratories average as many.
    """

    reproducibility: Statement
    minimum: Decimal | None = None
    maximum: Decimal | None = None
    min_exclusive: bool = False
    max_exclusive: bool = False
    probability: Decimal = DEFAULT_PROBABILITY
    repeatability: Statement | None = None
    replicates: tuple[int, ...] = (1,)

    @property
    def critical(self) -> bool:
        return self.probability < _HALF

    @property
    def supplier_risk(self) -> Decimal:
        """The probability of rejecting a product that lies on a limit."""
        return _EXACT.subtract(1, self.probability)


@dataclass(frozen=True, slots=True)
class Adequacy:
    """The `width` between two limits, and the width that the method needs."""

    width: Decimal
    needed: Decimal

    @property
    def adequate(self) -> bool:
        return self.width >= self.needed


@dataclass(frozen=True, slots=True)
class AcceptanceLimit:
    """The AL (`value`) of a specification `limit`, from the `reproducibility` at that limit."""

    limit: Decimal
    is_maximum: bool
    exclusive: bool
    reproducibility: Decimal
    labs: int
    value: Decimal

    def accepts(self, atv: Decimal) -> bool:
        if atv == self.value:
            return not self.exclusive
        return (atv < self.value) == self.is_maximum

    def risk_at(self, true_value: float) -> float:
        """The probability that the ATV of a product with this true value falls beyond the AL."""
        sd = float(self.reproducibility / R_FACTOR) / self.labs**0.5
        excess = (true_value - float(self.value)) / sd
        return math.erfc((-excess if self.is_maximum else excess) / math.sqrt(2)) / 2


@dataclass(frozen=True, slots=True)
class Step:
    """One stage: its `values`, their range (`spread`) and the range `allowed` at their `mean`.

    `used` are the values that form the `atv`, and `labs` is N. A single result has no `allowed`.
    """

    stage: Stage
    finding: Finding
    values: tuple[Decimal, ...]
    mean: Decimal
    spread: Decimal
    allowed: Decimal | None = None
    used: tuple[Decimal, ...] = ()
    atv: Decimal | None = None
    labs: int | None = None


@dataclass(frozen=True, slots=True)
class Judgement:
    """Where a dispute stands. `unused` are stages supplied after it was already settled."""

    terms: Terms
    adequacy: Adequacy | None
    lower: AcceptanceLimit | None
    upper: AcceptanceLimit | None
    steps: tuple[Step, ...]
    unused: tuple[Stage, ...]

    @property
    def method_adequate(self) -> bool | None:
        return self.adequacy.adequate if self.adequacy else None

    @property
    def limits(self) -> tuple[AcceptanceLimit, ...]:
        return tuple(limit for limit in (self.lower, self.upper) if limit)

    @property
    def al_min(self) -> Decimal | None:
        return self.lower.value if self.lower else None

    @property
    def al_max(self) -> Decimal | None:
        return self.upper.value if self.upper else None

    @property
    def no_room(self) -> bool:
        """Whether no ATV at all could satisfy both acceptance limits."""
        if not (self.lower and self.upper):
            return False
        return not (self.lower.accepts(self.upper.value) and self.upper.accepts(self.lower.value))

    @property
    def atv(self) -> Decimal | None:
        return self.steps[-1].atv if self.steps else None

    @property
    def labs(self) -> int | None:
        return self.steps[-1].labs if self.steps else None

    @property
    def next_stage(self) -> Stage | None:
        """The results that are needed now; None once there is an ATV."""
        return None if self.atv is not None else list(Stage)[len(self.steps)]

    @property
    def verdict(self) -> Decision | None:
        atv = self.atv
        if atv is None:
            return (None, Decision.RETEST, Decision.REFEREE)[len(self.steps)]
        conforms = all(limit.accepts(atv) for limit in self.limits)
        return Decision.CONFORMS if conforms else Decision.FAILS

    def acceptance_probability(self, true_value: Decimal | float) -> float:
        """The probability of accepting a product with this true value.

        Each acceptance limit is applied with the spread that the method has at its own limit.
        """
        if self.no_room:
            return 0.0
        return max(0.0, 1 - sum(limit.risk_at(float(true_value)) for limit in self.limits))


def judge(
    terms: Terms,
    results: Sequence[Decimal] = (),
    retest: Sequence[Decimal] = (),
    referee: Decimal | None = None,
) -> Judgement:
    """Judge the method and, as far as the results allow, the product; or raise ConformityError."""
    supplied = {
        Stage.RESULTS: tuple(results),
        Stage.RETEST: tuple(retest),
        Stage.REFEREE: () if referee is None else (referee,),
    }
    _check_terms(terms)
    _check_results(supplied)
    with localcontext(_EXACT):
        labs = 1 if len(results) == 1 else 2
        lower, upper = _acceptance_limits(terms, labs)
        steps = _steps(terms, supplied)
        if steps and steps[-1].labs == 3:
            lower, upper = _acceptance_limits(terms, 3)
        unused = tuple(stage for stage in list(Stage)[len(steps) :] if supplied[stage])
        return Judgement(terms, _adequacy(terms), lower, upper, steps, unused)


def _check_terms(terms: Terms) -> None:
    low, high = terms.minimum, terms.maximum
    for field, figure in (("minimum", low), ("maximum", high), ("probability", terms.probability)):
        if figure is not None and not figure.is_finite():
            raise ConformityError(Fault.NOT_FINITE, field)
    if low is None and high is None:
        raise ConformityError(Fault.NO_LIMIT, "maximum")
    if terms.min_exclusive and low is None:
        raise ConformityError(Fault.EXCLUSIVE_WITHOUT_LIMIT, "minimum")
    if terms.max_exclusive and high is None:
        raise ConformityError(Fault.EXCLUSIVE_WITHOUT_LIMIT, "maximum")
    exclusive = terms.min_exclusive or terms.max_exclusive
    if low is not None and high is not None and (low > high or (low == high and exclusive)):
        raise ConformityError(Fault.LIMITS_CROSSED, "minimum")
    if not float(min(terms.probability, terms.supplier_risk)) > 0:
        raise ConformityError(Fault.PROBABILITY_RANGE, "probability")
    counts = terms.replicates
    if len(counts) not in (1, 2) or not all(1 <= count <= MAX_REPLICATES for count in counts):
        raise ConformityError(Fault.REPLICATES_RANGE, "replicates")
    if max(counts) > 1 and terms.repeatability is None:
        raise ConformityError(Fault.REPEATABILITY_MISSING, "repeatability")


def _check_results(supplied: dict[Stage, tuple[Decimal, ...]]) -> None:
    for stage, values in supplied.items():
        if not all(value.is_finite() for value in values):
            raise ConformityError(Fault.NOT_FINITE, stage.value)
    results, retest, referee = map(len, supplied.values())
    if results > 2:
        raise ConformityError(Fault.TOO_MANY_RESULTS, "results")
    if retest not in (0, 2):
        raise ConformityError(Fault.RETEST_INCOMPLETE, "retest")
    if retest and results < 2:
        raise ConformityError(Fault.RETEST_TOO_EARLY, "retest")
    if referee and not retest:
        raise ConformityError(Fault.REFEREE_TOO_EARLY, "referee")


def _published(terms: Terms, level: Decimal, stage: Stage | None = None) -> Decimal:
    """R as the method states it. A level that comes from results is the fault of their stage."""
    value = terms.reproducibility.at(float(level))
    if value is None:
        field = stage.value if stage else "reproducibility"
        raise ConformityError(Fault.REPRODUCIBILITY_UNDEFINED, field, level)
    return denoised(value)


def _reproducibility(
    terms: Terms, level: Decimal, labs: int, stage: Stage | None = None
) -> Decimal:
    """R for the means of the agreed replicates."""
    published = _published(terms, level, stage)
    k1 = terms.replicates[0]
    k2 = k1 if labs == 1 else terms.replicates[-1]
    if terms.repeatability is None or k1 == k2 == 1:
        return published
    field = stage.value if stage else "repeatability"
    r = terms.repeatability.at(float(level))
    if r is None:
        raise ConformityError(Fault.REPEATABILITY_UNDEFINED, field, level)
    square = published**2 - denoised(r) ** 2 * (2 * k1 * k2 - k1 - k2) / (2 * k1 * k2)
    if square <= 0:
        raise ConformityError(Fault.REPEATABILITY_TOO_LARGE, field, level)
    return square.sqrt()


def _adequacy(terms: Terms) -> Adequacy | None:
    low, high = terms.minimum, terms.maximum
    if low is None or high is None:
        return None
    return Adequacy(high - low, 2 * _published(terms, high) + 2 * _published(terms, low))


def _acceptance_limits(
    terms: Terms, labs: int
) -> tuple[AcceptanceLimit | None, AcceptanceLimit | None]:
    from scipy.special import ndtri  # slow to load

    # The smaller tail keeps its digits as a float, however near P is to 1.
    tail = Decimal(float(ndtri(float(min(terms.probability, terms.supplier_risk)))))
    d = tail if terms.critical else -tail

    def at(limit: Decimal | None, is_maximum: bool, exclusive: bool) -> AcceptanceLimit | None:
        if limit is None:
            return None
        r = _reproducibility(terms, limit, labs)
        shift = _DENOISED.plus(d * r / (R_FACTOR * Decimal(labs).sqrt())).normalize()
        value = limit + shift if is_maximum else limit - shift
        return AcceptanceLimit(limit, is_maximum, exclusive, r, labs, value)

    lower = at(terms.minimum, is_maximum=False, exclusive=terms.min_exclusive)
    return lower, at(terms.maximum, is_maximum=True, exclusive=terms.max_exclusive)


def _steps(terms: Terms, supplied: dict[Stage, tuple[Decimal, ...]]) -> tuple[Step, ...]:
    steps: list[Step] = []
    for stage, values in supplied.items():
        if not values or (steps and steps[-1].atv is not None):
            break
        earlier = supplied[Stage.RETEST] if stage == Stage.REFEREE else ()
        steps.append(_step(terms, stage, (*earlier, *values)))
    return tuple(steps)


def _step(terms: Terms, stage: Stage, values: tuple[Decimal, ...]) -> Step:
    mean, spread = _mean(values), max(values) - min(values)
    if len(values) == 1:
        return Step(stage, Finding.SINGLE, values, mean, spread, None, values, mean, 1)
    allowed = _reproducibility(terms, mean, len(values), stage)
    if stage == Stage.REFEREE:
        allowed *= REFEREE_FACTOR
    if spread <= allowed:
        return Step(stage, Finding.AGREE, values, mean, spread, allowed, values, mean, len(values))
    if stage != Stage.REFEREE:
        return Step(stage, Finding.DISAGREE, values, mean, spread, allowed)
    low, middle, high = sorted(values)
    if middle - low == high - middle:
        return Step(stage, Finding.MIDDLE, values, mean, spread, allowed, (middle,), middle, 3)
    pair = (low, middle) if middle - low < high - middle else (middle, high)
    return Step(stage, Finding.CLOSEST_PAIR, values, mean, spread, allowed, pair, _mean(pair), 2)


def _mean(values: tuple[Decimal, ...]) -> Decimal:
    return sum(values, Decimal(0)) / len(values)
