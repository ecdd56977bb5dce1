"""What each role has to do, and by when. The home page lists it; a round shows its own part."""

from datetime import date

from accounts.middleware import Request
from config.todo import coordinator, laboratory, secretariat
from config.todo.task import Task
from schemes.models.rounds import RoundQuerySet

__all__ = ["Task", "tasks_for"]


def tasks_for(request: Request, rounds: RoundQuerySet) -> list[Task]:
    """The user's tasks in those rounds: what needs doing before what only waits, soonest first."""
    user = request.user
    rounds = rounds.select_related("scheme")
    tasks: list[Task] = []
    if request.laboratory:
        tasks += laboratory.tasks(request.laboratory, rounds)
    if user.is_secretariat:
        tasks += secretariat.tasks(rounds)
    if user.is_coordinator:
        tasks += coordinator.tasks(rounds.coordinated_by(user))
    if user.is_expert:
        tasks += coordinator.expert_tasks(rounds.filter(experts=user))
    return sorted(tasks, key=lambda task: (not task.is_wanted, task.due_on or date.max))
