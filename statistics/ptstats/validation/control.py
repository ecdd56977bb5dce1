"""A Shewhart chart of a control sample."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from ptstats.moments import Moments
from ptstats.outcomes import Signal
from ptstats.scores import exceeds

MIN_FOR_OWN_LIMITS = 11
"""No value lies over (n − 1)/√n standard deviations from its mean, which first passes 3 here."""


@dataclass(frozen=True, slots=True)
class Control:
    centre: float | None
    s: float | None
    signals: tuple[Signal, ...] = ()
    """For each value: a warning beyond 2 s and an action beyond 3 s. Empty without limits."""
    passed: bool | None = None

    def places(self, signal: Signal) -> list[int]:
        """Which values have the signal, counting from 1."""
        return [place for place, one in enumerate(self.signals, 1) if one == signal]


def assess_control(
    values: Sequence[Decimal], *, centre: Decimal | None = None, s: Decimal | None = None
) -> Control:
    """It passes if no value is beyond 3 s. The values supply whichever figure is not given."""
    sums = Moments.of(values)
    middle = centre if centre is not None else sums.total / sums.n if values else None
    spread = float(s) if s is not None else sums.sd if sums.n > 1 else None
    if middle is None or spread is None or spread <= 0:
        return Control(None if middle is None else float(middle), spread)
    signals = tuple(_signal(float(abs(Fraction(x) - Fraction(middle))) / spread) for x in values)
    # A lone value is its own mean, so without a given centre it could not fail.
    fewest = 1 if centre is not None else 2 if s is not None else MIN_FOR_OWN_LIMITS
    passed = Signal.ACTION not in signals if sums.n >= fewest else None
    return Control(float(middle), spread, signals, passed)


def _signal(distance: float) -> Signal:
    if exceeds(distance, 3):
        return Signal.ACTION
    return Signal.WARNING if exceeds(distance, 2) else Signal.ADEQUATE
