"""Logs hold no results, codes or tokens."""

import io
import logging
from decimal import Decimal

import pytest
from celery import shared_task
from django.test import Client

from config.logs import DiscreetFormatter
from core import jobs
from core.models import Job
from tests import factories

CODE, VALUE, TOKEN = "QX7391", "835.27", "tok3n-that-opens-an-account"


@pytest.fixture
def log():
    """Reads what the portal's console handler has written, and checks it for secrets."""
    root, stream = logging.getLogger(), io.StringIO()
    (console,) = (h for h in root.handlers if isinstance(h.formatter, DiscreetFormatter))
    before, console.stream = console.stream, stream

    def read():
        text = stream.getvalue()
        assert [secret for secret in (CODE, VALUE, TOKEN) if secret in text] == []
        return text

    yield read
    console.stream = before


def fail(*_, **__):
    try:
        raise KeyError(CODE)
    except KeyError as error:
        raise ValueError(f"{CODE} reported {VALUE}") from error


@pytest.mark.parametrize(
    ("path", "line"),
    [
        (f"/join/{TOKEN}/", "403 POST /join/<slug:token>/"),
        (f"/accounts/password/reset/key/1-{TOKEN}/", "403 POST /accounts/password/reset/key/"),
        (f"/rounds/1/progress/extend/{CODE}/?value={VALUE}", "/extend/<slug:code>/"),
        (f"/join/{TOKEN}/mistyped", "404 POST (no route)"),
    ],
)
def test_a_refused_request_is_logged_by_its_route(db, log, path, line):
    Client(enforce_csrf_checks=True).post(path, {"density": VALUE})
    assert line in log()


def test_a_server_error_is_logged_with_its_frames_and_classes(db, log, monkeypatch):
    monkeypatch.setattr("config.portal.status.views.survey", fail)
    client = Client(raise_request_exception=False)
    client.force_login(factories.make_user(is_administrator=True))
    assert client.get(f"/status/?code={CODE}").status_code == 500
    for part in ("500 GET /status/", "in fail", "KeyError", "ValueError"):
        assert part in log()


def test_a_failed_job_is_logged_by_its_number_and_kind(db, log, monkeypatch):
    monkeypatch.setitem(jobs._handlers, "doomed", fail)
    job = Job.objects.create(kind="doomed", arguments={"code": CODE})
    jobs.run_job(job.pk)
    assert f"Job {job.pk} (doomed) failed" in log()
    job.refresh_from_db()
    assert job.error == (
        f"An unexpected error (ValueError). The server's log has it under job {job.pk}."
    )


def test_a_failed_task_is_logged_without_its_arguments(db, log):
    shared_task(name="doomed_task")(fail).apply([CODE], {"value": VALUE}, throw=False)
    assert "Task doomed_task" in log()


@pytest.mark.parametrize(
    ("logger", "arguments", "line"),
    [
        ("weasyprint", [f"Cannot draw {VALUE}"], "[withheld] at "),
        ("pypdf", ["Bad object %r, %.2f", CODE, float(VALUE)], "Bad object [withheld], [withheld]"),
        ("celery.worker", ["Process %d dropped %s", 12, [CODE]], "Process 12 dropped [withheld]"),
        ("core.jobs", ["Not %s: %s", Decimal(VALUE), OSError(TOKEN)], "Not [withheld]: OSError"),
        ("core.jobs", [ValueError(VALUE)], "[withheld] at "),
    ],
)
def test_what_is_not_known_to_be_harmless_is_withheld(log, logger, arguments, line):
    logging.getLogger(logger).error(*arguments)
    assert line in log()
