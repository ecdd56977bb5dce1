"""The capacities in which staff read the records. A user with several sees what each one sees."""

from enum import Flag, auto

from accounts.models import User
from schemes.models import Round
from schemes.permissions import advises, coordinates


class Reader(Flag):
    NOBODY = 0
    SECRETARIAT = auto()
    COORDINATOR = auto()
    EXPERT = auto()
    ADMINISTRATOR = auto()

    RUNNERS = SECRETARIAT | COORDINATOR
    REVIEWERS = COORDINATOR | EXPERT
    ROUND_STAFF = SECRETARIAT | COORDINATOR | EXPERT
    OFFICE = SECRETARIAT | ADMINISTRATOR


def reader_of(user: User, round_: Round | None) -> Reader:
    """What the user is to a round or, given none, to the records outside rounds."""
    reader = Reader.SECRETARIAT if user.is_secretariat else Reader.NOBODY
    if round_ is None:
        return reader | Reader.ADMINISTRATOR if user.is_administrator else reader
    if coordinates(user, round_):
        reader |= Reader.COORDINATOR
    if advises(user, round_):
        reader |= Reader.EXPERT
    return reader
