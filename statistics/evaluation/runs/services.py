"""Closing a round and evaluating it."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, jobs
from core.errors import Refused
from core.models import Job
from core.verdicts import require
from evaluation.models import Evaluation
from evaluation.permissions import can_close, can_evaluate
from evaluation.runs import frozen, parts
from evaluation.runs.freezing import freeze
from evaluation.runs.staleness import differs, sources_of
from evaluation.runs.turnout import turnout
from schemes.models import Round, Stage
from schemes.services.stages import lock_round, move

EVALUATE = "evaluation.evaluate"


@transaction.atomic
def close_round(*, round_: Round, actor: User, confirm_early: bool = False) -> Evaluation | None:
    """Stop taking results and, unless the round cannot be evaluated, queue its evaluation."""
    now = timezone.now()
    round_ = lock_round(round_.pk)
    laboratories = turnout(round_)
    require(can_close(actor, round_, laboratories, now))
    early = laboratories.is_early(now)
    if early and not confirm_early:
        raise Refused(_("The deadline has not passed. Confirm that you want to close early."))
    move(round_=round_, to=Stage.CLOSED, actor=actor, early=early)
    return request_evaluation(round_=round_, actor=actor) if can_evaluate(actor, round_) else None


@transaction.atomic
def request_evaluation(*, round_: Round, actor: User) -> Evaluation:
    """Freeze the round as it is now and queue the engine.

    If nothing has changed since the latest evaluation, that one stands, and is tried again if
    its job failed.
    """
    round_ = lock_round(round_.pk)
    require(can_evaluate(actor, round_))
    # The digests come first: if the catalogue changes meanwhile, they vouch for nothing.
    sources, inputs = sources_of(round_), freeze(round_)
    latest = Evaluation.objects.latest_of(round_)
    if latest and not differs(latest, inputs):
        if latest.job.state == latest.job.State.FAILED:
            jobs.retry(latest.job)
            audit.record("evaluation.retried", actor=actor, subject=latest)
        return latest
    return add_evaluation(round_, inputs, jobs.queue(EVALUATE), actor, sources)


def add_evaluation(
    round_: Round,
    inputs: frozen.RoundInputs,
    job: Job,
    actor: User,
    sources: dict[str, str] | None = None,
) -> Evaluation:
    """The round's next evaluation, which `job` is to finish. The caller holds the round's lock."""
    last = round_.evaluations.values_list("number", flat=True).first()
    evaluation = Evaluation.objects.create(
        round=round_,
        number=(last or 0) + 1,
        inputs=frozen.dump(inputs),
        sources=sources,
        job=job,
        requested_by=actor,
    )
    audit.record("evaluation.requested", actor=actor, subject=evaluation, number=evaluation.number)
    return evaluation


@transaction.atomic
def store_outcomes(*, evaluation: Evaluation, outcomes: frozen.RoundOutcomes) -> None:
    """Outcomes are written once, however often the job runs."""
    if Evaluation.objects.filter(pk=evaluation.pk, finished_at=None).update(
        outcomes=frozen.dump(outcomes),
        engine_version=outcomes.engine_version,
        finished_at=timezone.now(),
    ):
        parts.store(evaluation, evaluation.frozen_inputs, outcomes)
        audit.record("evaluation.finished", actor=None, subject=evaluation)
