"""The one way in which a coordinator learns whose a code is."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit
from core.errors import BadInput
from core.verdicts import require
from enrolment.models import Enrolment
from schemes.models import Round
from schemes.permissions import coordinates


@transaction.atomic
def reveal_laboratory(*, round_: Round, code: str, reason: str, actor: User) -> Enrolment:
    """It grants nothing lasting: to see the name again is another audited act."""
    require(coordinates(actor, round_))
    if not reason.strip():
        raise BadInput(_("Give a reason for revealing the name."))
    enrolment = round_.enrolments.filter(code__iexact=code.strip()).first()
    if enrolment is None:
        raise BadInput(_("No laboratory has the code “%(code)s” in this round.") % {"code": code})
    audit.record("code.revealed", actor=actor, subject=enrolment, reason=reason.strip())
    return enrolment
