"""The corrective actions that a laboratory's A signals call for, begun or not."""

from dataclasses import dataclass

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.models import Laboratory
from enrolment.models import Enrolment
from evaluation.history.selectors import ALWAYS, Period
from evaluation.models import Score
from evaluation.models.actions import CorrectiveAction
from ptstats import Signal

HAS_AN_A = Q(signal=Signal.ACTION) | Q(en_signal=Signal.ACTION)
SAME_RESULT = {"enrolment": OuterRef("enrolment"), "parameter": OuterRef("parameter")}


@dataclass(frozen=True)
class Case:
    """A result that has an A, or had one before a supplement."""

    score: Score
    """The latest with an A."""
    in_force: Score | None
    """None if a supplement took the result out."""
    record: CorrectiveAction | None

    @property
    def is_withdrawn(self) -> bool:
        return self.score != self.in_force

    @property
    def is_closed(self) -> bool:
        return self.record is not None and self.record.closed_at is not None

    @property
    def is_open(self) -> bool:
        return not self.is_closed and not self.is_withdrawn


def awaiting_action() -> QuerySet[Score]:
    """The scores of every open case, to be narrowed to one laboratory."""
    closed = CorrectiveAction.objects.filter(**SAME_RESULT, closed_at__isnull=False)
    return Score.objects.in_force().filter(HAS_AN_A, ~Exists(closed))


def cases_of(laboratory: Laboratory, period: Period = ALWAYS) -> list[Case]:
    """The latest round first."""
    return _cases(Q(enrolment__laboratory=laboratory) & period.covering("enrolment__round"))


def case_of(enrolment: Enrolment, parameter_id: int) -> Case | None:
    return next(iter(_cases(Q(enrolment=enrolment, parameter=parameter_id))), None)


def _cases(chosen: Q) -> list[Case]:
    with_an_a = (
        Score.objects.filter(chosen, HAS_AN_A)
        .select_related("enrolment__round__scheme", "parameter__item")
        .order_by("-enrolment__round__dispatch_on", "enrolment_id", "parameter", "evaluation_id")
    )
    signalled = {_key(row): row for row in with_an_a}
    current = Score.objects.in_force().filter(
        enrolment__in={row.enrolment_id for row in with_an_a},
        parameter__in={row.parameter_id for row in with_an_a},
    )
    in_force = {_key(row): row for row in current}
    written = CorrectiveAction.objects.filter(chosen).select_related("saved_by")
    records = {_key(record): record for record in written}
    return [Case(row, in_force.get(key), records.get(key)) for key, row in signalled.items()]


def _key(row: Score | CorrectiveAction) -> tuple[int, int]:
    return row.enrolment_id, row.parameter_id
