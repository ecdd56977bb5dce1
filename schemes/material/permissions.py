"""Who may see and record the evidence on a material, and when."""

from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import ALLOWED, Verdict, refusal
from schemes.material.status import Attempt, ItemStatus
from schemes.models import Round, Stage
from schemes.permissions import advises, can_correct_round, coordinates


def can_see_figures(user: User, round_: Round) -> bool:
    """A measured level hints at the assigned value."""
    return coordinates(user, round_) or advises(user, round_)


def can_measure_homogeneity(user: User, status: ItemStatus) -> Verdict:
    applies = status.round.traits.has_consensus
    reason = _("Individually certified cylinders need no homogeneity check.")
    return _provided(user, status, applies, reason)


def can_measure_stability(user: User, status: ItemStatus) -> Verdict:
    reason = _("Stability is judged against the homogeneity measurements. Enter those first.")
    return _provided(user, status, bool(status.attempts), reason)


def can_declare_stability(user: User, status: ItemStatus) -> Verdict:
    is_measured = any(attempt.shift for attempt in status.attempts)
    reason = _("Stability has been measured, and a declaration cannot replace measurements.")
    return _provided(user, status, not is_measured, reason)


def can_accept(user: User, status: ItemStatus, attempt: Attempt | None) -> Verdict:
    reason = _(
        "Only the latest check can be accepted, when it fails the basic criterion "
        "and meets the extended one."
    )
    return _provided(user, status, attempt is not None and attempt.is_acceptable, reason)


def can_defer(user: User, status: ItemStatus) -> Verdict:
    is_open = not (status.attempts or status.judgement)
    reason = _(
        "Homogeneity can be left for afterwards only under the robust rules, "
        "and while nothing about it is on record."
    )
    return _provided(user, status, is_open and status.round.traits.sigma_from_spread, reason)


def can_judge(user: User, status: ItemStatus) -> Verdict:
    is_due = status.judgement is not None and status.round.stage == Stage.CLOSED
    reason = _("Homogeneity that was left for afterwards is judged once the round is closed.")
    return _provided(user, status, is_due, reason)


def _provided(user: User, status: ItemStatus, condition: bool, reason: str) -> Verdict:
    if not (verdict := can_correct_round(user, status.round)):
        return verdict
    return ALLOWED if condition else refusal(reason)
