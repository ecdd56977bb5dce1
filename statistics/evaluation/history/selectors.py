"""One laboratory's scores in force across rounds. They link its codes, so they are its alone."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from django.db.models import Max, Min, Q, QuerySet

from accounts.models import Laboratory
from core.charts.history import HistoryPoint
from evaluation.history.patterns import describe, worst_by_round
from evaluation.models import Score
from ptstats import Signal
from ptstats.trends import Trend, current_trends, find_trends
from schemes.models import Parameter, Round, Stage


@dataclass(frozen=True)
class Period:
    """The rounds dispatched from `since` to `until`, both included. Either end may be open."""

    since: date | None = None
    until: date | None = None

    def covering(self, round_field: str) -> Q:
        ends = {"gte": self.since, "lte": self.until}
        return Q(**{f"{round_field}__dispatch_on__{end}": day for end, day in ends.items() if day})


ALWAYS = Period()
OLDEST_FIRST = ("enrolment__round__dispatch_on", "enrolment__round_id")
YEAR = timedelta(days=364)  # between its first day and its last


@dataclass(frozen=True)
class Span:
    """When a laboratory's first and latest published rounds were dispatched."""

    first: date | None
    latest: date | None

    @classmethod
    def of(cls, laboratory: Laboratory) -> "Span":
        published = laboratory.enrolments.standing().filter(round__stage=Stage.PUBLISHED)
        day = "round__dispatch_on"
        return cls(**published.aggregate(first=Min(day), latest=Max(day)))

    @property
    def latest_year(self) -> Period:
        """It has no start if there is nothing earlier to leave out."""
        if self.first and self.latest and self.first < self.latest - YEAR:
            return Period(since=self.latest - YEAR)
        return ALWAYS


@dataclass(frozen=True)
class Tally:
    """Scored results by their worst signal, so that one with an A on both z and En counts once."""

    adequate: int = 0
    warnings: int = 0
    actions: int = 0

    @property
    def scored(self) -> int:
        return self.adequate + self.warnings + self.actions


@dataclass(frozen=True)
class Finding:
    """A trend over `rounds`. A current one includes the latest score."""

    trend: Trend
    rounds: list[Round]
    is_current: bool

    def __str__(self) -> str:
        return describe(self.trend)


@dataclass(frozen=True)
class Series:
    """The results for one catalogue parameter, scored or not, oldest first."""

    parameter: Parameter
    scores: list[Score]

    @property
    def latest(self) -> Score:
        return self.scores[-1]

    @property
    def methods(self) -> list[str]:
        return sorted({row.method for row in self.scores if row.method})

    @cached_property
    def tally(self) -> Tally:
        return tally(self.scores)

    @property
    def points(self) -> list[HistoryPoint]:
        """What `history_chart` draws."""
        return [HistoryPoint(str(row.enrolment.round), row.score) for row in self.scores]

    @cached_property
    def findings(self) -> list[Finding]:
        worst = worst_by_round((row.enrolment.round, row.score) for row in self.scores)
        rounds = list(worst)
        return [
            Finding(trend, rounds[trend.start : trend.stop], trend.stop == len(rounds))
            for trend in find_trends(list(worst.values()))
        ]

    @property
    def current_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_current]


def scores_of(laboratory: Laboratory, period: Period = ALWAYS) -> QuerySet[Score]:
    """Oldest first, each with its round and its catalogue parameter, in one query."""
    return (
        Score.objects.in_force()
        .filter(period.covering("enrolment__round"), enrolment__laboratory=laboratory)
        .select_related(
            "enrolment__round__scheme", "parameter__item", "parameter__origin__material__scheme"
        )
        .order_by(*OLDEST_FIRST, "parameter")
    )


def by_parameter(scores: Iterable[Score]) -> dict[int, Series]:
    """The rows of `scores_of` by `RoundParameter.origin_id`, in the catalogue's order."""
    rows = defaultdict(list)
    for score in scores:
        rows[score.parameter.origin].append(score)
    ordered = sorted(rows, key=lambda origin: (origin.material_id, origin.position, origin.pk))
    return {origin.pk: Series(origin, rows[origin]) for origin in ordered}


def current_patterns(laboratory: Laboratory, until: date | None) -> dict[int, list[str]]:
    """By catalogue parameter, the patterns that reach its last score, however long ago they began.

    This reads every year's scores, so it takes three plain columns and makes no model instance.
    """
    scores = defaultdict(list)
    rows = scores_of(laboratory, Period(until=until)).order_by(*OLDEST_FIRST)
    for origin, round_, score in rows.values_list("parameter__origin", "enrolment__round", "score"):
        scores[origin].append((round_, score))
    return {
        origin: [describe(trend) for trend in current_trends(list(worst_by_round(pairs).values()))]
        for origin, pairs in scores.items()
    }


def history_of(laboratory: Laboratory, period: Period = ALWAYS) -> dict[int, Series]:
    return by_parameter(scores_of(laboratory, period))


def tally(scores: Iterable[Score]) -> Tally:
    signals = Counter(
        row.worst_signal for row in scores if row.score is not None or row.en is not None
    )
    warnings, actions = signals[Signal.WARNING], signals[Signal.ACTION]
    return Tally(signals.total() - warnings - actions, warnings, actions)


def round_context(rows: list[Score]) -> dict[str, object]:
    """What a laboratory's page and its individual report say of its scores in one round."""
    signalled = [row for row in rows if row.worst_signal]
    return {
        "rows": rows,
        "tally": tally(rows),
        "signals": sorted(signalled, key=lambda row: row.worst_signal != Signal.ACTION),
        "has_en": any(row.en is not None for row in rows),
    }


def method_tally(laboratory: Laboratory, method: str, period: Period = ALWAYS) -> Tally:
    """Over every parameter that the laboratory tested by the method with that designation."""
    return tally(scores_of(laboratory, period).filter(method=method))
