"""Replicate determinations, and the t and F tests made on them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations

from ptstats.moments import Moments
from ptstats.scores import exceeds


@dataclass(frozen=True, slots=True)
class Replicates:
    n: int
    mean: float | None
    s: float | None

    @classmethod
    def of(cls, values: Iterable[Decimal]) -> "Replicates":
        sums = Moments.of(values)
        return cls(sums.n, float(sums.mean) if sums.n else None, sums.sd if sums.n > 1 else None)


@dataclass(frozen=True, slots=True)
class Significance:
    """A statistic and its critical value. Identical values leave the statistic undefined."""

    statistic: float | None = None
    critical: float | None = None
    freedom: tuple[int, ...] = ()

    @property
    def passed(self) -> bool | None:
        return at_most(self.statistic, self.critical)


def at_most(x: float | None, limit: float | None) -> bool | None:
    return None if x is None or limit is None else not exceeds(x, limit)


def all_passed(verdicts: Iterable[bool | None]) -> bool | None:
    """One failure decides. A pass needs at least one verdict, and none that is missing."""
    seen = set(verdicts)
    return False if False in seen else True if seen == {True} else None


def t_test(difference: float, standard_error: float, freedom: int) -> Significance:
    """Two-sided, at 95%."""
    from scipy.special import stdtrit  # slow to load

    t = abs(difference) / standard_error if standard_error else None
    return Significance(t, float(stdtrit(freedom, 0.975)), (freedom,))


def mean_test(values: Iterable[Decimal], reference: Decimal) -> Significance:
    """Whether the mean agrees with a known value."""
    deviations = Replicates.of(value - reference for value in values)
    if deviations.mean is None or deviations.s is None:
        return Significance()
    return t_test(deviations.mean, deviations.s / math.sqrt(deviations.n), deviations.n - 1)


def paired_test(first: Sequence[Decimal], second: Sequence[Decimal]) -> Significance:
    """Whether two methods agree over samples that each measured once."""
    if len(first) != len(second):
        return Significance()
    return mean_test((a - b for a, b in zip(first, second, strict=True)), Decimal(0))


def pooled_test(first: Sequence[Decimal], second: Sequence[Decimal]) -> Significance:
    """Whether two sets of replicates on one sample agree, with their variances pooled."""
    a, b = Moments.of(first), Moments.of(second)
    if min(a.n, b.n) < 2:
        return Significance()
    freedom = a.n + b.n - 2
    variance = ((a.n - 1) * a.sd**2 + (b.n - 1) * b.sd**2) / freedom if a.sd and b.sd else 0
    return t_test(float(a.mean - b.mean), math.sqrt(variance * (1 / a.n + 1 / b.n)), freedom)


def variance_test(first: Replicates, second: Replicates) -> Significance:
    """The larger variance over the smaller, one-sided at 99%."""
    from scipy.special import fdtri  # slow to load

    if first.s is None or second.s is None:
        return Significance()
    (small, n_small), (large, n_large) = sorted([(first.s, first.n), (second.s, second.n)])
    freedom = (n_large - 1, n_small - 1)
    f = (large / small) ** 2 if small else None
    return Significance(f, float(fdtri(*freedom, 0.99)), freedom)


def worst_variance_test(groups: Sequence[Replicates]) -> Significance:
    """Of all pairs of groups, the one whose F is largest relative to its critical value.

    A group without a spread leaves it undefined, unless two of the others already differ.
    """
    worst, highest = Significance(), 0.0
    for first, second in combinations(groups, 2):
        test = variance_test(first, second)
        if test.statistic and test.critical and test.statistic / test.critical > highest:
            worst, highest = test, test.statistic / test.critical
    return worst if worst.passed is False or all(group.s for group in groups) else Significance()
