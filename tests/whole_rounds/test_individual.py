import hashlib
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse

from core import documents
from core.models import Document
from enrolment.models import Enrolment
from enrolment.services.receipts import enrolment_receipt
from reports import individual
from reports.services.individual import individual_document
from schemes.models import Round
from tests.evaluation.collaborative import pitch_round
from tests.evaluation.rounds import DENSITIES, decide_on, evaluate_and_publish, reported_round
from tests.factories import enrol, make_laboratory, submit
from tests.reports.test_exports import sign_in
from tests.whole_rounds.test_supplements import correct, drafted, issue, words

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


@pytest.fixture
def round_():
    round_ = reported_round(number=12)
    decide_on(round_, "L9")
    enrol(round_, code="SILENT")
    evaluate_and_publish(round_)
    return round_


def get(client, enrolment, route="individual", language="en"):
    return client.get(reverse(f"reports:{route}", args=[enrolment.pk, language]))


def check(**data):
    return Client(enforce_csrf_checks=True).post(reverse("reports:verify"), data)


def standing(content):
    return check(file=SimpleUploadedFile("a.pdf", content)).context["standing"]


def test_the_report_opens_with_signals_and_has_no_other_laboratorys_figures(client, round_):
    enrolment = sign_in(client, round_, "L9")
    enrolment.laboratory.memberships.all().delete()
    text = words(get(client, enrolment).text)
    signals, results = text.split("Signals to look into")[1].split("All your results")
    for part in (signals, results):
        assert "z = 10.00 A 840.0 835.00 0.071 0.50" in part  # (840 − 835) / 0.5
    assert "can match them to your code" in text
    assert not {*DENSITIES[:-1], *(f"L{n}" for n in range(1, 10))} & set(text.split())
    page = client.get(reverse("evaluation:scores", args=[enrolment.pk])).text
    assert reverse("reports:individual", args=[enrolment.pk, "it"]) in page
    assert "RdP online" not in page


def test_statements_differ_in_nothing_but_the_laboratory(client, round_):
    texts = []
    for code in ("L1", "L9"):
        enrolment = sign_in(client, round_, code)
        response = get(client, enrolment, "participation")
        assert code not in response.text + response["Content-Disposition"]
        assert enrolment.laboratory.name in response.text
        text = response.text.replace(enrolment.laboratory.name, "")
        texts.append(text.replace(f"participation_{enrolment.laboratory_id}", ""))
    assert texts[0] == texts[1]
    assert "835" not in texts[0]


@pytest.mark.parametrize("route", ["individual", "participation"])
def test_there_is_none_without_results_that_count(client, round_, route):
    round_.enrolments.filter(code="L2").update(state=Enrolment.State.EXCLUDED)
    for where, code in [(round_, "SILENT"), (round_, "L2"), (reported_round(), "L1")]:
        assert get(client, sign_in(client, where, code), route).status_code == 409
    assert get(client, sign_in(client, round_, "L1"), route, "fr").status_code == 404


def test_each_is_kept_as_first_downloaded(client, round_):
    enrolment = sign_in(client, round_, "L1")
    first = get(client, enrolment).content
    enrolment.laboratory.name = "Renamed"
    enrolment.laboratory.save()
    assert get(client, enrolment).content == first
    italian = get(client, enrolment, language="it")
    assert '<html lang="it">' in italian.text
    assert f"{round_.file_stem}_individual_it.pdf" in italian["Content-Disposition"]


def test_racing_downloads_get_the_same_document(round_, monkeypatch):
    enrolment = round_.enrolments.get(code="L1")
    actor = enrolment.laboratory.users.get()
    asked = {"enrolment": enrolment, "kind": "individual", "language": "en", "actor": actor}

    def overtaken(*_):
        monkeypatch.setattr(individual, "render_report", lambda *_: b"winner")
        individual_document(**asked)
        return b"loser"

    monkeypatch.setattr(individual, "render_report", overtaken)
    assert documents.read(individual_document(**asked)) == b"winner"


def test_a_supplement_supersedes_the_report_and_leaves_the_statement(client, round_):
    enrolment = sign_in(client, round_, "L9")
    rdp = documents.read(round_.reports.get().documents.get(language="it"))
    report, statement = (get(client, enrolment, r).content for r in ("individual", "participation"))
    correct(round_)
    assert standing(documents.read(drafted(round_).draft)) == "not_issued"
    assert get(client, enrolment).content == report
    assert {standing(content) for content in (rdp, report, statement)} == {"current"}

    supplement = documents.read(issue(round_).documents.get(language="en"))
    new = get(client, enrolment)
    assert "835.0 835.00" in words(new.text)
    assert "840.0" not in words(new.text)
    assert "_individual_S1.pdf" in new["Content-Disposition"]
    assert get(client, enrolment, "participation").content == statement
    assert (standing(rdp), standing(report)) == ("amended", "superseded")
    assert {standing(content) for content in (supplement, new.content, statement)} == {"current"}

    round_.enrolments.filter(code="L9").update(state=Enrolment.State.EXCLUDED)
    assert standing(statement) == "withdrawn"


