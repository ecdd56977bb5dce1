"""The generalized extreme studentized deviate (ESD) test of ISO 16269-4, 4.3.2."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from ptstats.moments import Moments
from ptstats.outcomes import EsdStep


def default_max_outliers(n: int) -> int:
    """m = max(2, ⌊n/5⌋)."""
    return max(2, n // 5)


def esd_critical_value(k: int, alpha: float) -> float:
    """λ = (k − 1) t / √((k − 2 + t²) k), for k ≥ 3 values left.

    t is Student's quantile with k − 2 degrees of freedom at probability (1 − α/2)^(1/k).
    Rosner and NIST take 1 − α/(2k), which moves λ in the third decimal.
    """
    # SciPy takes longer to load than a round to evaluate, and most processes never need it.
    from scipy.special import stdtrit

    tail = -math.expm1(math.log1p(-alpha / 2) / k)
    t = float(stdtrit(k - 2, tail))
    return (k - 1) / math.sqrt(k * (1 + (k - 2) / (t * t)))


def generalized_esd(
    values: Mapping[str, Decimal], *, alpha: float = 0.05, max_outliers: int | None = None
) -> tuple[EsdStep, ...]:
    """Test values, keyed by laboratory code, for up to `max_outliers` outliers.

    Each step removes the value with R = max|x − mean| / s. The outliers are those removed up
    to the last step with R > λ. The test stops early when s = 0 or fewer than 3 values are
    left. Of two values equally far from the mean the higher goes first; of equal values, the
    one whose code sorts first as text. After one sort, each step takes constant time.
    """
    if max_outliers is None:
        max_outliers = default_max_outliers(len(values))
    labs_at: dict[Decimal, deque[str]] = {}
    for lab in sorted(values):
        labs_at.setdefault(values[lab], deque()).append(lab)
    levels = deque(sorted(labs_at))
    left = Moments.of(values.values())
    steps: list[EsdStep] = []
    while len(steps) < max_outliers and left.n >= 3 and len(levels) > 1:
        mean, sd = left.mean, left.sd
        below, above = mean - Fraction(levels[0]), Fraction(levels[-1]) - mean
        end = -1 if above >= below else 0
        lab = labs_at[levels[end]].popleft()
        if not labs_at[levels[end]]:
            del levels[end]
        steps.append(
            EsdStep(
                lab=lab,
                value=values[lab],
                n=left.n,
                mean=float(mean),
                sd=sd,
                statistic=float(max(below, above)) / sd,
                critical=esd_critical_value(left.n, alpha),
                outlier=False,
            )
        )
        left = left.without(values[lab])
    last = max((i for i, step in enumerate(steps) if step.statistic > step.critical), default=-1)
    return tuple(replace(step, outlier=i <= last) for i, step in enumerate(steps))
