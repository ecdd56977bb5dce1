"""Housekeeping that Django leaves to the installation."""

from celery import shared_task
from django.core.management import call_command
from django.db import connection
from django.utils import timezone


@shared_task(name="config.tasks.clear_expired")
def clear_expired() -> None:
    """Ended sessions, and rate-limit counts, whose keys hold visitors' network addresses."""
    call_command("clearsessions")
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM prova_cache WHERE expires < %s", [now])
