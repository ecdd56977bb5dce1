"""A database that drops a worker's connection, and rows that would stay for ever."""

from datetime import timedelta
from unittest import mock

import pytest
import time_machine
from django.contrib.sessions.models import Session
from django.core.cache.backends.db import DatabaseCache
from django.core.management import call_command
from django.db import InterfaceError, OperationalError, connection
from django.utils import timezone

from config.celery import app
from config.tasks import clear_expired
from core import jobs
from core.models import Job

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize("error", [OperationalError, InterfaceError])
def test_a_job_that_loses_the_database_is_taken_up_again(monkeypatch, error):
    monkeypatch.setitem(jobs._handlers, "work", mock.Mock(side_effect=[error, None]))
    job = Job.objects.create(kind="work")
    jobs.run_job(job.pk)
    with time_machine.travel(timezone.now() + jobs.LEASE + timedelta(seconds=1)):
        jobs.dispatch_owed_jobs()
    job.refresh_from_db()
    assert (job.state, job.attempts, job.error) == ("done", 2, "")


def test_expired_sessions_and_counts_are_cleared(transactional_db):
    call_command("createcachetable", "prova_cache")
    cache = DatabaseCache("prova_cache", {})
    cache.clear()
    for key, seconds in {"ended": -60, "current": 60}.items():
        ends_at = timezone.now() + timedelta(seconds=seconds)
        Session.objects.create(session_key=key, expire_date=ends_at)
        cache.set(key, 1, seconds)
    cache.set("lasting", 1, None)
    clear_expired()
    assert Session.objects.get().session_key == "current"
    with connection.cursor() as cursor:
        cursor.execute("SELECT cache_key FROM prova_cache ORDER BY cache_key")
        assert cursor.fetchall() == [(":1:current",), (":1:lasting",)]


def test_every_scheduled_task_exists_and_cannot_pile_up():
    app.autodiscover_tasks(force=True)
    for entry in app.conf.beat_schedule.values():
        assert entry["task"] in app.tasks
        assert entry["options"]["expires"] <= 3600
