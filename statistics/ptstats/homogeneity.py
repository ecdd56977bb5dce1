"""Homogeneity and stability of a test material (ISO 13528, Annex B)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ptstats.moments import Moments
from ptstats.scores import NEGLIGIBLE, exceeds

ADVISED_PORTIONS = 10

Portions = Mapping[str, Sequence[Decimal]]
"""The measurements of each portion, by its label."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Homogeneity:
    """Limits and verdicts are None without σ_pt, and Cochran's C where no replicates differ."""

    portions: int
    replicates: int
    mean: float
    s_x: float
    s_w: float
    s_s: float
    sigma_pt: float | None
    limit: float | None
    passed: bool | None
    f1: float
    f2: float
    extended_limit: float | None
    passed_extended: bool | None
    cochran: float | None
    cochran_critical_95: float
    cochran_critical_99: float
    cochran_suspect: str | None
    """The portion with the largest variance, if C is above its 95% critical value."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stability:
    mean_before: float
    mean_after: float
    difference: float
    """Never negative."""
    limit: float | None
    stable: bool | None


def general_mean(portions: Portions) -> float:
    """The mean of all measurements: the level at which σ_pt is taken."""
    return float(_mean(portions))


def assess_homogeneity(portions: Portions, sigma_pt: float | None) -> Homogeneity:
    """s_s against 0.3 σ_pt and against the extended limit (B.2, B.3), with Cochran's test.

    Raises ValueError unless 2 or more portions were measured equally often, and at least twice.
    """
    cells = {label: Moments.of(values) for label, values in portions.items()}
    g, counts = len(cells), {cell.n for cell in cells.values()}
    if g < 2 or len(counts) > 1 or (m := counts.pop()) < 2:
        raise ValueError("2 or more portions must be measured equally often, and at least twice")
    mean = _mean(portions)
    variances = {
        label: (cell.squares - cell.total * cell.mean) / (m - 1) for label, cell in cells.items()
    }
    of_means = sum((cell.mean - mean) ** 2 for cell in cells.values()) / (g - 1)
    within = sum(variances.values()) / g
    s_w, s_s = math.sqrt(within), math.sqrt(max(0, of_means - within / m))
    f1, f2 = extended_factors(g, m)
    limit = _limit(sigma_pt)
    extended = None if limit is None else math.hypot(math.sqrt(f1) * limit, math.sqrt(f2) * s_w)
    widest = max(sorted(variances), key=variances.__getitem__)
    cochran = float(variances[widest] / (g * within)) if within else None
    critical = _cochran_limit(g, m, 0.05)
    return Homogeneity(
        portions=g,
        replicates=m,
        mean=float(mean),
        s_x=math.sqrt(of_means),
        s_w=s_w,
        s_s=s_s,
        sigma_pt=sigma_pt,
        limit=limit,
        passed=_is_within(s_s, limit),
        f1=f1,
        f2=f2,
        extended_limit=extended,
        passed_extended=_is_within(s_s, extended),
        cochran=cochran,
        cochran_critical_95=critical,
        cochran_critical_99=_cochran_limit(g, m, 0.01),
        cochran_suspect=widest if cochran and cochran > critical else None,
    )


def assess_stability(before: Portions, after: Portions, sigma_pt: float | None) -> Stability:
    """The shift of the general mean against 0.3 σ_pt (B.5). Neither side may be empty."""
    first, second = _mean(before), _mean(after)
    difference, limit = float(abs(second - first)), _limit(sigma_pt)
    return Stability(
        mean_before=float(first),
        mean_after=float(second),
        difference=difference,
        limit=limit,
        stable=_is_within(difference, limit),
    )


def extended_factors(g: int, m: int) -> tuple[float, float]:
    """F₁ and F₂ of the extended criterion, for g portions measured m times."""
    from scipy.special import chdtri, fdtri  # slow to load

    f = float(fdtri(g - 1, g * (m - 1), 0.95))
    return float(chdtri(g - 1, 0.05)) / (g - 1), (f - 1) / m


def _cochran_limit(g: int, m: int, alpha: float) -> float:
    from scipy.special import fdtri

    return 1 / (1 + (g - 1) / float(fdtri(m - 1, (g - 1) * (m - 1), 1 - alpha / g)))


def _mean(portions: Portions) -> Fraction:
    return Moments.of(value for values in portions.values() for value in values).mean


def _limit(sigma_pt: float | None) -> float | None:
    return None if sigma_pt is None else NEGLIGIBLE * sigma_pt


def _is_within(x: float, limit: float | None) -> bool | None:
    return None if limit is None else not exceeds(x, limit)
