"""Requests that arrive together, each in a thread with its own database connection."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from unittest import mock

import pytest
from django.core import mail
from django.db import connection

from core import jobs, outbox
from core.errors import Refused
from core.models import Job, OutboxMessage
from enrolment.services.enrolments import enrol_all, enrol_latecomer
from reports.models import Report
from reports.services import reports
from results.models import Submission
from schemes.models import Stage
from tests import factories
from tests.faults import steps

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*actions):
    """What each action returned, or its refusal. Any other error fails the test."""
    start = threading.Barrier(len(actions))

    def run(action):
        try:
            connection.ensure_connection()
            start.wait(60)
            return action()
        except Refused as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as threads:
        return list(threads.map(run, actions))


def refusals(outcomes):
    return sum(isinstance(outcome, Refused) for outcome in outcomes)


def test_a_task_delivered_to_several_workers_is_done_once(monkeypatch):
    monkeypatch.setitem(jobs._handlers, "work", work := mock.Mock())
    job = Job.objects.create(kind="work")
    message = OutboxMessage.objects.create(kind="note", to="ada@example.org")
    at_once(*[partial(jobs.run_job, job.pk), partial(outbox.send_message, message.pk)] * 3)
    assert (work.call_count, len(mail.outbox)) == (1, 1)


def test_publish_pressed_twice_issues_one_report(typeset):
    report = steps.drafted_report()
    outcomes = at_once(*[partial(reports.publish, report=report, actor=report.coordinator)] * 2)
    assert (refusals(outcomes), steps.times("report.authorised")) == (0, 1)
    steps.assert_issued_once(report)


def test_two_workers_that_both_rendered_a_report_issue_it_once(typeset, monkeypatch):
    report = steps.drafted_report()
    with mock.patch.object(jobs, "wake_after_commit"):
        reports.publish(report=report, actor=report.coordinator)
    issue, rendered = reports.issue, threading.Barrier(2)

    def issue_together(**arguments):
        rendered.wait(60)
        issue(**arguments)

    monkeypatch.setattr(reports, "issue", issue_together)
    job = Report.objects.get().job
    assert at_once(*[partial(jobs._handlers[job.kind], job)] * 2) == [None, None]
    steps.assert_issued_once(report)


def test_enrolling_twice_at_once_gives_each_laboratory_one_code():
    round_ = factories.make_round(Stage.ANNOUNCED)
    actor = factories.make_user(is_secretariat=True)
    for _ in range(3):
        factories.adhere(round_, factories.make_laboratory())
    assert refusals(at_once(*[partial(enrol_all, round_=round_, actor=actor)] * 2)) == 1

    late = [factories.make_laboratory(), factories.make_laboratory()]
    enrol = partial(enrol_latecomer, round_=round_, actor=actor)
    assert refusals(at_once(*[partial(enrol, laboratory=one) for one in late * 2])) == 2
    laboratories, codes = zip(*round_.enrolments.values_list("laboratory", "code"), strict=True)
    assert len(codes) == len(set(codes)) == len(set(laboratories)) == 5
    assert OutboxMessage.objects.filter(kind="enrolment/enrolled").count() == 5


@pytest.mark.parametrize("place", [0, 3, 6])
def test_a_submission_racing_the_close_is_either_evaluated_or_refused(place):
    """A round closes early only when all have reported, so the racers send a second version."""
    round_ = steps.reported_round()
    racers = list(round_.enrolments.all()[:6])
    actions = [partial(steps.send_density, enrolment, "836.0") for enrolment in racers]
    actions.insert(place, partial(steps.close, round_))
    outcomes = at_once(*actions)
    evaluation = outcomes.pop(place)
    evaluation.refresh_from_db()
    assert evaluation.finished_at
    evaluated = evaluation.frozen_inputs.parameters[0].by_lab()
    for enrolment, outcome in zip(racers, outcomes, strict=True):
        traces = {
            evaluated[enrolment.code][0].value == 836,
            enrolment.submissions.count() == 2,
            OutboxMessage.objects.filter(laboratory_id=enrolment.laboratory_id).exists(),
        }
        assert traces == {isinstance(outcome, Submission)}