def test_history_stops_at_the_round_reported(client, monkeypatch):
    drawn = []
    monkeypatch.setattr(individual, "history_chart", lambda points, **_: drawn.append(points))
    laboratory, enrolments = make_laboratory(), []
    for number, value in enumerate(["835.0", "835.5", "836.0"], start=1):
        round_ = reported_round(number=number)
        decide_on(round_, "L9")
        enrolments.append(enrol(round_, laboratory, code=f"M{number}"))
        submit(enrolments[-1], density=value)
        decide_on(round_, f"M{number}")  # so that x_pt stays 835.0
        evaluate_and_publish(round_)
        round_.parameters.update(origin=enrolments[0].round.parameters.get().origin)
    dispatch = round_.dispatch_on - timedelta(days=1)
    Round.objects.filter(pk=enrolments[0].round_id).update(dispatch_on=dispatch)
    client.force_login(laboratory.user)
    assert "no earlier scores" in get(client, enrolments[0]).text
    get(client, enrolments[1])
    assert drawn == [[("1", 0), ("2", 1)]]


def test_a_collaborative_round_gives_the_laboratorys_cells(client):
    evaluate_and_publish(round_ := pitch_round(labs=3))
    text = words(get(client, sign_in(client, round_, "P01")).text)
    # Laboratories 1 and 2 at level 1 in the pitch example of ISO 5725-2.
    assert "91.0; 89.6 90.30" in text
    assert "89.7; 89.8" not in text


def test_the_check_knows_istru_revisions_and_receipts_and_reveals_nothing(round_):
    for revision in (0, 1):
        issued = round_.instructions.create(revision=revision, issued_by=round_.coordinator)
        issued.documents.add(documents.store(b"ISTRU %d" % revision, filename="ISTRU.pdf"))
    documents.store(b"uploaded", filename="terms.pdf")
    enrolment = round_.enrolments.get(code="L1")
    receipt = enrolment_receipt(enrolment=enrolment, actor=enrolment.laboratory.users.get())
    stored = Document.objects.count()
    assert [standing(c) for c in (b"ISTRU 0", b"ISTRU 1", b"ISTRU 1 ", b"uploaded")] == [
        "superseded",
        "current",
        "not_issued",
        "not_issued",
    ]
    assert standing(documents.read(receipt)) == "record"
    assert Document.objects.count() == stored
    istru = check(sha256=hashlib.sha256(b"ISTRU 1").hexdigest().upper() + "  ISTRU.pdf")
    rdp = check(sha256=round_.reports.get().documents.first().sha256)
    assert "and in force" in istru.text
    assert words(istru.text) == words(rdp.text)


def test_a_large_file_is_hashed_without_touching_the_disk(round_, settings, tmp_path):
    settings.FILE_UPLOAD_TEMP_DIR = tmp_path / "absent"
    content = b"%PDF" * 1_000_000
    round_.reports.get().documents.add(documents.store(content, filename="a.pdf"))
    assert standing(content) == "current"


def test_bad_input_is_explained(monkeypatch):
    assert "either the PDF or" in check().text
    assert "either the PDF or" in check(file=SimpleUploadedFile("a", b"x"), sha256="0" * 64).text
    assert "is empty" in check(file=SimpleUploadedFile("a.pdf", b"")).text
    assert "has 64 characters" in check(sha256="0" * 65).text
    monkeypatch.setattr("reports.views.individual.MAX_MEGABYTES", 1)
    response = check(file=SimpleUploadedFile("a.pdf", bytes(2**20 + 1)))
    assert (response.status_code, response.context["standing"]) == (413, None)
    assert "larger than 1 MB" in response.text


def test_an_unknown_file_is_not_called_a_forgery():
    page = check(file=SimpleUploadedFile("PT-record.pdf", b"made on request")).text
    answer = page.partition('role="status"')[2].partition("</div>")[0]
    assert "a statement of participation or a receipt is always on record" in answer
    assert "“Proficiency testing record”" in answer
    assert "a genuine one gets this answer too" in answer
