"""Whether results look like one normal population. These are hints: they change no score."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ptstats.assignment import MIN_RESULTS

NORMALITY_LEVEL = 0.01
MAX_FOR_NORMALITY = 5000
MIN_MODE_SHARE = 0.2
MIN_MODE_RESULTS = 4
MAX_VALLEY = 0.5
"""Between two modes, the density falls below this fraction of the lower one."""


@dataclass(frozen=True, slots=True)
class Normality:
    n: int
    w: float
    p: float

    @property
    def is_rejected(self) -> bool:
        return self.p < NORMALITY_LEVEL


def normality(values: Sequence[Decimal]) -> Normality | None:
    """The Shapiro–Wilk test, for 8 to 5,000 values that are not all equal."""
    if not MIN_RESULTS <= len(values) <= MAX_FOR_NORMALITY or min(values) == max(values):
        return None
    from scipy import stats  # loaded on first use, to keep start-up quick

    low, span = min(values), max(values) - min(values)
    w, p = stats.shapiro(sorted(float((value - low) / span) for value in values))
    return Normality(len(values), float(w), float(p))


def dominant_value(values: Sequence[Decimal]) -> tuple[Decimal, int] | None:
    """The value that more than half of 8 or more results share, and how many do."""
    if len(values) < MIN_RESULTS:
        return None
    value, count = Counter(values).most_common(1)[0]
    return (value, count) if 2 * count > len(values) else None


def two_modes(values: Sequence[Decimal], sigma_pt: float = 0) -> tuple[float, float] | None:
    """The medians of two groups that a deep valley in the kernel density divides.

    Each holds a fifth of the values and at least four, and they lie over σ_pt apart. The
    bandwidth follows Silverman's rule with 0.7 for its 0.9, which would merge two small groups.
    It is no less than the smallest gap between values, so that
    rounding makes no valleys.
    """
    import numpy as np  # loaded on first use, like SciPy

    x = np.sort(np.array(values, dtype=float))
    distinct = np.unique(x)
    if x.size < 2 * MIN_MODE_RESULTS or distinct.size < 2:
        return None
    lower, upper = np.quantile(x, [0.25, 0.75])
    spread = min(x.std(ddof=1), (upper - lower) / 1.34)
    bandwidth = max(0.7 * spread * x.size**-0.2, np.diff(distinct).min())
    knots = np.unique(x[np.linspace(0, x.size - 1, 100).round().astype(int)])
    grid = np.sort(np.concatenate([knots, (knots[1:] + knots[:-1]) / 2]))
    density = np.exp(-0.5 * ((grid[:, None] - x) / bandwidth) ** 2).sum(axis=1)
    peaks = np.minimum(np.maximum.accumulate(density), np.maximum.accumulate(density[::-1])[::-1])
    below = np.searchsorted(x, grid)
    divides = np.minimum(below, x.size - below) >= max(MIN_MODE_RESULTS, MIN_MODE_SHARE * x.size)
    depth = np.where(divides, density / peaks, 1)
    if depth.min() >= MAX_VALLEY:
        return None
    cut = below[depth.argmin()]
    first, second = float(np.median(x[:cut])), float(np.median(x[cut:]))
    return (first, second) if second - first > sigma_pt else None
