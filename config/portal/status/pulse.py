"""Workers and beat show that they are alive by writing the time into the shared cache."""

import logging
import socket
import threading
import time
from datetime import datetime, timedelta

from django.core.cache import cache
from django.db import connections
from django.utils import timezone

logger = logging.getLogger(__name__)

PROCESSES = ("worker", "beat")
INTERVAL = timedelta(seconds=20)
SILENCE = 3 * INTERVAL


def start(process: str) -> None:
    """Pulse from a thread, so that a worker busy with a long report does not look dead."""
    threading.Thread(target=_keep_pulsing, args=[process], name="pulse", daemon=True).start()


def _keep_pulsing(process: str) -> None:
    while True:
        try:
            record(process)
        except Exception as error:
            logger.warning("The pulse of %s could not be recorded: %s", process, error)
        finally:
            connections.close_all()
        time.sleep(INTERVAL.total_seconds())


def record(process: str) -> None:
    now = timezone.now()
    cache.set(_key(process, here=False), now, timeout=None)
    cache.set(_key(process, here=True), now, timeout=SILENCE.total_seconds())


def last(process: str, *, here: bool = False) -> datetime | None:
    """When a process of that kind last pulsed, on any host or just on this one."""
    return cache.get(_key(process, here=here))


def is_recent(moment: datetime | None) -> bool:
    return moment is not None and timezone.now() - moment < SILENCE


def _key(process: str, *, here: bool) -> str:
    return f"pulse:{process}:{socket.gethostname() if here else '*'}"
