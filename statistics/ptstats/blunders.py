"""Results that a common slip would explain. These are hints: they change no score."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import permutations

from ptstats import moments
from ptstats.outcomes import Outcome, Status

FAR = 4
"""A suspect lies more than this many standard deviations from what was expected."""
NEAR = 3
"""Once the slip is undone, it lies within this many."""
MIN_FOR_MEDIAN = 5
POWERS = (1, 2, 3, -1, -2, -3)


class Slip(StrEnum):
    TOO_LARGE = "too_large"
    TOO_SMALL = "too_small"
    SIGN = "sign"
    SWAPPED = "swapped"


@dataclass(frozen=True, slots=True, kw_only=True)
class LikelyBlunder:
    material: str
    lab: str
    value: Decimal
    slip: Slip
    intended: Decimal
    """The value with the slip undone."""
    factor: int | None = None
    swapped_with: str | None = None


@dataclass(frozen=True, slots=True)
class _Reading:
    value: Decimal
    centre: float
    sd: float
    is_marked: bool

    def distance(self, value: Decimal) -> float:
        return abs(float(value) - self.centre) / self.sd

    @property
    def is_far(self) -> bool:
        return self.distance(self.value) > FAR


def likely_blunders(materials: Mapping[str, Sequence[Outcome]]) -> tuple[LikelyBlunder, ...]:
    """The suspects among one quantity's outcomes, by material. Marked blunders are left out.

    A suspect is far from its group's median, or from its own assigned value where it belongs
    to no consensus, and comes near when multiplied by a power of ten, given the other sign, or
    exchanged with the laboratory's equally far result for another material.
    """
    readings = {
        material: {lab: reading for outcome in groups for lab, reading in _readings(outcome)}
        for material, groups in materials.items()
    }
    found = {
        (material, lab): suspect
        for material, by_lab in readings.items()
        for lab, reading in by_lab.items()
        if reading.is_far and (suspect := _mistyped(material, lab, reading))
    }
    for material, other in permutations(sorted(readings), 2):
        for lab in readings[material].keys() & readings[other].keys():
            here, there = readings[material][lab], readings[other][lab]
            fit = max(here.distance(there.value), there.distance(here.value))
            if here.is_far and there.is_far and fit <= NEAR:
                found[material, lab] = LikelyBlunder(
                    material=material,
                    lab=lab,
                    value=here.value,
                    slip=Slip.SWAPPED,
                    intended=there.value,
                    swapped_with=other,
                )
    return tuple(found[m, lab] for m, lab in sorted(found) if not readings[m][lab].is_marked)


def consensus_values(outcome: Outcome) -> list[Decimal]:
    """The values offered to the consensus: those used, and the outliers."""
    inside = (Status.USED, Status.OUTLIER)
    return [row.value for row in outcome.results if row.value is not None and row.status in inside]


def _readings(outcome: Outcome) -> Iterator[tuple[str, _Reading]]:
    """The median stands in for x_pt, which the very errors looked for may have dragged away."""
    values = consensus_values(outcome)
    median, spread = None, 0.0
    is_certified = outcome.assigned_value is None and any(
        row.assigned_value is not None for row in outcome.results
    )
    if len(values) >= MIN_FOR_MEDIAN and not is_certified:
        median = float(moments.median(values))
        deviations = (Decimal(abs(float(value) - median)) for value in values)
        spread = 1.483 * float(moments.median(deviations))
    for row in outcome.results:
        centre = row.assigned_value if median is None else median
        if row.value is None or centre is None:
            continue
        sd = math.hypot(row.sigma_pt or 0, row.u or 0)
        if median is not None:
            is_dragged = abs((row.assigned_value or 0) - median) > NEAR * spread > 0
            sd = spread if is_dragged else max(spread, row.sigma_pt or 0)
        if sd > 0:
            yield row.lab, _Reading(row.value, centre, sd, row.status == Status.BLUNDER)


def _mistyped(material: str, lab: str, reading: _Reading) -> LikelyBlunder | None:
    value = reading.value
    options: list[tuple[Decimal, Slip, int | None]] = [(-value, Slip.SIGN, None)]
    # Where zero is itself a plausible result, any large value fits once divided enough.
    if reading.distance(Decimal(0)) > NEAR:
        options += [
            (
                value.scaleb(-power),
                Slip.TOO_LARGE if power > 0 else Slip.TOO_SMALL,
                10 ** abs(power),
            )
            for power in POWERS
        ]
    intended, slip, factor = min(options, key=lambda option: reading.distance(option[0]))
    if reading.distance(intended) > NEAR:
        return None
    return LikelyBlunder(
        material=material, lab=lab, value=value, slip=slip, intended=intended, factor=factor
    )
