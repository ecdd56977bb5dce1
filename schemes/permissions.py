from accounts.models import User
from schemes.models import Round


def coordinates(user: User, round_: Round) -> bool:
    return user.is_coordinator and round_.coordinators.filter(pk=user.pk).exists()


def advises(user: User, round_: Round) -> bool:
    return user.is_expert and round_.experts.filter(pk=user.pk).exists()


def runs(user: User, round_: Round) -> bool:
    """The secretariat and the round's coordinators share its logistics."""
    return user.is_secretariat or coordinates(user, round_)
