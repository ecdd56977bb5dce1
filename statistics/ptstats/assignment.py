"""The assigned value that a group of results agrees on (ISO 13528, 7.7)."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import assert_never

from ptstats.esd import default_max_outliers, generalized_esd
from ptstats.inputs import Result, Settings
from ptstats.moments import Moments, median
from ptstats.outcomes import EsdStep
from ptstats.robust import algorithm_a
from ptstats.rules import RuleSet

MIN_RESULTS = 8
"""A consensus needs this many results."""
MIN_REMAINING = 3
"""Under `gesd`, this many must be left once blunders and outliers are set aside."""


@dataclass(frozen=True, slots=True)
class Reference:
    """x_pt and u(x_pt), and the results' standard deviation where they formed it."""

    x_pt: Fraction
    u: float
    sd: float | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Assignment:
    """How a group came by its reference, which is None with too few results."""

    reference: Reference | None = None
    used: frozenset[str] = frozenset()
    outliers: frozenset[str] = frozenset()
    kept: frozenset[str] = frozenset()
    max_outliers: int | None = None
    steps: tuple[EsdStep, ...] = ()
    borrowed_from: str | None = None


def assign(members: Sequence[Result], settings: Settings) -> Assignment:
    """The consensus of `members`. Raises ValueError under rules that have none."""
    match settings.rules:
        case RuleSet.GESD:
            return _gesd(members, settings)
        case RuleSet.ROBUST:
            return _robust(members)
        case RuleSet.CERTIFIED:
            raise ValueError("certified values need no consensus")
    assert_never(settings.rules)


def _gesd(members: Sequence[Result], settings: Settings) -> Assignment:
    """The mean and s of what the ESD test leaves, with u(x_pt) = s / √p."""
    if sum(result.value is not None for result in members) < MIN_RESULTS:
        return Assignment()
    values = {r.lab: r.value for r in members if r.value is not None and not r.blunder}
    m = settings.max_outliers
    if m is None:
        m = default_max_outliers(len(values))
    steps = generalized_esd(values, alpha=settings.alpha, max_outliers=m)
    flagged = frozenset(step.lab for step in steps if step.outlier)
    kept = flagged & {result.lab for result in members if result.keep}
    outliers = flagged - kept
    used = frozenset(values) - outliers
    reference = None
    if len(used) >= MIN_REMAINING:
        rest = Moments.of(values[lab] for lab in used)
        reference = Reference(rest.mean, rest.sd / math.sqrt(rest.n), rest.sd)
    return Assignment(
        reference=reference,
        used=used if reference else frozenset(),
        outliers=outliers,
        kept=kept,
        max_outliers=m,
        steps=steps,
    )


def _robust(members: Sequence[Result]) -> Assignment:
    """x* and s* by Algorithm A, with u(x_pt) = 1.25 s* / √p (7.7.3)."""
    values = {r.lab: r.value for r in members if r.value is not None and not r.blunder}
    if len(values) < MIN_RESULTS:
        return Assignment()
    centre = median(values.values())
    estimate = algorithm_a(float(Fraction(value) - centre) for value in values.values())
    u = 1.25 * estimate.sd / math.sqrt(len(values))
    x_pt = _settled(values.values(), centre + Fraction(estimate.mean), estimate.sd)
    return Assignment(reference=Reference(x_pt, u, estimate.sd), used=frozenset(values))


def _settled(values: Collection[Decimal], mean: Fraction, sd: float) -> Fraction:
    """x* without the iteration's residue, which could tip a half, a branch or an x* of 0.

    With as many values clipped above as below, x* tends to the exact mean of the others.
    """
    ordered, reach = sorted(values), Fraction(1.5 * sd)
    low, high = bisect_left(ordered, mean - reach), bisect_right(ordered, mean + reach)
    return Moments.of(ordered[low:high]).mean if low + high == len(ordered) and sd else mean
