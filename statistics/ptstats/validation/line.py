"""A straight line by least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

MIN_POINTS = 3


@dataclass(frozen=True, slots=True)
class Line:
    """Y = slope × X + intercept. `covariance` is that of the slope and the intercept."""

    slope: float
    intercept: float
    s_slope: float
    s_intercept: float
    covariance: float
    s_residual: float
    r_squared: float | None
    """None if every Y is the same."""
    residuals: tuple[float, ...]


def fit_line(x: Sequence[Decimal | float], y: Sequence[Decimal | float]) -> Line | None:
    """The line through all points; None without three complete points on two levels.

    The sums are exact, so points that lie on a line leave residuals of exactly zero.
    """
    n = len(x)
    if n != len(y) or n < MIN_POINTS or len(set(x)) < 2:
        return None
    points = [(Fraction(a), Fraction(b)) for a, b in zip(x, y, strict=True)]
    mean_x, mean_y = (sum(axis, Fraction()) / n for axis in zip(*points, strict=True))
    sxx = sum((a - mean_x) ** 2 for a, _b in points)
    syy = sum((b - mean_y) ** 2 for _a, b in points)
    slope = sum((a - mean_x) * b for a, b in points) / sxx
    intercept = mean_y - slope * mean_x
    residuals = [b - slope * a - intercept for a, b in points]
    unexplained = sum(residual**2 for residual in residuals)
    variance = unexplained / (n - 2)
    return Line(
        slope=float(slope),
        intercept=float(intercept),
        s_slope=math.sqrt(variance / sxx),
        s_intercept=math.sqrt(variance * (Fraction(1, n) + mean_x**2 / sxx)),
        covariance=float(-mean_x * variance / sxx),
        s_residual=math.sqrt(variance),
        r_squared=float(1 - unexplained / syy) if syy else None,
        residuals=tuple(map(float, residuals)),
    )
