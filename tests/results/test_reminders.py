from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from core.models import OutboxMessage
from results.services.sheets import save_draft
from results.tasks import send_reminders
from schemes.models import Stage
from tests import factories


def soon():
    return timezone.now() + timedelta(days=1)


def reminders():
    return OutboxMessage.objects.filter(kind="results/reminder")


def test_each_is_told_where_it_stands_and_only_once(make_enrolment, rows_for):
    silent = make_enrolment(deadline=soon())
    drafting, changing, done = (factories.enrol(silent.round) for _ in range(3))
    factories.enrol(silent.round, state="cancelled")
    factories.enrol(silent.round, extended_deadline=soon() + timedelta(days=9))
    for enrolment in (changing, done):
        factories.submit(enrolment, density="835.2")
    for enrolment in (drafting, changing):
        rows = rows_for(enrolment, density="835.3")
        save_draft(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)
    send_reminders()
    send_reminders()
    assert reminders().count() == 3
    for enrolment, words in [
        (silent, "have not yet received the results"),
        (drafting, "A draft does not count"),
        (changing, "changes that are saved but not submitted"),
    ]:
        body = reminders().get(to=enrolment.laboratory.user.email).body
        assert words in body
        assert enrolment.code not in body


@pytest.mark.parametrize("stage", [Stage.ENROLLED, Stage.CLOSED, Stage.CANCELLED])
def test_only_an_open_round_reminds(stage, make_enrolment):
    make_enrolment(stage, deadline=soon())
    send_reminders()
    assert not reminders().exists()


def test_no_reminder_follows_the_deadline(make_enrolment):
    make_enrolment(deadline=timezone.now())
    send_reminders()
    assert not reminders().exists()


@pytest.mark.django_db(transaction=True)
def test_two_runs_at_once_send_one_reminder(make_enrolment):
    make_enrolment(deadline=soon())
    barrier = Barrier(2)

    def run(_):
        barrier.wait()
        try:
            send_reminders()
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(run, range(2)))
    assert reminders().count() == 1
