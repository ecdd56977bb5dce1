"""Algorithm A of ISO 13528, C.3."""

from collections.abc import Iterable
from dataclasses import dataclass

_TOLERANCE = 1e-9
_STEADY = 1e-13
_MAX_ITERATIONS = 100_000


@dataclass(frozen=True, slots=True)
class RobustEstimate:
    mean: float
    """x*"""
    sd: float
    """s*"""


def algorithm_a(values: Iterable[float]) -> RobustEstimate:
    """The robust mean x* and standard deviation s* of two or more values.

    Start from the median and 1.483 × MAD (the standard deviation, if that is 0). Then clip the
    values to x* ± 1.5 s* and take x* = their mean, s* = 1.134 × their standard deviation, until
    both move by less than 10⁻⁹ s*. When most values are identical s* shrinks without end: at
    10⁻⁹ of its start it is 0, and x* is the median. Raises ArithmeticError if it cannot settle.
    """
    import numpy as np  # loaded on first use, like SciPy, to keep start-up quick

    x = np.sort(np.fromiter(values, dtype=float))
    if x.size < 2:
        raise ValueError("Algorithm A needs at least two values")
    with np.errstate(over="raise", invalid="raise"):
        centre = float(np.median(x))
        x -= centre
        start = 1.483 * float(np.median(np.abs(x))) or float(x.std(ddof=1))
        mean, sd = 0.0, start
        for _ in range(_MAX_ITERATIONS):
            if sd <= _TOLERANCE * start:
                return RobustEstimate(centre, 0.0)
            clipped = x.clip(mean - 1.5 * sd, mean + 1.5 * sd)
            old_mean, old_sd = mean, sd
            mean, sd = float(clipped.mean()), 1.134 * float(clipped.std(ddof=1))
            if max(abs(mean - old_mean), abs(sd - old_sd)) < _TOLERANCE * sd:
                return RobustEstimate(centre + mean, sd)
            # With only the median's own value left unclipped, a steady shrinking goes on for
            # ever, but may be too slow to follow to its end.
            is_steady = abs(mean * old_sd - old_mean * sd) < _STEADY * sd * old_sd
            if sd < old_sd and is_steady and not x[clipped == x].any():
                return RobustEstimate(centre, 0.0)
    raise ArithmeticError("Algorithm A did not converge")
