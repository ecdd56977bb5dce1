"""The coordinator's decisions on single results. They count from the next evaluation."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput
from core.verdicts import ALLOWED, Verdict, refusal, require
from evaluation.models import Decision, Evaluation
from evaluation.permissions import can_evaluate
from evaluation.runs.freezing import StandingDecisions, code_of, current_results
from evaluation.scorecard.stored import scorecard_of
from ptstats import Status
from results.models import Result
from schemes.models import Round
from schemes.services.stages import lock_round


@transaction.atomic
def decide(*, result: Result, kind: Decision.Kind, reason: str, actor: User) -> Decision:
    """Mark a blunder, keep a value that the outlier test flags, or release a remark.

    In a collaborative round, a blunder on any replicate excludes its whole cell.
    """
    round_ = lock_round(result.parameter.round_id)
    require(can_evaluate(actor, round_))
    require(is_decidable(result, kind, round_))
    if not reason.strip():
        raise BadInput(_("Give a reason for the decision."))
    decision = Decision.objects.create(
        result=result, kind=kind, reason=reason.strip(), made_by=actor
    )
    # The reason stays on the decision: it may quote a result, which the audit trail must not.
    audit.record("decision.made", actor=actor, subject=decision, kind=kind)
    return decision


@transaction.atomic
def withdraw_decision(*, decision: Decision, actor: User) -> None:
    require(can_evaluate(actor, lock_round(decision.round_id)))
    standing = Decision.objects.standing().filter(pk=decision.pk)
    if standing.update(withdrawn_by=actor, withdrawn_at=timezone.now()):
        audit.record("decision.withdrawn", actor=actor, subject=decision, kind=decision.kind)


def is_decidable(result: Result, kind: Decision.Kind, round_: Round) -> Verdict:
    if not current_results(round_).filter(pk=result.pk).exists():
        return refusal(_("This result has been replaced or withdrawn, and no longer counts."))
    made = StandingDecisions(round_, only=[result.parameter_id]).on(result).keys()
    if kind == Decision.Kind.RELEASE:
        if not result.remark or (result.value is None and not result.censored):
            return refusal(_("Only a remark that goes with a result can be released."))
        return refusal(_("This remark is already released.")) if kind in made else ALLOWED
    if result.value is None:
        return refusal(_("This result has no value, so it is already out of the statistics."))
    if made - {Decision.Kind.RELEASE}:
        return refusal(_("There is already a decision on this value. Withdraw it first."))
    if kind == Decision.Kind.KEEP and not _is_flagged(result, round_):
        return refusal(
            _("Only a value that the latest evaluation flags as an outlier can be kept.")
        )
    return ALLOWED


def _is_flagged(result: Result, round_: Round) -> bool:
    evaluation = Evaluation.objects.latest_of(round_)
    if evaluation is None or evaluation.finished_at is None:
        return False
    key, judged = result.parameter.full_key, (code_of(result), result.value)
    return any(
        (row.lab, row.value) == judged and (row.status == Status.OUTLIER or row.kept)
        for card in scorecard_of(evaluation, only=[key]).parameters
        for row in card.outcome.results
    )
