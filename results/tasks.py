"""Where Celery finds this app's tasks."""

from celery import shared_task

from results.services.reminders import remind_participants
from schemes.models import Round, Stage


@shared_task(name="results.tasks.send_reminders")
def send_reminders() -> None:
    """Safe to run at any interval, and twice at once."""
    for round_ in list(Round.objects.filter(stage=Stage.OPEN)):
        remind_participants(round_=round_)
