"""Pairs of laboratories whose results agree far more closely than chance allows.

Only ranks are used, so units, outliers and the shape of the distribution do not matter. What
comes out is a hint for staff, not evidence: a shared instrument or calibrant looks the same.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaincc

MIN_LABS = 5
"""A parameter with fewer results says nothing about who is close to whom."""

MIN_PARAMETERS = 5
"""A pair with fewer parameters in common is not examined."""

Key = TypeVar("Key", bound=Hashable)
Matrix = NDArray[np.float64]


@dataclass(frozen=True)
class ClosePair:
    """Two laboratories, the parameters both reported, and how many of those are identical.

    `p` estimates, on the high side, the chance that any pair of an honest round is this close.
    """

    labs: tuple[str, str]
    compared: int
    identical: int
    p: float


def close_pairs(
    values: Mapping[Key, Mapping[str, Decimal]], *, alpha: float = 0.01
) -> tuple[ClosePair, ...]:
    """The pairs with p ≤ `alpha`, closest first, from each parameter's numeric results by code."""
    columns = [column for column in values.values() if _informative(column)]
    if len(columns) < MIN_PARAMETERS:
        return ()
    labs = sorted({lab for column in columns for lab in column})
    below, through = _ranks(columns, labs)
    reported = (through > 0).astype(float)
    positions = reported * ((below + through) / (2 * through.max(axis=1, keepdims=True)) - 0.5)
    weights = _weights(positions, reported)
    surprise = _surprise(below, through, weights, _crowding(positions, reported))

    compared = reported.T @ reported
    expected = (reported.T * weights) @ reported
    examined = np.triu(compared >= MIN_PARAMETERS, 1)
    first, second = np.nonzero(examined & (surprise > expected))
    chances = gammaincc(expected[first, second], surprise[first, second]) * examined.sum()
    close = chances <= alpha
    pairs = [
        ClosePair(
            labs=(labs[i], labs[j]),
            compared=int(compared[i, j]),
            identical=int(np.sum((through[:, i] == through[:, j]) & (through[:, i] > 0))),
            p=float(p),
        )
        for i, j, p in zip(first[close], second[close], chances[close], strict=True)
    ]
    return tuple(sorted(pairs, key=lambda pair: (pair.p, pair.labs)))


def _informative(column: Mapping[str, Decimal]) -> bool:
    return len(column) >= MIN_LABS and len(set(column.values())) > 1


def _ranks(columns: list[Mapping[str, Decimal]], labs: list[str]) -> tuple[Matrix, Matrix]:
    """By parameter and laboratory, how many results are lower and how many are not higher.

    Both are 0 where nothing was reported. Rows are sorted, so sums ignore the input's order.
    """
    rows = []
    for column in columns:
        ordered = sorted(column.values())
        rows.append(
            [
                (bisect_left(ordered, column[lab]), bisect_right(ordered, column[lab]))
                if lab in column
                else (0, 0)
                for lab in labs
            ]
        )
    ranks = np.array(sorted(rows), dtype=float)
    return ranks[:, :, 0], ranks[:, :, 1]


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
    usual = (positions**2).sum() / reported.sum()
    return np.sqrt(np.clip(np.add.outer(variances, variances) / (2 * usual), 1e-12, 1))


def _surprise(below: Matrix, through: Matrix, weights: Matrix, crowding: Matrix) -> Matrix:
    """For each pair, the weighted sum of −ln(share of laboratories ranked at least as near).

    Equal results all count as near, so agreeing on a coarsely rounded figure is worth little.
    """
    total = np.zeros(crowding.shape, dtype=np.float32)
    allowance = crowding.astype(np.float32)
    for low, high, weight in zip(
        below.astype(np.float32), through.astype(np.float32), weights.tolist(), strict=True
    ):
        count = high.max()
        # A missing result spans the whole ranking, so it is near nobody.
        ties = high - low
        high = np.where(ties > 0, high, count)
        span = np.maximum.outer(high, high) - np.minimum.outer(low, low)
        near = np.maximum(2 * span - np.minimum.outer(ties, ties) - 1, 1)
        total += weight * np.log(np.maximum(allowance * (count - 1) / near, 1))
    return total.astype(float)
