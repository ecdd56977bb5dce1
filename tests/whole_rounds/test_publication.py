import io

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pypdf import PdfReader

from core import documents, jobs, outbox
from core.errors import Refused
from core.models import Job, OutboxMessage
from evaluation.models import Score
from reports import tasks
from reports.models import Report
from reports.services.reports import publish, request_draft
from schemes.models import RoundKind
from tests.evaluation.rounds import (
    decide_on,
    draft,
    evaluate,
    evaluate_and_publish,
    reported_round,
    with_jobs,
)
from tests.factories import enrol, make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def quick_pdf(monkeypatch):
    """Stand in for the renderer where only the workflow is under test."""

    def render(*_frozen, cover, language, **_rest):
        return f"{language} {cover}".encode()

    monkeypatch.setattr(tasks, "render_rdp", render)


@pytest.fixture
def round_():
    round_ = reported_round(number=12)
    evaluate(round_)
    return round_


def assert_nothing_is_published(round_):
    round_.refresh_from_db()
    assert round_.stage != "published"
    assert not round_.evaluations.in_force().exists()
    assert not Score.objects.exists()
    assert not Report.objects.issued().exists()
    assert not OutboxMessage.objects.exists()


def test_publishing_issues_both_languages_and_tells_each_participant(round_, mailoutbox):
    enrol(round_, state="cancelled")
    report = draft(round_, comments="Mind the thermometer.", comments_it="Occhio al termometro.")
    assert (report.state, report.draft.filename) == ("draft", "PETR-FUEL_12_RdP_draft.pdf")
    assert_nothing_is_published(round_)
    with_jobs(publish, report=report, actor=round_.coordinator)
    round_.refresh_from_db()
    assert (round_.stage, round_.evaluations.in_force().count()) == ("published", 1)
    texts = {
        document.filename: " ".join(
            page.extract_text() for page in PdfReader(io.BytesIO(documents.read(document))).pages
        )
        for document in report.documents.all()
    }
    assert "Mind the thermometer." in texts["PETR-FUEL_12_RdP.pdf"]
    assert "Occhio al termometro." in texts["PETR-FUEL_12_RdP_it.pdf"]
    assert "10.00" in texts["PETR-FUEL_12_RdP.pdf"]
    for enrolment in round_.enrolments.all():
        assert not any(enrolment.laboratory.name in text for text in texts.values())
    assert len(mailoutbox) == 9
    first = round_.enrolments.get(code="L1")
    assert reverse("evaluation:scores", args=[first.pk]) in mailoutbox[0].body
    assert not mailoutbox[0].attachments


