from django.utils import timezone

from accounts.models import Affiliation, Laboratory, User


def acts_for(user: User, laboratory_id: int) -> bool:
    return Affiliation.objects.filter(user=user, laboratory_id=laboratory_id).exists()


def is_member(user: User) -> bool:
    """Whether any of the user's laboratories is a member today."""
    return Laboratory.objects.of(user).members_on(timezone.localdate()).exists()
