"""Steps of other services, which have checked permission: taking invitations back."""

from django.utils import timezone

from accounts.models import Invitation, User
from accounts.permissions import can_manage_invitation
from core import audit


def revoke(actor: User, invitation: Invitation) -> None:
    invitation.revoked_at = timezone.now()
    invitation.save(update_fields=["revoked_at"])
    audit.record("invitation.revoked", actor=actor, subject=invitation)


def revoke_unbacked(actor: User, sender_id: int) -> None:
    """End the invitations that their sender could no longer send, so none is a way back in."""
    sender = User.objects.get(pk=sender_id)
    for invitation in Invitation.objects.unanswered().filter(sent_by=sender).select_for_update():
        if not (sender.is_active and can_manage_invitation(sender, invitation)):
            revoke(actor, invitation)