@pytest.mark.usefixtures("quick_pdf")
class TestWorkflow:
    def test_the_portals_language_has_the_plain_file_name(self, round_, settings):
        settings.LANGUAGE_CODE = "it"
        names = dict(evaluate_and_publish(round_).documents.values_list("language", "filename"))
        assert names == {"it": "PETR-FUEL_12_RdP.pdf", "en": "PETR-FUEL_12_RdP_en.pdf"}

    def test_pressing_twice_and_running_twice_publish_once(self, round_, after_commit):
        report = draft(round_)
        with after_commit():
            publish(report=report, actor=round_.coordinator)
            publish(report=report, actor=round_.coordinator)
        with_jobs(publish, report=report, actor=round_.coordinator)
        tasks.issue(Job.objects.get(kind="reports.issue"))
        assert (report.documents.count(), OutboxMessage.objects.count()) == (2, 9)
        assert Score.objects.count() == 9

    def test_a_stale_evaluation_can_be_neither_drafted_nor_published(self, round_):
        report = draft(round_)
        decide_on(round_, "L9")
        with pytest.raises(Refused, match="Evaluate again"):
            publish(report=report, actor=round_.coordinator)
        with pytest.raises(Refused, match="Evaluate again"):
            draft(round_)
        evaluate(round_)
        with pytest.raises(Refused, match="Make a new draft"):
            publish(report=report, actor=round_.coordinator)
        assert evaluate_and_publish(round_).evaluation.number == 2

    @pytest.mark.parametrize(
        "change",
        [
            lambda round_: decide_on(round_, "L9"),
            lambda round_: type(round_).objects.update(stage="open"),
        ],
        ids=["decision", "reopening"],
    )
    def test_a_change_during_rendering_stops_the_issue(self, round_, change, monkeypatch):
        report, changes = draft(round_), [change]

        def render(*_frozen, **_rest):
            while changes:
                changes.pop()(round_)
            return b"PDF"

        monkeypatch.setattr(tasks, "render_rdp", render)
        with_jobs(publish, report=report, actor=round_.coordinator)
        report.refresh_from_db()
        assert (report.job.state, report.documents.count()) == ("failed", 0)
        assert_nothing_is_published(round_)

    def test_a_failure_publishes_nothing_and_can_be_retried(self, round_, monkeypatch, client):
        report = draft(round_)
        with monkeypatch.context() as broken:
            broken.setattr(outbox, "queue", lambda *_, **__: 1 / 0)
            with_jobs(publish, report=report, actor=round_.coordinator)
        assert_nothing_is_published(round_)
        client.force_login(round_.coordinator)
        assert "ZeroDivisionError" in client.get(reverse("reports:round", args=[round_.pk])).text
        with_jobs(publish, report=report, actor=round_.coordinator)
        assert Report.objects.issued().get() == report

    def test_an_overtaken_draft_job_changes_nothing(self, round_):
        overtaken = request_draft(round_=round_, actor=round_.coordinator, comments="Old")
        with pytest.raises(Refused, match="no draft"):
            publish(report=overtaken, actor=round_.coordinator)
        report = draft(round_, comments="New")
        jobs.run_job(overtaken.job_id)
        report.refresh_from_db()
        assert b"comments='New'" in documents.read(report.draft)

    def test_only_the_draft_that_was_read_is_published(self, round_, client):
        read = draft(round_).draft_id
        draft(round_, comments="A colleague's words")
        client.force_login(round_.coordinator)
        page = client.post(reverse("reports:publish", args=[round_.pk]), {"draft_id": read})
        assert "A newer draft" in page.text

    def test_only_the_rounds_coordinator_publishes(self, round_):
        with pytest.raises(PermissionDenied):
            publish(report=draft(round_), actor=make_user(is_coordinator=True))

    def test_nothing_changes_after_publication(self, round_):
        evaluate_and_publish(round_)
        for action in (draft, evaluate, lambda round_: decide_on(round_, "L9")):
            with pytest.raises(Refused, match="published"):
                action(round_)

    def test_refused_comments_stay_on_the_page(self, round_, client):
        decide_on(round_, "L9")
        client.force_login(round_.coordinator)
        typed = {"comments": "An hour's work", "language": "en"}
        page = client.post(reverse("reports:round", args=[round_.pk]), typed)
        assert "An hour&#x27;s work" in page.text

    def test_any_member_downloads_and_a_lapsed_participant_does_not(self, round_, client):
        lapsed = make_laboratory(member=False)
        enrol(round_, lapsed)
        address = reverse("reports:download", args=[evaluate_and_publish(round_).pk, "en"])
        for user, status in ((make_laboratory().user, 200), (lapsed.user, 404)):
            client.force_login(user)
            assert client.get(address).status_code == status
            assert (address in client.get(reverse("reports:list")).text) == (status == 200)
        assert "members only" in OutboxMessage.objects.get(user_id=lapsed.user.pk).body

    def test_a_commissioned_rdp_is_mailed_and_offered_to_no_laboratory(self, client, mailoutbox):
        round_ = make_round("closed", kind=RoundKind.COMMISSIONED, number=3)
        laboratory = enrol(round_, make_laboratory(language="it")).laboratory
        address = reverse("reports:download", args=[evaluate_and_publish(round_).pk, "en"])
        assert mailoutbox[0].attachments[0].filename == "PETR-FUEL_3_RdP_it.pdf"
        for user, status in ((laboratory.user, 404), (round_.coordinator, 200)):
            client.force_login(user)
            assert client.get(address).status_code == status

    def test_the_list_is_searched_and_takes_a_fixed_number_of_queries(self, client):
        client.force_login(make_laboratory().user)
        counts = []
        for numbers in ([1], [2, 12, 21]):
            for number in numbers:
                evaluate_and_publish(make_round("closed", number=number))
            with CaptureQueriesContext(connection) as queries:
                client.get(reverse("reports:list"))
            counts.append(len(queries))
        assert counts[0] == counts[1]
        for words, found in (("petr-fuel 1", 1), ("dies", 4), ("grease", 0)):
            assert len(client.get(reverse("reports:list"), {"q": words}).context["page"]) == found
