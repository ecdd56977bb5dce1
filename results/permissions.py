from datetime import datetime

from django.utils.translation import gettext as _

from accounts.models import User
from accounts.permissions import acts_for
from core.templatetags.prova import deadline
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from enrolment.models import Enrolment
from schemes.models import Round, Stage
from schemes.permissions import coordinates, runs, unfinished

BEFORE_RESULTS = (Stage.DRAFT, Stage.ANNOUNCED, Stage.ENROLLED)


def can_edit_results(user: User, enrolment: Enrolment, now: datetime) -> Verdict:
    """It is the enrolment that allows it, so a lapse of membership does not end a round."""
    stage = enrolment.round.stage
    if not acts_for(user, enrolment.laboratory_id):
        return DENIED
    if stage == Stage.CANCELLED:
        return refusal(_("This round was cancelled."))
    if not enrolment.is_active:
        return refusal(_("Your laboratory no longer takes part in this round."))
    if stage in BEFORE_RESULTS:
        return refusal(_("Results can be entered once the material has been dispatched."))
    if now > enrolment.deadline:
        message = _("The deadline passed on %(deadline)s, so results can no longer be changed.")
        return refusal(message % {"deadline": deadline(enrolment.deadline)})
    if stage != Stage.OPEN:
        return refusal(_("The round is closed, so results can no longer be changed."))
    return ALLOWED


def can_extend(user: User, round_: Round) -> Verdict:
    if not coordinates(user, round_):
        return DENIED
    if round_.stage == Stage.CANCELLED:
        return refusal(_("This round was cancelled."))
    if round_.stage == Stage.PUBLISHED:
        return refusal(_("The scores are published, so the deadline can no longer be extended."))
    if round_.stage in BEFORE_RESULTS:
        return refusal(_("Results are not open yet. Change the round’s dates instead."))
    return ALLOWED


def can_see_cylinders(user: User, round_: Round) -> Verdict:
    """Certified values are the answers, so staff who also act for a participant must wait."""
    if not runs(user, round_):
        return DENIED
    if round_.traits.has_consensus:
        return refusal(_("This round is not scored against certified cylinders."))
    if round_.stage != Stage.PUBLISHED and round_.enrolments.active().of(user).exists():
        return refusal(_("You act for a participant, so you cannot see the certificates yet."))
    return ALLOWED


def can_change_cylinders(user: User, round_: Round) -> Verdict:
    return can_see_cylinders(user, round_) and unfinished(round_)


def can_draw_cylinders(user: User, round_: Round) -> Verdict:
    verdict = can_change_cylinders(user, round_)
    if verdict and round_.stage not in BEFORE_RESULTS:
        return refusal(
            _("The cylinders have been dispatched. Record which one each laboratory received.")
        )
    return verdict


def can_replace_cylinder(user: User, round_: Round) -> Verdict:
    verdict = can_change_cylinders(user, round_)
    if verdict and round_.stage == Stage.CLOSED:
        return refusal(_("The round is closed, so a replacement could no longer be tested."))
    return verdict
