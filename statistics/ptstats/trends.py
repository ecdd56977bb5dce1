"""Patterns in one laboratory's successive z or z′ scores, which no single round shows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from itertools import groupby, pairwise, takewhile

from ptstats.outcomes import Signal
from ptstats.scores import z_signal

WARNINGS_LENGTH = 2
RUN_LENGTH = 6
DRIFT_LENGTH = 5
DRIFT_SPAN = Decimal(1)


class Pattern(StrEnum):
    WARNINGS = "warnings"
    """Two or more scores in a row beyond ±2, on either side."""
    RUN = "run"
    """Six or more scores in a row on one side of zero. A zero ends a run."""
    DRIFT = "drift"
    """Five or more scores that rise, or fall, at every step, and by 1 or more in all."""


@dataclass(frozen=True, slots=True)
class Trend:
    """`scores[start:stop]` show the pattern. `direction` is 1 for up, −1 for down, 0 for both."""

    pattern: Pattern
    start: int
    stop: int
    direction: int


def find_trends(scores: Sequence[Decimal]) -> list[Trend]:
    """Each pattern at its full length, in rounded scores that are given oldest first."""
    found = []
    for is_beyond, start, stop in _stretches([z_signal(x) != Signal.ADEQUATE for x in scores]):
        if is_beyond and stop - start >= WARNINGS_LENGTH:
            sides = {_sign(x) for x in scores[start:stop]}
            found.append(Trend(Pattern.WARNINGS, start, stop, sum(sides)))
    for side, start, stop in _stretches([_sign(x) for x in scores]):
        if side and stop - start >= RUN_LENGTH:
            found.append(Trend(Pattern.RUN, start, stop, side))
    for way, first, last in _stretches([_sign(b - a) for a, b in pairwise(scores)]):
        if last + 1 - first >= DRIFT_LENGTH and abs(scores[last] - scores[first]) >= DRIFT_SPAN:
            found.append(Trend(Pattern.DRIFT, first, last + 1, way))
    return found


def current_trends(scores: Sequence[Decimal]) -> list[Trend]:
    """Those of `find_trends` that reach the last score. It looks only as far back as they do."""
    back = scores[::-1]
    reach = max(
        len(list(takewhile(lambda x: z_signal(x) != Signal.ADEQUATE, back))),
        _first_length(_sign(x) for x in back),
        _first_length(_sign(a - b) for a, b in pairwise(back)) + 1,
    )
    skipped = max(0, len(scores) - reach)
    return [
        replace(trend, start=skipped + trend.start, stop=len(scores))
        for trend in find_trends(scores[skipped:])
        if skipped + trend.stop == len(scores)
    ]


def _first_length(marks: Iterable[object]) -> int:
    return next((len(list(equals)) for _mark, equals in groupby(marks)), 0)


def _sign(x: Decimal) -> int:
    return (x > 0) - (x < 0)


def _stretches(marks: Sequence[int]) -> Iterator[tuple[int, int, int]]:
    """The mark, start and stop of each stretch of equal marks."""
    start = 0
    for mark, equals in groupby(marks):
        stop = start + len(list(equals))
        yield mark, start, stop
        start = stop
