from datetime import timedelta
from io import BytesIO

import pytest
import time_machine
from django.core.exceptions import PermissionDenied
from django.utils import timezone
from pypdf import PdfReader

from core import documents
from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from enrolment.models import Enrolment
from results.models import Sheet, Submission
from results.selectors import progress_of
from results.services.extensions import extend_deadline
from results.services.receipts import receipt_of
from results.services.sheets import StaleEdit, save_draft, submit
from schemes.models import Round, Stage
from tests import factories

DAY = timedelta(days=1)


@pytest.fixture
def send(rows_for):
    def call(service, enrolment, revision=None, actor=None, **cells):
        actor = actor or enrolment.laboratory.user
        rows = rows_for(enrolment, **cells)
        return service(enrolment=enrolment, actor=actor, rows=rows, revision=revision)

    return call


def extend(round_, until, **more):
    more = {"actor": round_.coordinator, "reason": "Courier strike", **more}
    extend_deadline(round_=round_, until=until, **more)


def test_every_version_is_kept_audited_and_mailed(enrolment, send):
    first = send(submit, enrolment, density="835.2", sulfur={"remark": "<3"})
    second = send(submit, enrolment, density="835.4")
    assert [str(result.value) for result in first.results.all()] == ["835.2", "None"]
    assert list(Submission.objects.current()) == [second]
    trail = AuditEntry.objects.filter(action="results.submitted")
    assert [entry.data for entry in trail] == [{"version": 2}, {"version": 1}]
    mail = OutboxMessage.objects.order_by("id").first()
    assert mail.to == enrolment.laboratory.user.email
    assert "Density: 835.2 kg/m³" in mail.body
    assert "Sulfur: <3 (not scored)" in mail.body


def test_the_mail_lists_results_in_each_reader_s_language(make_enrolment, send):
    enrolment = make_enrolment(asks_uncertainty=True)
    type(enrolment.laboratory.user).objects.update(language="it")
    density = {"value": "835.2", "uncertainty": "0.30", "coverage_factor": "2"}
    send(submit, enrolment, pour_point="-12", density=density)
    listed = [row for row in OutboxMessage.objects.get().body.splitlines() if row.startswith("- ")]
    assert [row.partition(": ")[2] for row in listed] == [
        "835,2 ± 0,30 kg/m³ [ISO 1]",
        "−12 °C [ISO 3]",
    ]


def test_the_same_results_again_make_no_new_version(enrolment, send):
    first = send(submit, enrolment, revision=0, density="835")
    assert send(submit, enrolment, revision=0, density="835") == first
    assert send(submit, enrolment, density="835.0").number == 2


@pytest.mark.parametrize("cells", [{"density": "835.2", "sulfur": "0"}, {"density": {}}])
def test_bad_or_empty_results_change_nothing(enrolment, send, cells):
    with pytest.raises(BadInput):
        send(submit, enrolment, **cells)
    assert not Submission.objects.exists()
    assert not Sheet.objects.exists()


def test_a_draft_knows_whether_it_differs_from_what_counts(enrolment, send):
    assert not send(save_draft, enrolment, density={}).has_unsubmitted_changes
    send(submit, enrolment, density="835.2")
    assert send(save_draft, enrolment, density="oops").has_unsubmitted_changes
    assert send(save_draft, enrolment, density={}).has_unsubmitted_changes
    assert not send(save_draft, enrolment, density="835,2").has_unsubmitted_changes


@pytest.mark.parametrize("service", [save_draft, submit])
def test_a_stale_edit_overwrites_nothing(enrolment, send, service):
    saved = send(save_draft, enrolment, revision=0, density="835.2")
    with pytest.raises(StaleEdit):
        send(service, enrolment, revision=0, density="836.0")
    assert Sheet.objects.get().cells == saved.cells


@pytest.mark.parametrize("service", [save_draft, submit])
def test_the_deadline_is_an_instant(enrolment, send, service):
    with time_machine.travel(enrolment.deadline, tick=False) as clock:
        send(service, enrolment, density="835.2")
        clock.shift(timedelta(seconds=1))
        with pytest.raises(Refused, match="The deadline passed"):
            send(service, enrolment, density="835.3")


