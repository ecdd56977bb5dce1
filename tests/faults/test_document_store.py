"""A document store that is out of reach, fills up, or keeps only part of a file."""

import errno
from contextlib import contextmanager
from unittest import mock

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage
from django.test import override_settings

from core import documents
from core.models import Document
from enrolment.services.instructions import issue_instructions
from reports.services.reports import publish
from results.services.receipts import receipt_of
from tests import factories
from tests.faults import steps

pytestmark = [pytest.mark.django_db(transaction=True), pytest.mark.usefixtures("blank_pdfs")]
save = FileSystemStorage._save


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


@pytest.mark.parametrize("failing", [out_of_reach, full_after_one_file, cutting_files_short])
def test_a_report_is_issued_only_once_the_store_has_it(failing):
    report = steps.drafted_report()
    with failing():
        publish(report=report, actor=report.coordinator)
    steps.assert_not_issued(report)
    assert report.job.state == "failed"

    publish(report=report, actor=report.coordinator)
    steps.assert_issued_once(report)
    assert {documents.read(document) for document in report.documents.all()} == {b"%PDF-1.7"}


def test_instructions_are_issued_in_both_languages_or_not_at_all():
    round_ = factories.make_round()
    with full_after_one_file(), pytest.raises(OSError, match="No space"):
        issue_instructions(round_=round_, actor=round_.coordinator)
    assert (round_.instructions.count(), Document.objects.count()) == (0, 0)
    assert issue_instructions(round_=round_, actor=round_.coordinator).revision == 0


def test_a_laboratory_submits_without_the_store_and_gets_its_receipt_later():
    enrolment = factories.enrol(factories.make_round(parameters=[factories.DENSITY]))
    with out_of_reach():
        submission = steps.send_density(enrolment)
        with pytest.raises(NotADirectoryError):
            receipt_of(submission)
    assert documents.read(receipt_of(submission)) == b"%PDF-1.7"
