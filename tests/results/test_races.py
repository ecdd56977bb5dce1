from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
import time_machine
from django.db import connection

from core.errors import Refused
from results.models import Result, Submission
from results.services.sheets import StaleEdit, submit
from schemes.models import Round, Stage
from schemes.services.stages import lock_round

pytestmark = pytest.mark.django_db(transaction=True)


def submit_at_once(enrolment, versions):
    barrier = Barrier(len(versions))

    def attempt(rows):
        barrier.wait()
        try:
            return submit(
                enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows, revision=0
            )
        except StaleEdit:
            return None
        finally:
            connection.close()

    with ThreadPoolExecutor(len(versions)) as pool:
        return list(pool.map(attempt, versions))


def test_of_two_colleagues_at_once_one_is_told(enrolment, rows_for):
    values = ["835.1", "835.2"]
    outcomes = submit_at_once(enrolment, [rows_for(enrolment, density=value) for value in values])
    accepted = [value for value, outcome in zip(values, outcomes, strict=True) if outcome]
    assert accepted == [str(Result.objects.get().value)]


def test_a_double_click_makes_one_version(enrolment, rows_for):
    outcomes = submit_at_once(enrolment, [rows_for(enrolment, density="835.1")] * 2)
    assert outcomes == [Submission.objects.get()] * 2


def submit_after_waiting(enrolment, rows, monkeypatch, stage):
    """Sent on the deadline. The lock comes a minute later, with the round at `stage`."""
    with time_machine.travel(enrolment.deadline, tick=False) as clock:

        def wait(round_id):
            clock.shift(timedelta(minutes=1))
            Round.objects.update(stage=stage)
            return lock_round(round_id)

        monkeypatch.setattr("results.services.sheets.lock_round", wait)
        return submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)


def test_waiting_for_the_lock_does_not_make_a_submission_late(enrolment, rows_for, monkeypatch):
    rows = rows_for(enrolment, density="835.1")
    sent = submit_after_waiting(enrolment, rows, monkeypatch, Stage.OPEN)
    assert sent.submitted_at == enrolment.deadline


def test_a_submission_overtaken_by_the_close_is_refused(enrolment, rows_for, monkeypatch):
    rows = rows_for(enrolment, density="835.1")
    with pytest.raises(Refused, match="The round is closed"):
        submit_after_waiting(enrolment, rows, monkeypatch, Stage.CLOSED)
