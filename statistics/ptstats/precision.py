"""A method's repeatability and reproducibility from a collaborative round (ISO 5725-2).

A cell is one laboratory's replicates at one level. Cells may differ in size. The tests only
advise: nothing is removed because of them.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from ptstats.inputs import LIMIT_FACTOR
from ptstats.moments import Moments

ALPHAS = (0.05, 0.01)


class Mark(StrEnum):
    CORRECT = "correct"
    STRAGGLER = "straggler"
    OUTLIER = "outlier"


class CellStatus(StrEnum):
    USED = "used"
    EXCLUDED = "excluded"
    TOO_FEW_RESULTS = "too_few_results"


@dataclass(frozen=True, slots=True)
class Cell:
    lab: str
    values: tuple[Decimal, ...]
    excluded: bool = False

    def __post_init__(self) -> None:
        if not all(value.is_finite() for value in self.values):
            raise ValueError("a result must be finite")


@dataclass(frozen=True, slots=True)
class Limits:
    """A statistic's critical (or indicator) values at 5% and at 1%."""

    straggler: float
    outlier: float

    def mark(self, statistic: float) -> Mark:
        if abs(statistic) > self.outlier:
            return Mark.OUTLIER
        return Mark.STRAGGLER if abs(statistic) > self.straggler else Mark.CORRECT


@dataclass(frozen=True, slots=True, kw_only=True)
class ExtremeTest:
    """Cochran's or Grubbs' test of the most extreme cell, or of all that tie for it."""

    statistic: float
    labs: tuple[str, ...]
    limits: Limits
    mark: Mark


@dataclass(frozen=True, slots=True, kw_only=True)
class CellOutcome:
    """Only a cell that is used has h and k."""

    lab: str
    status: CellStatus
    n: int
    mean: float | None = None
    sd: float | None = None
    h: float | None = None
    k: float | None = None
    h_mark: Mark | None = None
    k_mark: Mark | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class LevelPrecision:
    """What cannot be computed from the cells that are used is None."""

    labs: int
    cells: tuple[CellOutcome, ...]
    replicates: int | None = None
    """The commonest size of a cell (the smallest, of equals), for the limits of k and Cochran."""
    mean: float | None = None
    s_r: float | None = None
    s_L: float | None = None
    s_R: float | None = None
    r: float | None = None
    R: float | None = None
    h_limits: Limits | None = None
    k_limits: Limits | None = None
    cochran: ExtremeTest | None = None
    grubbs_low: ExtremeTest | None = None
    grubbs_high: ExtremeTest | None = None


def estimate_precision(cells: Iterable[Cell]) -> LevelPrecision:
    """The precision at one level. Cells that are excluded, or have one result, are left out.

    With p cells of size nᵢ, mean yᵢ and variance sᵢ², and m the mean of all their results:
    s_r² = Σ(nᵢ − 1) sᵢ² / Σ(nᵢ − 1), s_L² = max(0, (s_d² − s_r²) / n̄) and s_R² = s_r² + s_L²,
    where s_d² = Σ nᵢ (yᵢ − m)² / (p − 1) and n̄ = (Σnᵢ − Σnᵢ² / Σnᵢ) / (p − 1).
    """
    ordered = sorted(cells, key=lambda cell: cell.lab)
    if len({cell.lab for cell in ordered}) < len(ordered):
        raise ValueError("a laboratory has one cell at each level")
    listed = tuple(_describe(cell) for cell in ordered)
    used = {c.lab: Moments.of(c.values) for c in ordered if _status(c) == CellStatus.USED}
    if not used:
        return LevelPrecision(labs=0, cells=listed)
    p, sizes = len(used), Counter(cell.n for cell in used.values())
    n = max(sorted(sizes), key=sizes.__getitem__)
    mean, within, between = _components(list(used.values()))
    total = None if between is None else within + between
    means = {lab: cell.mean for lab, cell in used.items()}
    variances = {lab: _variance(cell) for lab, cell in used.items()}
    h, k = _standardised(means, mean), _mandel_k(variances)
    h_limits, k_limits = mandel_h_limits(p), mandel_k_limits(p, n)
    grubbs_low, grubbs_high = _grubbs(means)
    return LevelPrecision(
        labs=p,
        cells=tuple(
            replace(
                cell,
                h=h.get(cell.lab),
                k=k.get(cell.lab),
                h_mark=h_limits.mark(h[cell.lab]) if h_limits and cell.lab in h else None,
                k_mark=k_limits.mark(k[cell.lab]) if k_limits and cell.lab in k else None,
            )
            for cell in listed
        ),
        replicates=n,
        mean=_finite(_decimal(mean)),
        s_r=_root(within),
        s_L=_root(between),
        s_R=_root(total),
        r=_root(within, LIMIT_FACTOR),
        R=_root(total, LIMIT_FACTOR),
        h_limits=h_limits,
        k_limits=k_limits,
        cochran=_cochran(variances, n),
        grubbs_low=grubbs_low,
        grubbs_high=grubbs_high,
    )


def mandel_h_limits(p: int) -> Limits | None:
    """The indicator values of |h| for p ≥ 3 laboratories."""
    return Limits(*(_deviate(p, alpha / 2) for alpha in ALPHAS)) if p >= 3 else None


