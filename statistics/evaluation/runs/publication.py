"""Putting an evaluation in force."""

from collections.abc import Iterator
from datetime import datetime

from django.db import transaction

from accounts.models import User
from core import audit
from core.verdicts import require
from evaluation.models import Evaluation, Score
from evaluation.permissions import can_evaluate, is_publishable
from evaluation.runs import frozen
from schemes.models import Round, Stage
from schemes.permissions import coordinates
from schemes.services.stages import lock_round, move


@transaction.atomic
def publish_evaluation(*, evaluation: Evaluation, actor: User, at: datetime) -> None:
    """Publish the scores and the round, in the transaction that issues their report."""
    round_ = lock_round(evaluation.round_id)
    require(can_evaluate(actor, round_))
    require(is_publishable(evaluation, round_))
    _put_in_force(evaluation, round_, actor, at)
    move(round_=round_, to=Stage.PUBLISHED, actor=actor)


@transaction.atomic
def supersede(*, evaluation: Evaluation, actor: User, at: datetime) -> None:
    """Replace the scores in force, in the transaction that issues their supplement."""
    round_ = lock_round(evaluation.round_id)
    require(coordinates(actor, round_))
    round_.evaluations.in_force().update(superseded_at=at)
    _put_in_force(evaluation, round_, actor, at)


def _put_in_force(evaluation: Evaluation, round_: Round, actor: User, at: datetime) -> None:
    evaluation.published_at = at
    evaluation.save(update_fields=["published_at"])
    Score.objects.bulk_create(score_rows(evaluation, round_), batch_size=1000)
    audit.record("evaluation.published", actor=actor, subject=evaluation, number=evaluation.number)


def score_rows(evaluation: Evaluation, round_: Round) -> Iterator[Score]:
    enrolments = dict(round_.enrolments.values_list("code", "pk"))
    parameters = {row.full_key: row.pk for row in round_.parameters.select_related("item")}
    for parameter, outcome in frozen.entries(evaluation.frozen_inputs, evaluation.frozen_outcomes):
        bounds = {result.lab: result.censored_text for result in parameter.results}
        # A consensus that scored nobody is no assigned value, and the RdP does not print it.
        is_withheld = not outcome.evaluated and outcome.assigned_value is not None
        for row in outcome.results:
            yield Score(
                evaluation=evaluation,
                enrolment_id=enrolments[row.lab],
                parameter_id=parameters[parameter.key],
                value=row.value,
                censored_text=bounds[row.lab],
                method=row.method,
                status=row.status,
                assigned_value=None if is_withheld else row.assigned_value,
                u=None if is_withheld else row.u,
                sigma_pt=row.sigma_pt,
                score_type=row.score_type or "",
                score=row.score,
                signal=row.signal or "",
                en=row.en,
                en_signal=row.en_signal or "",
                reason=row.reason or "",
            )
