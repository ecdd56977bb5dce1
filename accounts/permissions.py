from django.core.exceptions import PermissionDenied
from django.utils import timezone

from accounts.middleware import Request
from accounts.models import Affiliation, Invitation, Laboratory, User


def acting_laboratory(request: Request) -> Laboratory:
    """The laboratory that the user is acting for now. A user with none is refused."""
    if request.laboratory is None:
        raise PermissionDenied
    return request.laboratory


def acts_for(user: User, laboratory_id: int) -> bool:
    return Affiliation.objects.filter(user=user, laboratory_id=laboratory_id).exists()


def is_member(user: User) -> bool:
    """Whether any of the user's laboratories is a member today."""
    return Laboratory.objects.of(user).members_on(timezone.localdate()).exists()


def can_keep_laboratories(user: User) -> bool:
    """Whether the user may list, add and edit laboratories, and record their membership."""
    return user.is_secretariat


def can_manage_users(user: User, laboratory: Laboratory) -> bool:
    managers = laboratory.affiliations.filter(is_manager=True)
    return user.is_secretariat or managers.filter(user=user).exists()


def can_keep_addresses(user: User, laboratory: Laboratory) -> bool:
    return can_manage_users(user, laboratory)


def can_administer(user: User) -> bool:
    return user.is_administrator


def can_manage_invitation(user: User, invitation: Invitation) -> bool:
    if invitation.laboratory is None:
        return can_administer(user)
    return can_manage_users(user, invitation.laboratory)