def grubbs_limits(p: int) -> Limits | None:
    """The critical values of Grubbs' test for one outlier among p ≥ 3 cell means."""
    return Limits(*(_deviate(p, alpha / (2 * p)) for alpha in ALPHAS)) if p >= 3 else None


def mandel_k_limits(p: int, n: int) -> Limits | None:
    """The indicator values of k for p ≥ 2 laboratories with n replicates."""
    return Limits(*(math.sqrt(p * _share(p, n, alpha)) for alpha in ALPHAS)) if p >= 2 else None


def cochran_limits(p: int, n: int) -> Limits | None:
    """The critical values of Cochran's C for p ≥ 2 cells of n replicates."""
    return Limits(*(_share(p, n, alpha / p) for alpha in ALPHAS)) if p >= 2 else None


def _deviate(p: int, tail: float) -> float:
    """The (x − mean) / s that one given value among p exceeds with probability `tail`."""
    # SciPy takes longer to load than a round to evaluate, and most processes never need it.
    from scipy.special import stdtrit

    t = float(stdtrit(p - 2, tail))
    return (p - 1) / math.sqrt(p * (1 + (p - 2) / (t * t)))


def _share(p: int, n: int, tail: float) -> float:
    """The share of p variances' sum that a given one exceeds with probability `tail`."""
    from scipy.special import fdtri

    return 1 / (1 + (p - 1) / float(fdtri(n - 1, (p - 1) * (n - 1), 1 - tail)))


def _status(cell: Cell) -> CellStatus:
    if cell.excluded:
        return CellStatus.EXCLUDED
    return CellStatus.USED if len(cell.values) > 1 else CellStatus.TOO_FEW_RESULTS


def _describe(cell: Cell) -> CellOutcome:
    moments = Moments.of(cell.values)
    return CellOutcome(
        lab=cell.lab,
        status=_status(cell),
        n=moments.n,
        mean=_finite(_decimal(moments.mean)) if moments.n else None,
        sd=_root(_variance(moments)) if moments.n > 1 else None,
    )


def _variance(cell: Moments) -> Fraction:
    return (cell.squares - cell.total * cell.mean) / (cell.n - 1)


def _components(cells: Sequence[Moments]) -> tuple[Fraction, Fraction, Fraction | None]:
    """The general mean, s_r² and s_L²."""
    p, count = len(cells), sum(cell.n for cell in cells)
    mean = _sum(cell.total for cell in cells) / count
    within = _sum((cell.n - 1) * _variance(cell) for cell in cells) / (count - p)
    if p < 2:
        return mean, within, None
    of_means = _sum(cell.n * (cell.mean - mean) ** 2 for cell in cells) / (p - 1)
    size = (count - Fraction(sum(cell.n**2 for cell in cells), count)) / (p - 1)
    return mean, within, max(Fraction(0), (of_means - within) / size)


def _standardised(means: Mapping[str, Fraction], centre: Fraction) -> dict[str, float]:
    """Each mean's distance from `centre`, in units of their spread about it; none if that is 0."""
    squares = _sum((mean - centre) ** 2 for mean in means.values())
    if not squares:
        return {}
    unit = squares / (len(means) - 1)
    return {
        lab: math.sqrt((mean - centre) ** 2 / unit) * (-1 if mean < centre else 1)
        for lab, mean in means.items()
    }


def _mandel_k(variances: Mapping[str, Fraction]) -> dict[str, float]:
    p, total = len(variances), _sum(variances.values())
    if p < 2 or not total:
        return {}
    return {lab: math.sqrt(p * variance / total) for lab, variance in variances.items()}


def _cochran(variances: Mapping[str, Fraction], n: int) -> ExtremeTest | None:
    limits, total = cochran_limits(len(variances), n), _sum(variances.values())
    if limits is None or not total:
        return None
    return _test({lab: float(variance / total) for lab, variance in variances.items()}, limits)


def _grubbs(means: Mapping[str, Fraction]) -> tuple[ExtremeTest | None, ExtremeTest | None]:
    """Of the lowest and of the highest cell mean. Unlike h, it centres on the means' own mean."""
    limits = grubbs_limits(len(means))
    deviates = _standardised(means, _sum(means.values()) / len(means))
    if limits is None or not deviates:
        return None, None
    return _test({lab: -g for lab, g in deviates.items()}, limits), _test(deviates, limits)


def _test(statistics: Mapping[str, float], limits: Limits) -> ExtremeTest:
    largest = max(statistics.values())
    labs = tuple(lab for lab, statistic in statistics.items() if statistic == largest)
    return ExtremeTest(statistic=largest, labs=labs, limits=limits, mark=limits.mark(largest))


def _sum(terms: Iterable[Fraction]) -> Fraction:
    return sum(terms, Fraction(0))


def _decimal(x: Fraction) -> Decimal:
    return Decimal(x.numerator) / x.denominator


def _finite(x: Decimal) -> float | None:
    return float(x) if math.isfinite(x) else None


def _root(variance: Fraction | None, factor: float = 1) -> float | None:
    """Taken in decimals, because a variance can overflow a float while its root does not."""
    return None if variance is None else _finite(_decimal(variance).sqrt() * Decimal(str(factor)))
