"""One real worker, whose working process is killed with SIGKILL in the middle of a step."""

import io
import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from django.utils import timezone
from pypdf import PdfReader

from core import jobs
from core.models import Document, Job, OutboxMessage
from evaluation.runs.services import request_evaluation
from reports.services.reports import publish
from tests.faults import steps
from tests.faults.worker import gate
from tests.servers import this_installation, wait_for

pytestmark = [pytest.mark.process, pytest.mark.django_db(transaction=True)]


@pytest.fixture(scope="module", autouse=True)
def worker(django_db_setup):
    command = [sys.executable, "-m", "tests.faults.worker", "worker", "--concurrency=1"]
    with subprocess.Popen(command, env=this_installation(), stdin=subprocess.DEVNULL) as process:
        yield
        process.terminate()


@contextmanager
def held_while(step, start):
    """The id of the process that stands in `step`, after `start()`."""
    gate(step).touch()
    try:
        start()
        yield int(wait_for(gate(step).read_text))
    finally:
        gate(step).unlink()


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def kill_while(step, start):
    with held_while(step, start) as pid:
        os.kill(pid, signal.SIGKILL)
        wait_for(lambda: is_gone(pid))


def end_leases():
    Job.objects.update(lease_ends_at=timezone.now())


def two_minutes_later():
    end_leases()
    jobs.dispatch_owed_jobs()


def ended():
    wait_for(lambda: not Job.objects.latest("pk").is_pending)
    return Job.objects.latest("pk")


def test_an_evaluation_whose_worker_is_killed_finishes_later_and_once(settings):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    round_ = steps.reported_round()
    kill_while("evaluating", lambda: steps.close(round_))
    assert round_.evaluations.get().finished_at is None
    assert not jobs.owed().exists()

    two_minutes_later()
    jobs.dispatch_owed_jobs()
    job = ended()
    assert (job.state, job.attempts, steps.times("evaluation.finished")) == ("done", 2, 1)
    density = round_.evaluations.get().frozen_outcomes.parameters[0].groups[0]
    assert density.assigned_value == pytest.approx(835.4)


def test_a_living_worker_keeps_its_lease_through_a_long_step(settings):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    round_ = steps.reported_round()
    with held_while("evaluating", lambda: steps.close(round_)):
        end_leases()
        wait_for(lambda: not jobs.owed().exists())
        jobs.run_job(Job.objects.get().pk)
        assert steps.times("evaluation.finished") == 0
    job = ended()
    assert (job.state, job.attempts) == ("done", 1)


def test_a_job_that_keeps_killing_its_worker_fails_and_can_be_tried_again(settings):
    settings.CELERY_TASK_ALWAYS_EAGER = False
    round_ = steps.reported_round()
    kill_while("evaluating", lambda: steps.close(round_))
    for _ in range(jobs.MAX_ATTEMPTS - 1):
        kill_while("evaluating", two_minutes_later)
    two_minutes_later()
    job = ended()
    assert (job.state, steps.times("evaluation.finished")) == ("failed", 0)
    assert "interrupted" in job.error

    request_evaluation(round_=round_, actor=round_.coordinator)
    assert (ended().state, steps.times("evaluation.finished")) == ("done", 1)


def test_no_partial_report_is_served_when_its_worker_is_killed(settings, client, typeset):
    report = steps.drafted_report()
    client.force_login(report.round.enrolments.first().laboratory.users.get())
    settings.CELERY_TASK_ALWAYS_EAGER = False
    for step, start in [
        ("typesetting", lambda: publish(report=report, actor=report.coordinator)),
        ("storing", two_minutes_later),
    ]:
        kill_while(step, start)
        steps.assert_not_issued(report)
        assert list(Document.objects.all()) == [report.draft]
        assert steps.download(client, report).status_code == 404

    two_minutes_later()
    ended()
    steps.assert_issued_once(report)
    pdf = PdfReader(io.BytesIO(steps.download(client, report).content), strict=True)
    assert "835.5" in "".join(page.extract_text() for page in pdf.pages)
    wait_for(lambda: not OutboxMessage.objects.exclude(state="sent").exists())
