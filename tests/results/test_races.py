from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from results.models import Result, Submission
from results.services.sheets import StaleEdit, submit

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
