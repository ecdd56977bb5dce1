"""The arithmetic behind `agreement`: how near each pair of laboratories ranks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

_WITHIN_ONE_RANGE = 0.76
"""Two normal values differ by less than a small d interquartile ranges with probability 0.76 d."""
_TILTS = np.geomspace(0.25, 16, 19)

Matrix = NDArray[np.float64]


def unlikely_pairs(
    columns: list[Mapping[str, Decimal]], *, alpha: float, least: int
) -> Iterator[tuple[str, str, float]]:
    """Both codes and p, for pairs with `least` parameters in common and a corrected p ≤ `alpha`."""
    labs = sorted({lab for column in columns for lab in column})
    places = _places(columns, labs)
    below, through, _ = places
    reported = (through > 0).astype(float)
    counts = through.max(axis=1, keepdims=True)
    # Equal results share a stretch of the ranking, whose middle is 0.
    start, end = below / counts - 0.5, through / counts - 0.5
    weights = _weights(reported * (start + end) / 2, reported)
    crowding = _crowding(reported * np.clip(0, start, end), reported)
    surprise, cumulants = _surprise(places, weights, crowding)

    examined = np.triu(reported.T @ reported >= least, 1)
    chances = _tail(surprise, cumulants, reported) * examined.sum()
    for i, j in np.argwhere(examined & (chances <= alpha)):
        yield labs[i], labs[j], float(chances[i, j])


def _places(columns: list[Mapping[str, Decimal]], labs: list[str]) -> Matrix:
    """How many results are lower, how many are not higher, and the value in interquartile ranges.

    Each is a table by parameter and laboratory, with 0 where nothing was reported. Rows are
    sorted, so that sums ignore the input's order.
    """
    rows = []
    for column in columns:
        ordered = sorted(column.values())
        quarter, centre = len(ordered) // 4, ordered[len(ordered) // 2]
        spread = ordered[-quarter - 1] - ordered[quarter]
        spread = spread or min(abs(x - centre) for x in ordered if x != centre)
        place = {
            x: (bisect_left(ordered, x), bisect_right(ordered, x), float((x - centre) / spread))
            for x in set(ordered)
        }
        rows.append([place[column[lab]] if lab in column else (0, 0, 0.0) for lab in labs])
    return np.array(sorted(rows)).clip(-1e9, 1e9).transpose(2, 0, 1)


def _weights(positions: Matrix, reported: Matrix) -> Matrix:
    """1 / Σr² over all parameters, so that those which move together count once between them."""
    squares = positions**2 @ reported.T
    scale = squares * squares.T
    r_squared = (positions @ positions.T) ** 2 / np.where(scale > 0, scale, 1)
    # Unrelated parameters show r² = 1 / (n − 1) on average, which is taken off.
    noise = 1 / np.maximum(reported @ reported.T - 1, 2)
    return 1 / np.maximum(((r_squared - noise) / (1 - noise)).sum(axis=1), 1)


def _crowding(positions: Matrix, reported: Matrix) -> Matrix:
    """For each pair, how far the two roam through the ranking, as a share of the usual range.

    Two laboratories that are always central, or always high, meet more often than others do.
    """
    counts = reported.sum(axis=0)
    deviations = reported * (positions - positions.sum(axis=0) / counts)
    variances = (deviations**2).sum(axis=0) / np.maximum(counts - 1, 1)
    usual = (positions**2).sum() / reported.sum() or 1
    return np.sqrt(np.clip(np.add.outer(variances, variances) / (2 * usual), 1e-12, 1))


def _surprise(places: Matrix, weights: Matrix, crowding: Matrix) -> tuple[Matrix, Matrix]:
    """For each pair, the weighted sum of −ln(share of laboratories ranked at least as near).

    Equal results all count as near, so agreeing on a coarsely rounded figure is worth little.
    With it comes each parameter's cumulant generating function over all pairs, at `_TILTS`.
    """
    total = np.zeros(crowding.shape, dtype=np.float32)
    allowance = crowding.astype(np.float32)
    cumulants = []
    for low, high, value, weight in zip(*places.astype(np.float32), weights.tolist(), strict=True):
        others, ties = int(high.max()) - 1, high - low
        # A missing result spans the whole ranking, so it is near nobody.
        high = np.where(ties > 0, high, others + 1)
        span = np.maximum.outer(high, high) - np.minimum.outer(low, low)
        near = 2 * span - np.minimum.outer(ties, ties) - 1
        # In the tails, neighbours in rank can be far apart, and erratic laboratories meet there.
        apart = np.abs(np.subtract.outer(value, value))
        near = np.maximum(near, np.floor(_WITHIN_ONE_RANGE * others * apart))
        np.fill_diagonal(near, others)
        total += weight * np.log(np.maximum(allowance * others / near, 1))

        pairs = np.bincount(near[near < others].astype(int), minlength=others)[1:]
        excess = (others / np.arange(1, others)) ** _TILTS[:, None] - 1
        cumulants.append(weight * np.log1p(excess @ pairs / (others * (others + 1))))
    return total.astype(float), np.array(cumulants)


def _tail(surprise: Matrix, cumulants: Matrix, reported: Matrix) -> Matrix:
    """The chance of so much surprise, were each parameter's results dealt out at random.

    It is the normal tail at the root of twice the Chernoff exponent, a saddlepoint estimate.
    """
    exponent = np.zeros_like(surprise)
    for tilt, cumulant in zip(_TILTS, cumulants.T, strict=True):
        np.maximum(exponent, tilt * surprise - (reported.T * cumulant) @ reported, out=exponent)
    return ndtr(-np.sqrt(2 * exponent))
