"""Steps of other services, which have checked permission: taking invitations and mail back."""

from collections.abc import Collection

from django.db.models import Q
from django.utils import timezone

from accounts.models import Invitation, Role, User
from accounts.permissions import can_manage_invitation
from core import audit
from core.models import OutboxMessage


def revoke(actor: User, invitation: Invitation) -> None:
    invitation.revoked_at = timezone.now()
    invitation.save(update_fields=["revoked_at"])
    withhold_link(invitation)
    audit.record("invitation.revoked", actor=actor, subject=invitation)


def revoke_unbacked(actor: User, sender_id: int) -> None:
    """End the invitations that their sender could no longer send, so none is a way back in."""
    sender = User.objects.get(pk=sender_id)
    for invitation in Invitation.objects.unanswered().filter(sent_by=sender).select_for_update():
        if not (sender.is_active and can_manage_invitation(sender, invitation)):
            revoke(actor, invitation)


def withhold_mail(which: Q) -> None:
    """Drop what has not gone yet. It may wait for days, and hold a code or results."""
    OutboxMessage.objects.filter(which).exclude(state=OutboxMessage.State.SENT).delete()


def withhold_round_mail(user_ids: Collection[int], round_id: int) -> None:
    """For staff who have left a round."""
    withhold_mail(Q(user_id__in=user_ids, round_id=round_id, laboratory_id=None))


def withhold_link(invitation: Invitation) -> None:
    withhold_mail(
        Q(kind="accounts/invitation", to=invitation.email, laboratory_id=invitation.laboratory_id)
    )


def withhold_staff_mail(user: User, before: Collection[str], now: Collection[str]) -> None:
    """What waits for a role that is lost. A laboratory's own mail to the user still goes."""
    lost, on_a_round = set(before) - set(now), Q(round_id__isnull=False, laboratory_id=None)
    on_a_laboratory = Q(laboratory_id__isnull=False)
    own = Q(laboratory_id__in=user.affiliations.values("laboratory")) | Q(kind="accounts/removed")
    theirs = Q(user_id=user.pk) & ~own
    if lost and not now:
        withhold_mail(theirs & (on_a_round | on_a_laboratory))
    if Role.SECRETARIAT in lost:
        withhold_mail(theirs & on_a_laboratory)
    if Role.COORDINATOR in lost or (Role.EXPERT in lost and Role.COORDINATOR not in now):
        withhold_mail(theirs & on_a_round)
