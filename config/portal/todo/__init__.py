"""What each role has to do, and by when. The home page lists it; a round shows its own part."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import chain

from accounts.middleware import Request
from config.portal.todo import coordinator, laboratory, members, office, secretariat, shipments
from config.portal.todo.task import Task
from schemes.models import Round
from schemes.models.rounds import RoundQuerySet

__all__ = ["Task", "all_tasks", "tasks_in"]


def all_tasks(request: Request) -> list[Task]:
    return _in_order(chain(_of_rounds(request, Round.objects.all()), _others(request)))


def tasks_in(request: Request, round_: Round) -> list[Task]:
    return _in_order(_of_rounds(request, Round.objects.filter(pk=round_.pk)))


def _in_order(tasks: Iterable[Task]) -> list[Task]:
    """What needs doing before what only waits, and the soonest first."""
    return sorted(tasks, key=lambda task: (not task.is_wanted, task.due_on or date.min))


def _of_rounds(request: Request, rounds: RoundQuerySet) -> Iterator[Task]:
    user = request.user
    rounds = rounds.select_related("scheme")
    if request.laboratory:
        yield from laboratory.tasks(request.laboratory, rounds)
        yield from shipments.laboratory_tasks(request.laboratory, rounds)
    if user.is_secretariat:
        yield from secretariat.tasks(rounds)
        yield from shipments.secretariat_tasks(rounds)
    if user.is_coordinator:
        yield from coordinator.tasks(rounds.coordinated_by(user))
    if user.is_expert:
        yield from coordinator.expert_tasks(rounds.filter(experts=user))


def _others(request: Request) -> Iterator[Task]:
    user = request.user
    if request.laboratory:
        yield from members.laboratory_tasks(request.laboratory)
    if user.is_secretariat:
        yield from members.secretariat_tasks()
    if user.is_administrator:
        yield from members.administrator_tasks()
    if user.works_for_organiser:
        yield from office.tasks(user)
