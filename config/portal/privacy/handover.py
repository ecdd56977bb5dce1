"""Only a round's coordinators choose its people, so the administrator steps in when they leave."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import Exists, Expression, OuterRef, QuerySet
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.permissions import can_administer
from accounts.services.revocation import withhold_round_mail
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require
from schemes.models import Round, Stage
from schemes.services.stages import lock_round


def rounds_to_coordinate() -> QuerySet[Round]:
    """A published round is among them, because an appeal may yet call for a supplement."""
    return Round.objects.exclude(stage=Stage.CANCELLED).select_related("scheme")


def is_orphan(without: User | None = None) -> Expression:
    """Whether a round has nobody who can coordinate it, leaving one person aside."""
    able = User.objects.coordinators().filter(coordinated_rounds=OuterRef("pk"))
    return ~Exists(able.exclude(pk=without.pk) if without else able)


@transaction.atomic
def hand_over(
    *, actor: User, round_: Round, successor: User, leaving: Collection[User], reason: str
) -> None:
    """Make `successor` a coordinator of the round, and take those `leaving` off it."""
    require(can_administer(actor))
    round_ = lock_round(round_.pk)
    if round_.stage == Stage.CANCELLED:
        raise Refused(_("The round is cancelled, so it can no longer be changed."))
    if not User.objects.coordinators().filter(pk=successor.pk).exists():
        raise BadInput(_("%(name)s does not have that role.") % {"name": successor})
    if successor in leaving:
        raise BadInput(_("%(name)s cannot both take the round and leave it.") % {"name": successor})
    before = set(round_.coordinators.all())
    after = (before - set(leaving)) | {successor}
    if after == before:
        raise Refused(_("%(name)s already coordinates this round.") % {"name": successor})
    round_.coordinators.set(after)
    left = sorted(user.pk for user in before - after)
    withhold_round_mail(left, round_.pk)
    audit.record(
        "round.handed_over",
        actor=actor,
        subject=round_,
        successor=successor.pk,
        leaving=left,
        reason=reason,
    )
    told = User.objects.coordinators().filter(pk__in=[user.pk for user in before | after])
    context = {"round": round_, "successor": successor, "coordinators": after}
    outbox.queue("privacy/handed_over", to=told, about=round_, context=context)


def orphaned_rounds(leaver: User | None = None) -> QuerySet[Round]:
    """The rounds with no coordinator, or with none but the leaver."""
    rounds = rounds_to_coordinate().filter(is_orphan(without=leaver))
    return rounds.filter(coordinators=leaver) if leaver else rounds
