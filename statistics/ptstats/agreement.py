"""Pairs of laboratories whose results agree far more closely than chance allows.

Nearness is judged by ranks and quartiles, so units and outliers do not matter. What
comes out is a hint for staff, not evidence: a shared instrument or calibrant looks the same.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeVar

MIN_LABS = 5
"""A parameter with fewer results says nothing about who is close to whom."""

MIN_PARAMETERS = 5
"""A pair with fewer parameters in common is not examined."""

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class ClosePair:
    """Two laboratories, the parameters both reported, and how many of those are identical.

    `p` estimates the chance that any pair of an honest round is this close.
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
    from ptstats.closeness import unlikely_pairs  # loads NumPy and SciPy, which is slow

    pairs = []
    for one, other, p in unlikely_pairs(columns, alpha=alpha, least=MIN_PARAMETERS):
        same = [c[one] == c[other] for c in values.values() if one in c and other in c]
        pairs.append(ClosePair((one, other), compared=len(same), identical=sum(same), p=p))
    return tuple(sorted(pairs, key=lambda pair: (pair.p, pair.labs)))


def _informative(column: Mapping[str, Decimal]) -> bool:
    return len(column) >= MIN_LABS and len(set(column.values())) > 1
