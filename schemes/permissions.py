"""Who may do what to a round's set-up, and at which stage."""

from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import ALLOWED, DENIED, Verdict, refusal
from schemes.models import Round, Stage

BEFORE_DISPATCH = (Stage.DRAFT, Stage.ANNOUNCED, Stage.ENROLLED)


def coordinates(user: User, round_: Round) -> bool:
    return user.is_coordinator and round_.coordinators.filter(pk=user.pk).exists()


def advises(user: User, round_: Round) -> bool:
    return user.is_expert and round_.experts.filter(pk=user.pk).exists()


def runs(user: User, round_: Round) -> bool:
    """The secretariat and the round's coordinators share its logistics."""
    return user.is_secretariat or coordinates(user, round_)


def staffs(user: User, round_: Round) -> bool:
    return runs(user, round_) or advises(user, round_)


def unfinished(round_: Round) -> Verdict:
    if round_.stage == Stage.PUBLISHED:
        return refusal(_("The round is published, so it can no longer be changed."))
    if round_.stage == Stage.CANCELLED:
        return refusal(_("The round is cancelled, so it can no longer be changed."))
    return ALLOWED


def can_create_round(user: User) -> Verdict:
    return ALLOWED if user.is_coordinator else DENIED


def can_copy_round(user: User, source: Round) -> Verdict:
    is_public = Round.objects.public().filter(pk=source.pk).exists()
    return can_create_round(user) if is_public or staffs(user, source) else DENIED


def can_correct_round(user: User, round_: Round) -> Verdict:
    """People, notes, statements and consensus modes can be corrected until publication."""
    return unfinished(round_) if coordinates(user, round_) else DENIED


def can_edit_draft(user: User, round_: Round) -> Verdict:
    verdict = can_correct_round(user, round_)
    if verdict and round_.stage != Stage.DRAFT:
        return refusal(_("The round has been announced, so its rules and settings are fixed."))
    return verdict


def can_change_rows(user: User, round_: Round) -> Verdict:
    """From dispatch on, a laboratory may have typed a result against any row."""
    verdict = can_correct_round(user, round_)
    if verdict and round_.stage not in BEFORE_DISPATCH:
        return refusal(_("The material has been dispatched, so the rows of the grid are fixed."))
    return verdict