@pytest.mark.parametrize("stage", [Stage.ENROLLED, Stage.CLOSED, Stage.PUBLISHED, Stage.CANCELLED])
def test_the_stage_is_read_again_under_the_lock(enrolment, send, stage):
    Round.objects.update(stage=stage)
    with pytest.raises(Refused):
        send(submit, enrolment, density="835.2")


def test_only_an_enrolled_laboratory_submits_even_if_lapsed(enrolment, send):
    lapsed = factories.enrol(enrolment.round, factories.make_laboratory(member=False))
    assert send(submit, lapsed, density="835.2").number == 1
    with pytest.raises(PermissionDenied):
        send(submit, enrolment, actor=lapsed.laboratory.user, density="835.2")
    Enrolment.objects.update(state=Enrolment.State.CANCELLED)
    with pytest.raises(Refused, match="no longer takes part"):
        send(submit, enrolment, density="835.2")


def test_the_receipt_is_made_once_in_the_laboratorys_language(enrolment, send):
    enrolment.laboratory.language = "it"
    enrolment.laboratory.save()
    submission = send(submit, enrolment, density="835.2", sulfur={"remark": "<3"})
    receipt = receipt_of(submission)
    text = PdfReader(BytesIO(documents.read(receipt))).pages[0].extract_text()
    assert "835,2" in "".join(text.split())
    assert "<3" in text
    assert enrolment.code in text
    assert receipt_of(Submission.objects.get()) == receipt


def test_an_extension_for_one_reopens_the_round_for_that_one(make_enrolment, send):
    late = make_enrolment(Stage.CLOSED)
    other = factories.enrol(late.round)
    extend(late.round, timezone.now() + DAY, code=late.code)
    assert send(submit, late, density="835.2").number == 1
    with pytest.raises(Refused, match="The deadline passed"):
        send(submit, other, density="835.2")
    mail = OutboxMessage.objects.get(kind="results/extended")
    assert mail.to == late.laboratory.user.email
    assert "Courier strike" in mail.body


def test_an_extension_for_all_is_mailed_to_those_who_gain_time(enrolment):
    round_, until = enrolment.round, enrolment.deadline + DAY
    factories.enrol(round_, extended_deadline=until + DAY)
    factories.enrol(round_, state=Enrolment.State.CANCELLED)
    extend(round_, until)
    assert Round.objects.get().deadline == until
    assert OutboxMessage.objects.get().to == enrolment.laboratory.user.email
    assert AuditEntry.objects.get().data["reason"] == "Courier strike"


def test_extensions_that_are_refused(make_enrolment):
    tomorrow = timezone.now() + DAY
    closed = make_enrolment(Stage.CLOSED).round
    with pytest.raises(Refused, match="published"):
        extend(make_enrolment(Stage.PUBLISHED).round, tomorrow)
    with pytest.raises(BadInput, match="later than"):
        extend(make_enrolment().round, tomorrow)
    with pytest.raises(BadInput, match="future"):
        extend(closed, timezone.now() - DAY)
    with pytest.raises(BadInput, match="reason"):
        extend(closed, tomorrow, reason=" ")
    with pytest.raises(Refused, match="code"):
        extend(closed, tomorrow, code="none")
    with pytest.raises(PermissionDenied):
        extend(closed, tomorrow, actor=factories.make_user(is_coordinator=True))
    assert not AuditEntry.objects.exists()


def test_progress_is_by_code(enrolment, send, django_assert_num_queries):
    round_ = enrolment.round
    done, drafting = factories.enrol(round_, code="B"), factories.enrol(round_, code="A")
    factories.enrol(round_, state=Enrolment.State.CANCELLED)
    send(submit, done, density="835.2")
    send(submit, done, density="835.2", sulfur={"remark": "<3"}, pour_point={"remark": "broken"})
    send(save_draft, drafting, density="835.2")
    send(save_draft, enrolment, density={})
    with django_assert_num_queries(4):
        progress = progress_of(round_)
    assert [(s.code, s.status, s.version, s.reported) for s in progress.standings] == [
        ("A", "draft", None, 0),
        ("B", "submitted", 2, 2),
        (enrolment.code, "nothing", None, 0),
    ]
    assert (progress.submitted, progress.draft_only, progress.nothing) == (1, 1, 1)
