"""More time for results, for a whole round or for one laboratory."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, outbox
from core.errors import BadInput, Refused
from core.templatetags.prova import deadline
from core.verdicts import require
from results.permissions import can_extend
from schemes.models import Round, Stage
from schemes.services.stages import lock_round, move


@transaction.atomic
def extend_deadline(
    *, round_: Round, actor: User, until: datetime, reason: str, code: str | None = None
) -> None:
    """Extend the round's deadline, or only that of the laboratory with `code`.

    A closed round opens again, and has to be closed and evaluated anew.
    """
    round_ = lock_round(round_.pk)
    require(can_extend(actor, round_))
    enrolments = round_.enrolments.active().prefetch_related("laboratory__users")
    if code is None:
        _check(until, round_.deadline, reason)
        previous, round_.deadline = round_.deadline, until
        round_.save(update_fields=["deadline"])
        told = [e for e in enrolments if (e.extended_deadline or previous) < until]
    else:
        told = list(enrolments.filter(code=code))
        if not told:
            raise Refused(_("No laboratory takes part under the code %(code)s.") % {"code": code})
        _check(until, told[0].deadline, reason)
        previous, told[0].extended_deadline = told[0].deadline, until
        told[0].save(update_fields=["extended_deadline"])
    audit.record(
        "round.deadline_extended" if code is None else "enrolment.deadline_extended",
        actor=actor,
        subject=round_ if code is None else told[0],
        previous=previous.isoformat(),
        until=until.isoformat(),
        reason=reason,
    )
    if round_.stage == Stage.CLOSED:
        move(round_=round_, to=Stage.OPEN, actor=actor, reason=reason)
    for enrolment in told:
        outbox.queue(
            "results/extended",
            to=enrolment.laboratory.recipients(),
            about=enrolment,
            context={"enrolment": enrolment, "reason": reason, "is_for_all": code is None},
        )


def _check(until: datetime, current: datetime, reason: str) -> None:
    if not reason.strip():
        raise BadInput(_("Give the reason for the extension."))
    if until <= current:
        message = _("The new deadline must be later than the present one, %(deadline)s.")
        raise BadInput(message % {"deadline": deadline(current)})
    if until <= timezone.now():
        raise BadInput(_("The new deadline must be in the future."))
