"""Waking a worker."""

import logging
import time
from dataclasses import dataclass

from celery import Task
from django.db import transaction
from kombu.exceptions import KombuError
from kombu.pools import producers

logger = logging.getLogger(__name__)

# Someone is waiting for a page, so a broker that does not answer at once counts as down.
IMPATIENT = {"socket_connect_timeout": 1, "socket_timeout": 1, "max_retries": 0}
REST_SECONDS = 10


@dataclass
class Rest:
    """After a failure the broker is left alone, or 400 mails would mean 400 timeouts."""

    until: float = 0


_rest = Rest()


def wake_after_commit(task: Task, *arguments: object) -> None:
    """A broker that is down fails nothing: beat finds the owed work in the database later."""
    transaction.on_commit(lambda: _wake(task, arguments))


def _wake(task: Task, arguments: tuple[object, ...]) -> None:
    if time.monotonic() < _rest.until:
        return
    broker = task.app.connection_for_write(transport_options=IMPATIENT)
    failures = (KombuError, OSError, *broker.connection_errors, *broker.channel_errors)
    try:
        with producers[broker].acquire(block=True) as producer:
            task.apply_async(arguments, producer=producer)
    except failures:
        _rest.until = time.monotonic() + REST_SECONDS
        logger.warning("The broker is unreachable; %s will be picked up later", task.name)
