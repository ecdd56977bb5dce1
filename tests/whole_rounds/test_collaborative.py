import io
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from pypdf import PdfReader

from core import documents
from core.errors import Refused
from evaluation.models import Decision, Score
from evaluation.permissions import is_publishable
from evaluation.runs.publication import publish_evaluation
from evaluation.runs.services import close_round
from evaluation.scorecard.stored import scorecard_of
from schemes.models import RoundKind, RoundStatement, Stage
from schemes.readiness import gaps
from tests.evaluation.collaborative import cells_of, pitch_round, send
from tests.evaluation.rounds import draft, evaluate, evaluate_and_publish, reported_round, with_jobs
from tests.factories import enrol, make_round, make_user

pytestmark = pytest.mark.django_db


def levels_of(evaluation):
    (study,) = scorecard_of(evaluation).studies
    return study.levels


def exclude(client, round_, code, reason="Thermometer out of calibration"):
    client.force_login(round_.coordinator)
    url = reverse(
        "evaluation:decide", args=[round_.pk, round_.parameters.first().full_key, code, "blunder"]
    )
    assert "Exclude the cell" in client.get(url).text
    return client.post(url, {"reason": reason}, follow=True)


def test_closing_gives_the_published_precision_beside_the_methods():
    round_ = pitch_round(Stage.OPEN)
    with_jobs(close_round, round_=round_, actor=round_.coordinator, confirm_early=True)
    levels = levels_of(round_.evaluations.get())
    found = [level.outcome.s_R for level in levels]
    assert found == pytest.approx([1.670, 1.597, 2.010, 1.918], abs=5e-4)
    assert levels[0].method_repeatability == 2.5
    assert levels[0].method_reproducibility == Decimal("4.42")  # 5% of 88.40


def test_an_exclusion_needs_a_reason_takes_one_cell_and_can_be_withdrawn(client):
    round_ = pitch_round(labs=4)
    first = evaluate(round_)
    exclude(client, round_, "P01", reason=" ")
    assert not Decision.objects.exists()
    page = exclude(client, round_, "P01").text
    assert "out of date" in page
    assert "Thermometer out of calibration" in page
    assert not is_publishable(first, round_)
    levels = levels_of(evaluate(round_))
    assert [level.outcome.labs for level in levels] == [3, 4, 4, 4]
    assert levels[0].outcome.mean == pytest.approx((89.75 + 87.75 + 88.85) / 3)
    url = reverse("evaluation:withdraw", args=[round_.pk, Decision.objects.get().pk])
    assert "Mandel h" in client.post(url, follow=True).text
    assert levels_of(evaluate(round_))[0].outcome.labs == 4


def test_an_exclusion_lapses_when_any_replicate_changes(client):
    round_ = pitch_round(labs=3)
    exclude(client, round_, "P01")
    enrolment = round_.enrolments.get(code="P01")
    send(enrolment, *cells_of(1))
    assert levels_of(evaluate(round_))[0].outcome.labs == 2
    send(enrolment, (cells_of(1)[0][0], Decimal("90.9")))
    assert levels_of(evaluate(round_))[0].outcome.labs == 3


def test_the_page_takes_as_many_queries_for_many_laboratories_as_for_none(client):
    counts = []
    for labs in (1, 0, 6):  # the first fills the caches
        round_ = pitch_round(labs=labs)
        evaluate(round_)
        client.force_login(round_.coordinator)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse("evaluation:precision", args=[round_.pk])).status_code == 200
        counts.append(len(queries))
    assert counts[1] == counts[2]


def test_the_report_is_issued_and_a_laboratory_sees_only_its_cells(client, mailoutbox):
    round_ = pitch_round()
    exclude(client, round_, "P16")
    evaluate(round_)
    enrolment = round_.enrolments.get(code="P16")
    client.force_login(enrolment.laboratory.users.get())
    own = reverse("evaluation:scores", args=[enrolment.pk])
    assert "88.8; 85.0" not in client.get(own).text
    report = evaluate_and_publish(round_)
    assert (report.state, round_.stage, Score.objects.count()) == ("issued", "published", 0)
    pdf = PdfReader(io.BytesIO(documents.read(report.documents.get(language="en"))))
    text = " ".join(page.extract_text() for page in pdf.pages)
    # r and R at level 3 are 2.8 × 0.993 and 2.8 × 2.010.
    assert all(part in text for part in ("2.78", "5.63", "Code P16 was excluded: Thermometer"))
    assert not any(row.laboratory.name in text for row in round_.enrolments.all())
    page = client.get(own).text
    assert "88.8; 85.0" in page
    assert "P01" not in page
    assert "91.0" not in page
    assert len(mailoutbox) == 16
    assert "scores of" not in mailoutbox[0].body


@pytest.mark.parametrize("kind", [RoundKind.REGULAR, RoundKind.COMMISSIONED])
def test_only_a_collaborative_round_can_be_announced_with_replicates(kind):
    round_ = make_round(Stage.DRAFT, kind=kind, client="A refinery", replicates=2)
    assert [gap.text for gap in gaps(round_)] == ["Only a collaborative round can have replicates."]


@pytest.mark.parametrize("make", [reported_round, pitch_round])
def test_publication_is_refused_while_a_changed_statement_is_unconfirmed(make):
    round_ = make()
    statements = RoundStatement.objects.filter(parameter__round=round_)
    statements.update(text="0.6", confirmed_at=None)
    evaluation = evaluate(round_)
    now = evaluation.finished_at
    with pytest.raises(Refused, match="Confirm it"):
        publish_evaluation(evaluation=evaluation, actor=round_.coordinator, at=now)
    assert not round_.evaluations.in_force().exists()
    statements.update(confirmed_at=now)
    publish_evaluation(evaluation=evaluation, actor=round_.coordinator, at=now)
    assert round_.evaluations.in_force().get() == evaluation


def test_the_desk_leads_an_expert_to_the_draft_and_a_coordinator_to_a_name(client, typeset):
    round_, expert = pitch_round(labs=3), make_user(is_expert=True)
    round_.experts.add(expert)
    evaluate(round_)
    draft(round_)
    for user in (expert, round_.coordinator):
        client.force_login(user)
        page = client.get(reverse("evaluation:precision", args=[round_.pk])).text
        assert reverse("reports:draft", args=[round_.pk]) in page
        assert (reverse("evaluation:reveal", args=[round_.pk]) in page) == (user != expert)


def test_the_report_never_cuts_a_figure_in_two():
    fine = {"name": "Residue", "unit": "g", "decimals": 6, "statement": "5%"}
    round_ = make_round(Stage.CLOSED, parameters=[fine], kind=RoundKind.COLLABORATIVE, replicates=2)
    for lab in range(1, 4):
        send(enrol(round_, code=f"P{lab}"), [f"1234.000{lab}10", f"1234.000{lab}20"])
    evaluate(round_)
    draft(round_)
    pdf = PdfReader(io.BytesIO(documents.read(round_.reports.get().draft)))
    text = " ".join(page.extract_text() for page in pdf.pages)
    # The cell's mean, and its s of 0.00001 / √2.
    assert "1234.000110; 1234.000120 1234.0001150 0.0000071" in text
