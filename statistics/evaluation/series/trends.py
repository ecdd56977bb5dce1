"""Groups followed across rounds: their reproducibility, and their bias against another."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from scipy.special import stdtrit

from evaluation.series.groups import By, Group


@dataclass(frozen=True)
class Occasion:
    """One round's test of the parameter."""

    label: str
    held_on: date
    is_imported: bool
    groups: Sequence[Group]


@dataclass(frozen=True)
class Track:
    """One group in each round that has it, oldest first."""

    name: str
    points: list[tuple[Occasion, Group]]

    @property
    def results(self) -> int:
        return sum(group.n for _, group in self.points)

    @property
    def ratios(self) -> list[tuple[float, int]]:
        """Observed over standard, with its degrees of freedom, wherever there is a standard."""
        return [(group.ratio, group.n - 1) for _, group in self.points if group.ratio is not None]

    @property
    def pooled_ratio(self) -> float | None:
        freedom = sum(df for _, df in self.ratios)
        if not freedom:
            return None
        return math.hypot(*(ratio * math.sqrt(df / freedom) for ratio, df in self.ratios))

    @property
    def rounds_above(self) -> int:
        return sum(round(ratio, 2) > 1 for ratio, _ in self.ratios)


@dataclass(frozen=True)
class Bias:
    """A difference of means, and its expanded uncertainty at 95 %."""

    value: float
    expanded: float

    @property
    def is_significant(self) -> bool:
        """Results that are all alike give no uncertainty to judge by."""
        return 0 < self.expanded < abs(self.value)


@dataclass(frozen=True)
class Pair:
    occasion: Occasion
    group: Group
    baseline: Group

    @cached_property
    def bias(self) -> Bias:
        return Bias(self.group.mean - self.baseline.mean, _welch([self.group, self.baseline]))


@dataclass(frozen=True)
class Contrast:
    """A group against the baseline, in each round that has both."""

    name: str
    pairs: list[Pair]

    @cached_property
    def bias(self) -> Bias:
        """The rounds' mean. Its uncertainty is from within or between rounds: the larger."""
        values, k = [pair.bias.value for pair in self.pairs], len(self.pairs)
        within = _welch([one for pair in self.pairs for one in (pair.group, pair.baseline)]) / k
        between = _t(k - 1) * statistics.stdev(values) / math.sqrt(k) if k > 1 else 0
        return Bias(statistics.fmean(values), max(within, between))


def tracks(occasions: Sequence[Occasion], by: By) -> list[Track]:
    """The most used first."""
    points = defaultdict(list)
    for occasion in occasions:
        for group in occasion.groups:
            if group.by == by:
                points[group.name].append((occasion, group))
    found = [Track(name, listed) for name, listed in points.items()]
    return sorted(found, key=lambda track: (-track.results, track.name))


def contrasts(others: Sequence[Track], baseline: Track) -> list[Contrast]:
    found = []
    for track in others:
        pairs = [
            Pair(occasion, group, base)
            for occasion, group in track.points
            for same, base in baseline.points
            if same is occasion
        ]
        if pairs and track is not baseline:
            found.append(Contrast(track.name, pairs))
    return found


def _welch(groups: Sequence[Group]) -> float:
    """The expanded uncertainty of a sum or difference of means (Welch–Satterthwaite)."""
    errors = [group.sd / math.sqrt(group.n) for group in groups]
    if not (u := math.hypot(*errors)):
        return 0
    shares = ((error / u) ** 4 / (one.n - 1) for error, one in zip(errors, groups, strict=True))
    return _t(1 / sum(shares)) * u


def _t(freedom: float) -> float:
    return float(stdtrit(freedom, 0.975))
