import csv
import io
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import translation
from python_calamine import CalamineWorkbook

from core.tables.writer import write_csv, write_xlsx
from evaluation.runs.frozen import (
    ParameterInput,
    ResultInput,
    RoundInputs,
    StatementInput,
    evaluate_round,
)
from evaluation.scorecard import Scorecard
from ptstats import Certificate, RuleSet, Settings, StatementKind
from reports.exports import Export
from schemes.models import RoundKind, Stage
from tests.evaluation.collaborative import pitch_round
from tests.evaluation.rounds import decide_on, evaluate_and_publish, reported_round
from tests.factories import enrol, make_laboratory, make_round, submit
from tests.whole_rounds.test_supplements import correct, drafted, issue

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


def sheet(content):
    return CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0).to_python()


def get(client, what, row, extension="csv"):
    return client.get(reverse(f"reports:export_{what}", args=[row.pk, extension]))


def lines(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def sign_in(client, round_, code):
    enrolment = round_.enrolments.get(code=code)
    client.force_login(enrolment.laboratory.users.first())
    return enrolment


def test_a_workbook_keeps_text_as_text_and_numbers_with_their_digits():
    texts = ["=1+1", "+39", "-x", "@A1", "{=A1}", "0042", "<r>&</r>", "https://example.org"]
    row = [*texts, Decimal("-21.50"), Decimal("1.234567890123456789"), None, date(2027, 1, 2)]
    content = write_xlsx("abcdefghijkl", [row])
    assert sheet(content)[1] == [*texts, -21.5, "1.234567890123456789", "", date(2027, 1, 2)]
    archive = zipfile.ZipFile(io.BytesIO(content))
    assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")
    styles = archive.read("xl/styles.xml")
    assert b'formatCode="0.00"' in styles or b'<xf numFmtId="2"' in styles


def test_a_decimal_comma_comes_with_semicolons():
    content = write_csv("abc", [[Decimal("-1.250"), "=A1", "ISO 1.2"]], decimal_mark=",")
    assert content.decode("utf-8-sig").splitlines()[1] == "-1,250;'=A1;ISO 1.2"


def test_the_coded_table_has_the_rdps_figures_and_nothing_private(client):
    round_ = reported_round()
    decide_on(round_, "L9", reason="Samples swapped")
    report = evaluate_and_publish(round_)
    client.force_login(make_laboratory().user)
    response = get(client, "table", report)
    found = {line["Code"]: line for line in lines(response)}
    columns = ["Result", "x_pt", "u(x_pt)", "σ_pt", "Score", "Signal", "Mark"]
    assert len(found) == 9
    assert [found["L1"][c] for c in columns] == [
        "834.7",
        "835.00",
        "0.071",
        "0.50",
        "-0.60",
        "",
        "",
    ]
    assert [found["L9"][c] for c in columns[-3:]] == ["10.00", "A", "blunder"]
    assert "swapped" not in response.text
    assert "Laboratory" not in response.text
    header, first, *_rest = sheet(get(client, "table", report, "xlsx").content)
    assert first[header.index("Score")] == -0.6


def test_a_lapsed_member_keeps_its_own_lines_and_loses_the_table(client):
    report = evaluate_and_publish(round_ := reported_round())
    enrolment = sign_in(client, round_, "L1")
    enrolment.laboratory.memberships.all().delete()
    assert get(client, "table", report).status_code == 404
    (line,) = lines(get(client, "scores", enrolment))
    assert (line["Result"], line["Score"]) == ("834.7", "-0.60")
    assert "L1" not in line.values()
    page = client.get(reverse("evaluation:scores", args=[enrolment.pk])).text
    assert "can match your exact results and scores to your code" in page


def test_a_commissioned_table_is_not_for_members(client):
    report = evaluate_and_publish(round_ := reported_round())
    type(round_).objects.filter(pk=round_.pk).update(kind=RoundKind.COMMISSIONED)
    sign_in(client, round_, "L1")
    assert get(client, "table", report).status_code == 404


def test_history_has_each_published_round_under_that_rounds_code(client):
    evaluate_and_publish(first := reported_round())
    laboratory = sign_in(client, first, "L1").laboratory
    with CaptureQueriesContext(connection) as few:
        get(client, "history", laboratory)
    queries = len(few)
    second, unpublished = reported_round(), make_round(Stage.CLOSED)
    submit(enrol(second, laboratory, code="M1"), density="835.1")
    submit(waiting := enrol(unpublished, laboratory), density="700.0")
    evaluate_and_publish(second)
    with CaptureQueriesContext(connection) as many:
        found = lines(get(client, "history", laboratory))
    assert len(many) == queries
    assert [line["Result"] for line in found] == ["834.7", "835.1"]
    assert get(client, "scores", waiting).status_code == 409


def test_a_supplement_counts_once_issued_and_the_original_says_so(client):
    report = evaluate_and_publish(round_ := reported_round())
    enrolment = sign_in(client, round_, "L9")
    correct(round_)
    assert get(client, "table", drafted(round_)).status_code == 404
    assert [line["Result"] for line in lines(get(client, "scores", enrolment))] == ["840.0"]
    supplement = issue(round_)
    assert [line["Result"] for line in lines(get(client, "scores", enrolment))] == ["835.0"]
    assert lines(get(client, "table", supplement))[-1]["Result"] == "835.0"
    original = lines(get(client, "table", report))[-1]
    assert (original["Result"], original["Amended by supplement"]) == ("840.0", "1")


def test_a_collaborative_round_has_a_line_for_each_replicate(client):
    report = evaluate_and_publish(round_ := pitch_round(labs=3))
    own = lines(get(client, "scores", sign_in(client, round_, "P01")))
    # Laboratory 1 at level 1 in the pitch example of ISO 5725-2.
    assert [(x["Result"], x["Laboratory's mean"]) for x in own[:2]] == [
        ("91.0", "90.30"),
        ("89.6", "90.30"),
    ]
    assert len(own) == 8
    assert "Score" not in own[0]
    assert len(lines(get(client, "table", report))) == 24


@pytest.mark.parametrize("language", ["en", "it"])
def test_a_gas_line_has_its_certificate_and_a_censored_one_its_bound(language):
    certificate = Certificate(value=Decimal("5.00"), uncertainty=Decimal("0.03"), k=Decimal(2))
    results = (
        ResultInput(lab="A", value=Decimal("5.10"), technique="Unprinted", certificate=certificate),
        ResultInput(lab="B", value=None, censored_text="<0.5"),
    )
    inputs = RoundInputs(
        settings=Settings(rules=RuleSet.CERTIFIED),
        parameters=(ParameterInput(key="gas.ethane", name="Ethane", results=results),),
    )
    export = Export()
    with translation.override(language):
        export.add_round(Scorecard(inputs, evaluate_round(inputs)), source={})
    measured, censored = export.records
    assert [str(measured[c]) for c in ("x_pt", "U(x_pt)", "k")] == ["5.00", "0.03", "2"]
    assert "Unprinted" not in measured.values()
    assert {"en": "<0.5", "it": "<0,5"}[language] in censored.values()


@pytest.mark.parametrize("collaborative", [False, True])
@pytest.mark.parametrize("rules", [RuleSet.ROBUST, RuleSet.CERTIFIED])
def test_no_two_columns_share_a_translation(rules, collaborative):
    results = (ResultInput(lab="A", value=Decimal(1)),)
    inputs = RoundInputs(
        settings=Settings(rules=rules),
        parameters=(ParameterInput(key="gas.ethane", name="Ethane", results=results),),
        collaborative=collaborative,
    )
    english, italian = Export(), Export()
    english.add_round(Scorecard(inputs, evaluate_round(inputs)), source={})
    with translation.override("it"):
        italian.add_round(Scorecard(inputs, evaluate_round(inputs)), source={})
    assert len(italian.header) == len(english.header)


def test_a_result_without_a_score_says_why_where_the_others_have_one():
    certificate = Certificate(value=Decimal("5.00"), uncertainty=Decimal("0.03"), k=Decimal(2))
    parameter = ParameterInput(
        key="gas.ethane",
        name="Ethane",
        statements=(StatementInput(text="0.1", kind=StatementKind.SIGMA, method="ISO 1"),),
        results=tuple(
            ResultInput(lab=lab, value=Decimal("5.10"), method=method, certificate=certificate)
            for lab, method in (("A", "ISO 1"), ("B", "ISO 2"))
        ),
    )
    inputs = RoundInputs(settings=Settings(rules=RuleSet.CERTIFIED), parameters=(parameter,))
    export = Export()
    export.add_round(Scorecard(inputs, evaluate_round(inputs)), source={})
    scored, unscored = export.records
    assert scored["Explanation"] == ""
    assert "no valid standard deviation" in unscored["Explanation"]
