"""Precision, limits, recovery and agreement, each against its criterion."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ptstats.inputs import LIMIT_FACTOR
from ptstats.statements import Statement
from ptstats.validation.significance import Replicates, at_most

R_FACTOR = LIMIT_FACTOR
LOD_FACTOR = 3


@dataclass(frozen=True, slots=True)
class Repeatability:
    replicates: Replicates
    r: float | None
    r_standard: float | None
    passed: bool | None


def assess_repeatability(values: Iterable[Decimal], standard: Statement | None) -> Repeatability:
    """r = 2.8 s against the standard's r at the mean. Identical values cannot be judged."""
    found = Replicates.of(values)
    r = None if found.s is None else R_FACTOR * found.s
    limit = standard.at(found.mean) if standard and found.mean is not None else None
    return Repeatability(found, r, limit, at_most(r or None, limit))


@dataclass(frozen=True, slots=True)
class Reproducibility:
    difference: float
    reproducibility: float | None
    passed: bool | None


def assess_reproducibility(
    result: Decimal, mean: Decimal, standard: Statement | None
) -> Reproducibility:
    """A result's distance from a round's mean, against the standard's R at that mean."""
    difference = float(result - mean)
    limit = standard.at(float(mean)) if standard else None
    return Reproducibility(difference, limit, at_most(abs(difference), limit))


@dataclass(frozen=True, slots=True)
class DetectionLimits:
    blanks: Replicates
    s0: float | None
    lod: float | None
    loq: float | None


def detection_limits(
    values: Iterable[Decimal],
    *,
    n_avg: int,
    loq_factor: Decimal,
    lod_at_signal_to_noise: Decimal | None = None,
) -> DetectionLimits:
    """LOD = mean + 3 s₀ and LOQ = mean + factor × s₀, with s₀ = s / √n_avg.

    A level read at a signal-to-noise ratio of 3 replaces the LOD. Identical blanks give no limit.
    """
    blanks = Replicates.of(values)
    s0 = blanks.s / math.sqrt(n_avg) if blanks.s is not None and n_avg > 0 else None
    lod = loq = None
    if s0 and blanks.mean is not None:
        lod, loq = blanks.mean + LOD_FACTOR * s0, blanks.mean + float(loq_factor) * s0
    if lod_at_signal_to_noise is not None:
        lod = float(lod_at_signal_to_noise)
    return DetectionLimits(blanks, s0, lod, loq)


@dataclass(frozen=True, slots=True)
class Recovered:
    percent: float | None
    passed: bool | None


def assess_recovery(
    *, added: Decimal, found: Decimal, native: Decimal, low: Decimal, high: Decimal
) -> Recovered:
    """The share of a spike that was found, against limits in per cent, which are included."""
    if added <= 0:
        return Recovered(None, None)
    percent = 100 * (Fraction(found) - Fraction(native)) / Fraction(added)
    return Recovered(float(percent), Fraction(low) <= percent <= Fraction(high))


def repeats_agree(results: Sequence[str]) -> bool | None:
    """Whether two or more qualitative results are the same, letter case and spacing aside."""
    if len(results) < 2:
        return None
    return len({"".join(result.casefold().split()) for result in results}) == 1
