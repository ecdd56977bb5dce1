import threading
from datetime import timedelta

import pytest
import time_machine
from django.core.cache import cache
from django.core.files.storage import default_storage
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from config import datadir
from config.portal.status import parts, pulse
from config.portal.status.parts import survey
from core import documents
from core.models import Job, OutboxMessage
from tests import factories
from tests.servers import free_port


@pytest.fixture
def healthy(db):
    cache.clear()
    for process in pulse.PROCESSES:
        pulse.record(process)


def troubled():
    return {key for key, part in survey().items() if part.problem}


def ago(**span):
    return timezone.now() - timedelta(**span)


def test_health_needs_no_database_and_no_known_host(client):
    """Without the `db` fixture, any query fails the test."""
    client.cookies["sessionid"] = "a" * 32
    response = client.get("/healthz", headers={"Host": "10.1.2.3"})
    assert (response.status_code, response.content) == (200, b"ok\n")


def test_a_healthy_installation_says_so(healthy, client):
    client.force_login(factories.make_user(is_secretariat=True))
    assert "Everything is working." in client.get(reverse("status")).text


def test_silent_processes_are_reported(healthy):
    with time_machine.travel(timezone.now() + timedelta(minutes=2)):
        assert troubled() == {"worker", "beat"}
        pulse.record("beat")
        assert troubled() == {"worker"}


def test_another_hosts_worker_does_not_pass_this_hosts_health_check(healthy, monkeypatch):
    call_command("alive", "worker")
    monkeypatch.setattr("socket.gethostname", lambda: "another-host")
    assert troubled() == set()
    with pytest.raises(CommandError, match="No worker"):
        call_command("alive", "worker")


def test_a_broker_that_is_down_is_reported(healthy, settings):
    settings.REDIS_URL = settings.CELERY_BROKER_URL = f"redis://127.0.0.1:{free_port()}/0"
    assert troubled() == {"broker"}


def test_the_document_store_is_tried_and_left_as_it_was(healthy, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    assert troubled() == set()
    assert list(tmp_path.iterdir()) == []
    default_storage.delete(documents.store(b"abc", filename="a.pdf").path)
    assert "missing or damaged" in survey()["documents"].problem
    settings.MEDIA_ROOT = f"{__file__}/documents"
    assert "cannot be stored" in survey()["documents"].problem


def test_a_document_store_that_hangs_does_not_hang_the_page(healthy, monkeypatch):
    answer = threading.Event()
    monkeypatch.setattr(documents, "check_writing", answer.wait)
    monkeypatch.setattr("config.portal.status.parts.STORE_PATIENCE", timedelta())
    assert troubled() == {"documents"}
    answer.set()


def test_mail_that_goes_only_to_files_is_reported(healthy, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    assert "EMAIL_URL" in survey()["outbox"].problem


def test_waiting_work_is_a_problem_only_once_it_is_late(healthy):
    Job.objects.create(kind="any")
    OutboxMessage.objects.create(to="a@example.org")
    assert troubled() == set()
    Job.objects.create(state="running", created_at=ago(hours=1), lease_ends_at=ago(minutes=1))
    OutboxMessage.objects.create(to="b@example.org", created_at=ago(hours=1))
    assert troubled() == {"jobs", "outbox"}
    assert survey()["jobs"].detail == "Waiting: 2. Running: 0. Failed in the last day: 0."


def test_failures_are_counted_and_never_quoted(healthy, client):
    for finished_at in (ago(hours=1), ago(days=2)):
        Job.objects.create(state="failed", finished_at=finished_at, error="QX7391 gave 835.27")
    OutboxMessage.objects.create(to="vega@example.org", state="failed", error="No vega here")
    client.force_login(factories.make_user(is_expert=True))
    page = client.get(reverse("status")).text
    assert "Failed in the last day: 1." in page
    assert "Waiting: 0. Failed: 1." in page
    assert "QX7391" not in page
    assert "vega" not in page


def test_the_demos_scheduler_is_not_missed_while_rounds_are_being_added(db, settings, tmp_path):
    settings.IS_DEMO, settings.DATA_DIR = True, tmp_path
    cache.clear()
    for done, is_missed in ((1, False), (2, True)):
        datadir.note_demo_progress(tmp_path, done, 2)
        assert bool(parts.survey()["beat"].problem) == is_missed
