"""Published scores of chosen sizes, over several rounds of one catalogue parameter."""

from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone

from core.models import Job
from evaluation.models import Evaluation, Score
from schemes.models import Stage
from tests.factories import DENSITY, enrol, make_round

FIRST_DISPATCH = date(2020, 1, 15)


def put_in_force(round_):
    now = timezone.now()
    round_.evaluations.in_force().update(superseded_at=now)
    return Evaluation.objects.create(
        round=round_,
        number=round_.evaluations.count() + 1,
        inputs={},
        job=Job.objects.create(),
        requested_by=round_.coordinators.first(),
        finished_at=now,
        published_at=now,
    )


def add_score(evaluation, enrolment, z, **fields):
    """A density with x_pt = 835 and σ_pt = 0.5, or with `z=None` one that was not scored."""
    size = abs(Decimal(z or 0))
    defaults = {
        "parameter": enrolment.round.parameters.first(),
        "value": 835 + Decimal(z or 0) / 2,
        "method": "ISO 1",
        "status": "used",
        "assigned_value": 835,
        "score_type": "z",
        "score": z and Decimal(z),
        "signal": "A" if size >= 3 else "W" if size > 2 else "",
    }
    return Score.objects.create(evaluation=evaluation, enrolment=enrolment, **defaults | fields)


def add_scores(laboratory, zs, **fields):
    """One round for each score, 100 days apart. The latest is created first."""
    scores, origin = [], None
    for place, z in reversed(list(enumerate(zs))):
        day = FIRST_DISPATCH + timedelta(days=100 * place)
        round_ = make_round(
            Stage.PUBLISHED, parameters=[DENSITY], dispatch_on=day, adhesion_closes_on=day
        )
        origin = origin or round_.parameters.get().origin
        round_.parameters.update(origin=origin)
        scores.insert(0, add_score(put_in_force(round_), enrol(round_, laboratory), z, **fields))
    return scores


def amend(score, z):
    return add_score(put_in_force(score.enrolment.round), score.enrolment, z)
