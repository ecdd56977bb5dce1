"""Sending out the material, which opens the round for results."""

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import ALLOWED, Verdict, refusal, require
from enrolment.services.conduct import can_conduct_round, tell
from schemes.instructions import is_outdated
from schemes.models import Round, Stage
from schemes.permissions import BEFORE_DISPATCH
from schemes.services.stages import lock_round, move


def can_dispatch_round(user: User, round_: Round) -> Verdict:
    if not (verdict := can_conduct_round(user, round_)):
        return verdict
    if round_.stage not in BEFORE_DISPATCH:
        return refusal(_("The material has already been dispatched."))
    if round_.stage != Stage.ENROLLED or not round_.enrolments.active().exists():
        return refusal(_("The laboratories must be enrolled before dispatch."))
    if round_.deadline <= timezone.now():
        return refusal(_("The deadline for results has passed. Change the dates first."))
    if not (latest := round_.instructions.first()):
        return refusal(_("The coordinator must issue the ISTRU before dispatch."))
    if is_outdated(latest, round_):
        return refusal(
            _(
                "The round has changed since its ISTRU was issued. "
                "The coordinator must issue a revision before dispatch."
            )
        )
    return ALLOWED


@transaction.atomic
def dispatch_round(*, round_: Round, actor: User) -> Round:
    """Record the dispatch, open the grid and send each participant the ISTRU."""
    round_ = lock_round(round_.pk)
    require(can_dispatch_round(actor, round_))
    istru = round_.instructions.prefetch_related("documents")[0]
    move(round_=round_, to=Stage.OPEN, actor=actor, revision=istru.revision)
    for enrolment in round_.enrolments.active().prefetch_related("laboratory__users"):
        tell(enrolment, "enrolment/dispatched", enclosing=istru)
    return round_
