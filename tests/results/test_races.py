from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier, Event

import pytest
import time_machine
from django.db import connection, transaction

from core.errors import Refused
from results.models import Result, Submission
from results.services.sheets import StaleEdit, submit
from schemes.models import Round, Stage
from schemes.services.stages import lock_round, share_round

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
            share_round(round_id)

        monkeypatch.setattr("results.services.sheets.share_round", wait)
        return submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)


def test_waiting_for_the_lock_does_not_make_a_submission_late(enrolment, rows_for, monkeypatch):
    rows = rows_for(enrolment, density="835.1")
    sent = submit_after_waiting(enrolment, rows, monkeypatch, Stage.OPEN)
    assert sent.submitted_at == enrolment.deadline


def test_a_submission_overtaken_by_the_close_is_refused(enrolment, rows_for, monkeypatch):
    rows = rows_for(enrolment, density="835.1")
    with pytest.raises(Refused, match="The round is closed"):
        submit_after_waiting(enrolment, rows, monkeypatch, Stage.CLOSED)


def submit_while_held(lock, enrolment, rows):
    """Whether the submission got through while another transaction held the round."""
    done = Event()

    def attempt():
        try:
            submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)
            done.set()
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        with transaction.atomic():
            lock(enrolment.round_id)
            sending = pool.submit(attempt)
            may_pass = lock is share_round and connection.vendor == "postgresql"
            got_through = done.wait(60 if may_pass else 0.3)
        sending.result()
    assert Submission.objects.count() == 1
    return got_through


def test_a_submission_waits_for_a_change_to_the_round(enrolment, rows_for):
    assert not submit_while_held(lock_round, enrolment, rows_for(enrolment, density="835.1"))


def test_on_postgresql_a_submission_does_not_wait_for_another_laboratory(enrolment, rows_for):
    got_through = submit_while_held(share_round, enrolment, rows_for(enrolment, density="835.1"))
    assert got_through == (connection.vendor == "postgresql")
