"""Exact means and standard deviations.

Reported values are decimals, so their sums can be exact. Ties, a spread of zero and a mean
on the edge of a statement's branch are then decided by the data, not by the order of the rows.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction


@dataclass(frozen=True, slots=True)
class Moments:
    n: int
    total: Fraction
    squares: Fraction

    @classmethod
    def of(cls, values: Iterable[Decimal]) -> "Moments":
        ratios = [value.as_integer_ratio() for value in values]
        scale = math.lcm(*(denominator for _, denominator in ratios))
        whole = [numerator * (scale // denominator) for numerator, denominator in ratios]
        squares = sum(x * x for x in whole)
        return cls(len(whole), Fraction(sum(whole), scale), Fraction(squares, scale * scale))

    def without(self, value: Decimal) -> "Moments":
        x = Fraction(value)
        return Moments(self.n - 1, self.total - x, self.squares - x * x)

    @property
    def mean(self) -> Fraction:
        return self.total / self.n

    @property
    def sd(self) -> float:
        """With n − 1 degrees of freedom, so it needs two values."""
        return math.sqrt((self.squares - self.total * self.mean) / (self.n - 1))


def median(values: Iterable[Decimal]) -> Fraction:
    ordered = sorted(values)
    middle = len(ordered) // 2
    return (Fraction(ordered[middle]) + Fraction(ordered[-middle - 1])) / 2
