"""Moving a round from stage to stage."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, locks
from core.errors import Refused
from schemes.models import Round, Stage
from schemes.stages import MOVES


def lock_round(round_id: int) -> Round:
    """The round as it is now. Every other action on it waits until this transaction ends."""
    locks.hold(Round, round_id)
    locked = Round.objects.select_for_update(of=["self"], no_key=True)
    return locked.select_related("scheme").get(pk=round_id)


def share_round(round_id: int) -> None:
    """Keep `lock_round` waiting until this transaction ends, but not others who share the round."""
    locks.hold(Round, round_id, shared=True)


@transaction.atomic
def move(*, round_: Round, to: Stage, actor: User | None, **details: object) -> None:
    """Move a locked round. The caller checks who is asking and what the move needs."""
    if to not in MOVES[round_.stage]:
        raise Refused(
            _("%(round)s cannot go from the stage “%(now)s” to “%(wanted)s”.")
            % {"round": round_, "now": round_.get_stage_display(), "wanted": to.label}
        )
    previous, round_.stage = round_.stage, to
    round_.save(update_fields=["stage"])
    audit.record(f"round.{to.value}", actor=actor, subject=round_, previous=previous, **details)
