"""The audit trail, the outbox, jobs and the document store."""

from datetime import timedelta
from email import message_from_bytes, policy
from unittest import mock

import pytest
import time_machine
from django.core import mail
from django.core.files.storage import default_storage
from django.utils import timezone
from kombu.exceptions import OperationalError

from core import audit, broker, documents, jobs, outbox
from core.errors import Refused
from core.models import AuditEntry, Job, OutboxMessage
from tests.factories import enrol, make_round, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def work(monkeypatch):
    handler = mock.Mock()
    monkeypatch.setitem(jobs._handlers, "work", handler)
    return handler


def test_an_audit_entry_is_filed_by_id_and_cannot_be_changed():
    enrolment, actor = enrol(make_round()), make_user()
    entry = audit.record("enrolment.noted", actor=actor, subject=enrolment)
    assert (entry.actor_id, entry.round_id) == (actor.pk, enrolment.round_id)
    assert entry.laboratory_id == enrolment.laboratory_id
    for change in (entry.save, entry.delete, AuditEntry.objects.all().delete):
        with pytest.raises(TypeError):
            change()
    with pytest.raises(TypeError):
        AuditEntry.objects.update(action="other")


def test_a_job_delivered_twice_runs_once(work):
    job = jobs.queue("work", size=3)
    jobs.run_job(job.pk)
    jobs.run_job(job.pk)
    work.assert_called_once_with(job, size=3)


def test_a_failed_job_keeps_its_cause_and_can_be_retried(work, after_commit):
    work.side_effect = [Refused("Not now."), None]
    with after_commit():
        job = jobs.queue("work")
    job.refresh_from_db()
    assert (job.state, job.error) == ("failed", "Not now.")
    with after_commit():
        jobs.retry(job)
    job.refresh_from_db()
    assert (job.state, job.error) == ("done", "")


def test_a_broker_that_is_down_is_tried_once_and_jobs_stay_owed(work, after_commit, monkeypatch):
    monkeypatch.setattr(broker, "_rest", broker.Rest())
    down = mock.patch.object(jobs.run_job, "apply_async", side_effect=OperationalError)
    with down as send, after_commit():
        jobs.queue("work")
        jobs.queue("work")
    assert (send.call_count, work.call_count) == (1, 0)
    jobs.dispatch_owed_jobs()
    assert work.call_count == 2


def test_a_running_job_is_taken_over_only_when_its_lease_has_ended(work):
    Job.objects.create(kind="work", state="running", lease_ends_at=timezone.now() + jobs.LEASE)
    jobs.dispatch_owed_jobs()
    assert not work.called
    with time_machine.travel(timezone.now() + jobs.LEASE + timedelta(seconds=1)):
        jobs.dispatch_owed_jobs()
    assert work.call_count == 1


def test_mail_that_fails_waits_and_holds_up_no_other():
    for address in ("first@example.org", "second@example.org"):
        OutboxMessage.objects.create(kind="note", to=address, subject="Note", body="Text")
    with mock.patch("django.core.mail.EmailMessage.send", side_effect=[OSError("down"), 1]):
        outbox.send_due_mail()
    assert [message.state for message in OutboxMessage.objects.all()] == ["waiting", "sent"]
    with time_machine.travel(timezone.now() + timedelta(minutes=2)):
        outbox.send_due_mail()
    assert [message.to for message in mail.outbox] == [["first@example.org"]]


def test_a_message_withdrawn_while_it_is_being_sent_holds_up_no_other():
    first, _ = (OutboxMessage.objects.create(to=f"{name}@example.org") for name in "ab")
    withdraw = OutboxMessage.objects.filter(pk=first.pk).delete
    with mock.patch("django.core.mail.EmailMessage.send", side_effect=withdraw):
        outbox.send_due_mail()
    assert OutboxMessage.objects.get().state == "sent"


def test_a_name_that_looks_like_an_encoded_word_stays_text_in_a_header(settings):
    settings.ORGANISER = {**settings.ORGANISER, "name": "=?utf-8?q?Bank=0A?="}
    OutboxMessage.objects.create(to="a@example.org")
    outbox.send_due_mail()
    received = message_from_bytes(mail.outbox[0].message().as_bytes(), policy=policy.default)
    assert received["From"].addresses[0].display_name == "= ?utf-8?q?Bank=0A?="


def test_a_link_that_opens_an_account_is_not_kept_after_sending():
    OutboxMessage.objects.create(kind="accounts/invitation", to="a@example.org", body="The link")
    outbox.send_due_mail()
    assert (mail.outbox[0].body, OutboxMessage.objects.get().body) == ("The link", "")


def test_a_document_is_stored_under_its_hash_and_damage_is_noticed():
    document = documents.store(b"abc", filename="a.pdf")
    assert document.sha256.startswith("ba7816bf8f01cfea")  # FIPS 180-2, B.1
    assert documents.read(document) == b"abc"
    with default_storage.open(document.path, "wb") as file:
        file.write(b"abd")
    with pytest.raises(documents.DamagedDocument):
        documents.read(document)
