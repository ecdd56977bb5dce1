"""Putting an evaluation in force."""

from datetime import datetime

from django.db import transaction

from accounts.models import User
from core import audit
from core.verdicts import require
from evaluation.models import Evaluation, Score
from evaluation.permissions import can_evaluate, is_publishable
from evaluation.scorecard.stored import score_rows
from schemes.models import Stage
from schemes.permissions import coordinates
from schemes.services.stages import lock_round, move


@transaction.atomic
def publish_evaluation(*, evaluation: Evaluation, actor: User, at: datetime) -> None:
    """Publish the scores and the round, in the transaction that issues their report."""
    round_ = lock_round(evaluation.round_id)
    require(can_evaluate(actor, round_))
    require(is_publishable(evaluation, round_))
    _put_in_force(evaluation, actor, at)
    move(round_=round_, to=Stage.PUBLISHED, actor=actor)


@transaction.atomic
def supersede(*, evaluation: Evaluation, actor: User, at: datetime) -> None:
    """Replace the scores in force, in the transaction that issues their supplement."""
    round_ = lock_round(evaluation.round_id)
    require(coordinates(actor, round_))
    round_.evaluations.in_force().update(superseded_at=at)
    _put_in_force(evaluation, actor, at)


def _put_in_force(evaluation: Evaluation, actor: User, at: datetime) -> None:
    evaluation.published_at = at
    evaluation.save(update_fields=["published_at"])
    Score.objects.bulk_create(score_rows(evaluation), batch_size=1000)
    audit.record("evaluation.published", actor=actor, subject=evaluation, number=evaluation.number)
