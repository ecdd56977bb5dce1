"""Waking a worker."""

import logging

from celery import Task
from django.db import transaction
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)


def wake_after_commit(task: Task, *arguments: object) -> None:
    """A broker that is down fails nothing: beat finds the owed work in the database later."""

    def wake() -> None:
        try:
            task.delay(*arguments)
        except (OperationalError, OSError):
            logger.warning("The broker is unreachable; %s will be picked up later", task.name)

    transaction.on_commit(wake)
