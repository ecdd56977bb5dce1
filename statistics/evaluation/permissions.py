from datetime import datetime

from django.utils.translation import gettext as _

from accounts.models import User
from core.templatetags.prova import deadline
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from evaluation.models import Evaluation
from evaluation.runs.freezing import freeze
from evaluation.runs.staleness import differs
from evaluation.runs.turnout import Turnout
from schemes.models import Round, RoundKind, Stage
from schemes.permissions import advises, coordinates
from schemes.readiness import unconfirmed_statements


def can_review(user: User, round_: Round) -> bool:
    return coordinates(user, round_) or advises(user, round_)


def can_close(user: User, round_: Round, turnout: Turnout, now: datetime) -> Verdict:
    if not coordinates(user, round_):
        return DENIED
    if round_.stage != Stage.OPEN:
        return refusal(_("Only a round that is open for results can be closed."))
    if turnout.is_early(now) and turnout.missing:
        message = _(
            "Results can be sent until %(deadline)s. "
            "The round can be closed sooner only once every laboratory has submitted."
        )
        return refusal(message % {"deadline": deadline(turnout.last_deadline)})
    return ALLOWED


def can_evaluate(user: User, round_: Round) -> Verdict:
    """It also governs decisions on results, and the RdP."""
    if not coordinates(user, round_):
        return DENIED
    if round_.stage == Stage.PUBLISHED:
        return refusal(_("The scores of this round are published, and can no longer change."))
    if round_.stage != Stage.CLOSED:
        return refusal(_("The round is not at the evaluation stage."))
    if round_.kind != RoundKind.COLLABORATIVE and round_.replicates > 1:
        return refusal(_("Only a collaborative round can have replicates."))
    return ALLOWED


def is_publishable(evaluation: Evaluation | None, round_: Round) -> Verdict:
    if evaluation is None or evaluation.finished_at is None:
        return refusal(_("The round has no finished evaluation yet."))
    if round_.evaluations.filter(number__gt=evaluation.number).exists():
        return refusal(_("The round has been evaluated again since this draft. Make a new draft."))
    if unconfirmed_statements(round_):
        return refusal(_("A precision statement has changed. Confirm it in the set-up first."))
    if differs(evaluation, freeze(round_)):
        return refusal(
            _("Results, decisions or settings have changed since the evaluation. Evaluate again.")
        )
    return ALLOWED
