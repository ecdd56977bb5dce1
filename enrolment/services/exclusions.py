"""Excluding a laboratory from a round for collusion or falsification, and reversing that."""

import re

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput, Refused
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from enrolment.models import Enrolment, Exclusion
from enrolment.services.announced import tell
from schemes.models import Round, Stage
from schemes.permissions import BEFORE_DISPATCH, advises, coordinates
from schemes.services.stages import lock_round


def can_exclude(user: User, round_: Round) -> Verdict:
    """The same holds for reversing an exclusion. Publication does not end either."""
    if not coordinates(user, round_):
        return DENIED
    if round_.stage == Stage.CANCELLED:
        return refusal(_("This round has been cancelled."))
    if round_.stage in BEFORE_DISPATCH:
        return refusal(_("A laboratory can be excluded only once the material is dispatched."))
    return ALLOWED


def can_read_evidence(user: User, round_: Round) -> bool:
    """It may hold results, which the secretariat does not see before publication."""
    if coordinates(user, round_) or advises(user, round_):
        return True
    return user.is_secretariat and round_.stage == Stage.PUBLISHED


@transaction.atomic
def exclude_laboratory(
    *, round_: Round, actor: User, code: str, ground: str, evidence: str, notice: str = ""
) -> Exclusion:
    """Its results are kept, and left out of every evaluation made from now on."""
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_exclude(actor, round_))
    enrolment = round_.enrolments.active().filter(code=code).first()
    if enrolment is None:
        raise BadInput(_("No laboratory takes part under the code %(code)s.") % {"code": code})
    if not evidence.strip():
        raise BadInput(_("Describe the evidence."))
    _refuse_other_codes(notice, enrolment)
    exclusion = enrolment.exclusions.create(
        ground=Exclusion.Ground(ground),
        evidence=evidence.strip(),
        notice=notice.strip(),
        excluded_by=actor,
        excluded_at=now,
    )
    enrolment.state, enrolment.ended_at = Enrolment.State.EXCLUDED, now
    enrolment.save(update_fields=["state", "ended_at"])
    audit.record("enrolment.excluded", actor=actor, subject=exclusion, ground=ground)
    tell(enrolment, "enrolment/excluded", exclusion=exclusion)
    return exclusion


def _refuse_other_codes(notice: str, enrolment: Enrolment) -> None:
    words = set(re.findall(r"[^\W_]+", notice.upper()))
    others = enrolment.round.enrolments.exclude(pk=enrolment.pk).values_list("code", flat=True)
    if named := [code for code in others if code.upper() in words]:
        message = _("The message holds another laboratory's code, %(code)s. Take it out.")
        raise BadInput(message % {"code": named[0]})


@transaction.atomic
def reverse_exclusion(*, round_: Round, actor: User, code: str, reason: str) -> Exclusion:
    round_, now = lock_round(round_.pk), timezone.now()
    require(can_exclude(actor, round_))
    in_force = Exclusion.objects.filter(enrolment__round=round_, reversed_at=None)
    if not (exclusion := in_force.filter(enrolment__code=code).first()):
        raise Refused(_("The code %(code)s is not excluded.") % {"code": code})
    if not reason.strip():
        raise BadInput(_("Give a reason."))
    exclusion.reversed_by, exclusion.reversed_at = actor, now
    exclusion.reversal_reason = reason.strip()
    exclusion.save(update_fields=["reversed_by", "reversed_at", "reversal_reason"])
    enrolment = exclusion.enrolment
    enrolment.state, enrolment.ended_at = Enrolment.State.ACTIVE, None
    enrolment.save(update_fields=["state", "ended_at"])
    audit.record("enrolment.reinstated", actor=actor, subject=exclusion)
    tell(enrolment, "enrolment/reinstated")
    return exclusion
