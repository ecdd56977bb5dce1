"""A document store that is out of reach, fills up, or keeps only part of a file."""

import errno
from contextlib import contextmanager
from unittest import mock

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import override_settings
from django.urls import reverse

from core import documents, outbox
from core.errors import Unavailable
from core.models import Document, OutboxMessage
from enrolment.services.instructions import issue_instructions
from reports.services.reports import publish
from results.services.receipts import receipt_of
from schemes.services.subcontractors import save_subcontractor
from tests import factories
from tests.factories import api_client, make_token
from tests.faults import steps

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("typeset")]
save = FileSystemStorage._save
OUTAGE = "The document store is not working"
KEY = "s3cret-key-of-the-bucket"


class BucketError(Exception):
    """Like the errors of cloud storages, it is no OSError."""


def refusing_in_its_own_way():
    refuse = mock.Mock(side_effect=BucketError(KEY))
    return mock.patch.multiple(FileSystemStorage, _save=refuse, _open=refuse)


def out_of_reach():
    return override_settings(MEDIA_ROOT=f"{__file__}/documents")


@contextmanager
def full_after_one_file():
    def once(storage, name, content):
        if saving.call_count > 1:
            raise OSError(errno.ENOSPC, "No space left on device")
        return save(storage, name, content)

    with mock.patch.object(FileSystemStorage, "_save", autospec=True, side_effect=once) as saving:
        yield


def cutting_files_short():
    def cut(storage, name, content):
        return save(storage, name, ContentFile(content.read(3)))

    return mock.patch.object(FileSystemStorage, "_save", cut)


@pytest.mark.parametrize(
    "failing", [out_of_reach, refusing_in_its_own_way, full_after_one_file, cutting_files_short]
)
def test_a_report_is_issued_only_once_the_store_has_it(failing):
    report = steps.drafted_report()
    with failing():
        publish(report=report, actor=report.coordinator)
    steps.assert_not_issued(report)
    assert report.job.state == "failed"
    assert OUTAGE in report.job.error

    publish(report=report, actor=report.coordinator)
    steps.assert_issued_once(report)
    assert {documents.read(one)[-8:] for one in report.documents.all()} == {b"</html> "}


def test_instructions_are_issued_in_both_languages_or_not_at_all():
    round_ = factories.make_round()
    with full_after_one_file(), pytest.raises(Unavailable):
        issue_instructions(round_=round_, actor=round_.coordinator)
    assert (round_.instructions.count(), Document.objects.count()) == (0, 0)
    assert issue_instructions(round_=round_, actor=round_.coordinator).revision == 0


def test_a_laboratory_submits_without_the_store_and_gets_its_receipt_later():
    enrolment = factories.enrol(factories.make_round(parameters=[factories.DENSITY]))
    with out_of_reach():
        submission = steps.send_density(enrolment)
        with pytest.raises(Unavailable):
            receipt_of(submission)
    assert documents.read(receipt_of(submission)).endswith(b"</html> ")


@pytest.fixture
def receipt(client):
    """A stored receipt, and a function that asks for it through the page and the API."""
    enrolment = factories.enrol(factories.make_round(parameters=[factories.DENSITY]))
    document = receipt_of(steps.send_density(enrolment))
    user = enrolment.laboratory.users.get()
    client.force_login(user)
    api = api_client(make_token(user, laboratory=enrolment.laboratory))

    def download():
        page = client.get(reverse("results:receipt", args=[enrolment.pk, 1]))
        answer = api.get(reverse("api:submission_receipt", args=[enrolment.pk, 1]))
        assert page.status_code == answer.status_code
        assert answer.json()["error"]["message"] in page.text
        return page, answer.json()["error"]["code"]

    return document, download


@pytest.mark.parametrize(
    ("failing", "cause"),
    [(out_of_reach, "Not a directory"), (refusing_in_its_own_way, "BucketError")],
)
def test_a_download_explains_an_outage(receipt, failing, cause, caplog):
    _document, download = receipt
    with failing():
        page, code = download()
    assert (page.status_code, code) == (503, "unavailable")
    assert OUTAGE in page.text
    assert cause in caplog.text
    assert KEY not in page.text + caplog.text


def test_a_damaged_or_missing_document_is_not_called_an_outage(receipt, caplog):
    document, download = receipt
    with default_storage.open(document.path, "wb") as file:
        file.write(b"%PDF-1.6")
    page, code = download()
    assert (page.status_code, code) == (500, "damaged")
    assert "is damaged" in page.text
    assert f"Document {document.pk} does not match" in caplog.text

    default_storage.delete(document.path)
    page, code = download()
    assert (page.status_code, code) == (503, "unavailable")
    assert "is not in the document store" in page.text


@pytest.mark.parametrize("failing", [out_of_reach, refusing_in_its_own_way, cutting_files_short])
def test_an_upload_that_cannot_be_stored_saves_nothing_and_keeps_the_form(client, failing):
    secretary = factories.make_user(is_secretariat=True)
    alfa = save_subcontractor(actor=secretary, name="Alfa")
    client.force_login(secretary)
    typed = {
        "activities": ["storage"],
        "starts_on": "2020-01-02",
        "ends_on": "2021-01-01",
        "evidence": "Audit of the cold room",
        "pdf": SimpleUploadedFile("audit.pdf", b"%PDF-1.7"),
    }
    with failing():
        page = client.post(reverse("schemes:subcontractor_qualify", args=[alfa.pk]), typed)
    assert page.status_code == 503
    assert OUTAGE in page.text
    assert "Audit of the cold room" in page.text
    assert (alfa.qualifications.count(), Document.objects.count()) == (0, 0)


def test_mail_loses_no_attempt_while_its_attachment_is_out_of_reach():
    message = OutboxMessage.objects.create(to="a@example.org")
    message.attachments.add(documents.store(b"%PDF-1.7", filename="a.pdf"))
    with refusing_in_its_own_way():
        outbox.send_message(message.pk)
    message.refresh_from_db()
    assert (message.state, message.attempts) == ("waiting", 0)
    assert OUTAGE in message.error
