"""The report as pages. In `reported_round` the score is z = (x − 835) / 0.5."""

import csv
import html
import io
import re
from dataclasses import replace
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags
from pypdf import PdfReader

from core.charts import distribution_chart, drawing
from evaluation.models import Evaluation
from evaluation.runs import frozen
from ptstats import StatementKind
from reports.web.chart import marked_distribution_chart
from reports.web.trial import against_consensus
from schemes.models import RoundKind
from tests.evaluation.collaborative import pitch_round
from tests.evaluation.rounds import decide_on, draft, evaluate, evaluate_and_publish, reported_round
from tests.factories import api_client, make_laboratory, make_token
from tests.reports import rdp_rounds
from tests.reports.rdp_rounds import cards_of
from tests.whole_rounds.test_supplements import correct, issue

pytestmark = pytest.mark.django_db


@pytest.fixture
def report(typeset):
    issued = evaluate_and_publish(round_ := reported_round())
    issued.round = round_  # the factory's own, which knows its coordinator
    return issued


def holding(report, inputs, own=None):
    """Put another frozen round behind the report, in which L1 has the code `own`."""
    outcomes = frozen.dump(frozen.evaluate_round(inputs))
    Evaluation.objects.filter(reports=report).update(inputs=frozen.dump(inputs), outcomes=outcomes)
    report.evaluation.parts.all().delete()
    if own:
        report.round.enrolments.filter(code="L1").update(code=own)


def sign_in(client, report, code=None):
    laboratory = report.round.enrolments.get(code=code).laboratory if code else make_laboratory()
    client.force_login(laboratory.users.first())
    return laboratory


def front(report):
    return reverse("reports:web", args=[report.pk])


def page(report, key=None):
    key = key or report.round.parameters.first().full_key
    return reverse("reports:web_parameter", args=[report.pk, key])


def words(markup):
    text = html.unescape(strip_tags(re.sub("</t[hd]>", " ", markup)))
    return " ".join(text.replace("−", "-").split())


def table(response):
    """The cells of the coded table, by code."""
    body = response.text.partition('id="results"')[2].partition("<tbody>")[2]
    rows = [re.findall(r"<t[hd].*?</t[hd]>", row, re.S) for row in body.split("</tr>")[:-1]]
    return {words(code).split()[0]: list(map(words, cells)) for code, *cells in rows}


def highlighted(response):
    return re.findall(r'class="highlight">.*?class="code">(\w+)', response.text, re.S)


def test_page_pdf_export_and_api_give_the_same_scores(client):
    report = evaluate_and_publish(reported_round())
    laboratory = sign_in(client, report)
    by_hand = ["-0.60", "-0.40", "-0.20", "0.00", "0.00", "0.20", "0.40", "0.60", "10.00"]
    expected = {f"L{number}": score for number, score in enumerate(by_hand, 1)}
    assert {code: row[2] for code, row in table(client.get(page(report))).items()} == expected

    export = client.get(reverse("reports:export_table", args=[report.pk, "csv"]))
    lines = csv.DictReader(io.StringIO(export.content.decode("utf-8-sig")))
    assert {line["Code"]: line["Score"] for line in lines} == expected

    api = api_client(make_token(laboratory.user, laboratory))
    (density,) = api.get(f"/api/v1/reports/{report.pk}/results/").json()["parameters"]
    assert {row["lab"]: row["score"] for row in density["results"]} == expected

    pdf = client.get(reverse("reports:download", args=[report.pk, "en"]))
    text = " ".join(one.extract_text() for one in PdfReader(io.BytesIO(pdf.content)).pages)
    printed = re.findall(r"(L\d)\s+ISO 1\s+8\d\d\.\d\s+(-?\d+\.\d\d)", text.replace("−", "-"))
    assert dict(printed) == expected


def test_only_the_readers_own_result_is_marked(client, report):
    sign_in(client, report, "L9")
    response = client.get(page(report))
    assert highlighted(response) == ["L9"]
    assert "Your result: 840.0</text>" in response.text
    assert "<b>10.00</b>" in client.get(front(report)).text
    for user in (make_laboratory().user, report.round.coordinator):
        client.force_login(user)
        assert "Your result" not in client.get(page(report)).text
        assert "Your score" not in client.get(front(report)).text


def test_drafts_and_commissioned_reports_are_hidden_from_participants(client, typeset):
    unpublished = reported_round()
    evaluate(unpublished)
    commissioned = evaluate_and_publish(reported_round(kind=RoundKind.COMMISSIONED))
    for hidden in (draft(unpublished), commissioned):
        sign_in(client, hidden, "L1")
        assert client.get(front(hidden)).status_code == 404
        assert client.get(page(hidden)).status_code == 404
        assert client.post(page(hidden), {"value": "835"}).status_code == 404


def test_the_reason_for_a_blunder_stays_private(client, typeset):
    round_ = reported_round()
    decide_on(round_, "L9", reason="Rossi swapped them")
    report = evaluate_and_publish(round_)
    sign_in(client, report)
    response = client.get(page(report))
    assert table(response)["L9"][2:] == ["10.00", "A", "blunder"]
    assert "Rossi" not in response.text


def test_an_amended_report_keeps_its_figures_and_points_to_those_in_force(client, report):
    correct(report.round)
    issue(report.round)
    supplement = report.round.reports.get(number=1)
    sign_in(client, report)
    for address in (front(report), page(report)):
        text = client.get(address).text
        assert "has been amended" in text
        assert f'href="{front(supplement)}"' in text
    assert table(client.get(page(report)))["L9"][2] == "10.00"
    amended = client.get(page(supplement))
    assert table(amended)["L9"][2] == "0.00"
    assert "has been amended" not in amended.text


def test_one_method_alone_keeps_the_official_scores(client, report):
    holding(report, rdp_rounds.gesd_round(), own="1000")
    sign_in(client, report, "1000")
    whole = client.get(page(report, "Cloud point"))
    alone = client.get(page(report, "Cloud point"), {"method": "ISO 3675"})
    assert whole.context["methods"] == ["ISO 3675", "ISO 12185"]
    assert table(alone) == {c: row for c, row in table(whole).items() if row[0] == "ISO 3675"}
    assert len(table(alone)) == 4
    assert client.get(page(report, "Cloud point"), {"method": "ISO 9"}).status_code == 404
    assert client.get(page(report, "Colour")).status_code == 404


def test_methods_evaluated_apart_open_on_the_readers_own(client, report):
    holding(report, rdp_rounds.robust_round(), own="1000")
    sign_in(client, report, "1000")
    response = client.get(page(report, "Sulfur"))
    assert {row[0] for row in table(response).values()} == {"ISO 3675"}
    assert "are those of “ISO 12185”" in response.text
    assert "?method=ISO%2012185" in client.get(front(report)).text


def test_an_unevaluated_parameter_lists_its_results_and_scores_nothing(client, report):
    holding(report, rdp_rounds.gesd_round())
    sign_in(client, report)
    assert client.get(front(report)).text.count("Not evaluated.") == 2
    for key, listed in (("Water", 5), ("Ash", 0)):
        response = client.post(page(report, key), {"value": "60"})
        assert "too few results" in response.text
        assert len(table(response)) == listed
        assert "Unofficial" not in response.text


def test_a_value_gets_an_unofficial_score_and_nothing_is_written(client, report):
    sign_in(client, report)
    with CaptureQueriesContext(connection) as queries:
        response = client.post(page(report), {"value": "836,2"})
    assert "Unofficial z = 2.40 W" in words(response.text)
    assert not [q for q in queries if q["sql"].startswith(("INSERT", "UPDATE"))]
    assert "Unofficial" not in client.get(page(report), {"value": "836.2"}).text


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [("<5", "A limit has no score"), ("1e99", "too large"), ("835.123", "too many digits")],
)
def test_a_bad_value_is_kept_and_explained(client, report, typed, complaint):
    sign_in(client, report)
    text = client.post(page(report), {"value": typed}).text
    assert complaint in text
    assert f'value="{html.escape(typed)}"' in text


def test_the_method_is_asked_where_it_decides_sigma(client, report):
    holding(report, rdp_rounds.gesd_round())
    sign_in(client, report)
    address = page(report, "Cloud point")
    assert "method" in client.post(address, {"value": "-5"}).context["form"].errors
    for method, limit in (("ISO 3675", 2), ("ISO 12185", 9), ("*", 9)):
        trial = client.post(address, {"value": "-5", "method": method}).context["trial"]
        assert trial.sigma_pt == pytest.approx(limit / 2.8)


def test_a_gas_is_scored_against_its_certificate(client, report):
    holding(report, rdp_rounds.gas_round(), own="4101")
    sign_in(client, report, "4101")
    typed = {"value": "50.10", "uncertainty": "0.06", "certified": "50", "k": "2"}
    response = client.post(page(report, "Methane"), {**typed, "certified_uncertainty": "0.08"})
    # √(0.03² + 0.04²) = 0.05 and √(0.06² + 0.08²) = 0.1
    assert "Unofficial z′ = 2.00 · En = 1.00" in words(response.text)
    assert table(response)["4101"][3:11] == [
        "90.10",
        "0.08",
        "2",
        "0.030",
        "3.00",
        "A",
        "1.50",
        "A",
    ]
    assert table(response)["4404"][-1] == "no certificate"
    assert "<b>3.00</b>" in client.get(front(report)).text
    wrong = client.post(page(report, "Methane"), {**typed, "certified_uncertainty": "-1", "k": "0"})
    assert set(wrong.context["form"].errors) == {"certified_uncertainty", "k"}


def half_round():
    """The mean is 835.01 and σ_pt is 2, so every score ends on a half."""
    rows = rdp_rounds.results(10, 835, 1)
    values = ["834.9"] * 4 + ["835.1"] * 5 + ["835.0"]
    rows = [replace(row, value=Decimal(x)) for row, x in zip(rows, values, strict=True)]
    sigma = frozen.StatementInput(text="2", kind=StatementKind.SIGMA)
    return frozen.RoundInputs(parameters=(rdp_rounds.parameter("Density", rows, sigma),))


@pytest.mark.parametrize("make", [rdp_rounds.gesd_round, rdp_rounds.robust_round, half_round])
def test_a_participants_value_would_get_the_participants_score(make):
    inputs = make()
    for card in cards_of(inputs):
        parameter, outcome = card.parameter, card.outcome
        for row in (row for row in outcome.results if row.value is not None):
            tried = against_consensus(
                parameter, outcome, inputs.settings, value=row.value, method=row.method
            )
            assert (tried.score, tried.score_type) == (row.score, row.score_type)


def test_a_collaborative_report_shows_its_precision(client, typeset):
    report = evaluate_and_publish(pitch_round())
    sign_in(client, report, "P02")
    assert "Level 1: Pitch 15 88.40 1.11" in words(client.get(front(report)).text)  # ISO 5725-2
    assert highlighted(client.get(page(report))) == ["P02"] * 4


def test_more_results_take_no_more_queries(client, report, django_assert_num_queries):
    sign_in(client, report, "L1")
    client.get(front(report))
    with CaptureQueriesContext(connection) as queries:
        client.get(front(report))
    count = len(queries)
    holding(report, rdp_rounds.gesd_round())
    with django_assert_num_queries(count):
        client.get(front(report))


@pytest.mark.parametrize("far", [[], ["-90"], ["900"]])
def test_the_mark_is_on_the_charts_own_scale(far):
    values = list(map(Decimal, ["9.1", "9.8", "10.0", "10.1", "10.3", "10.4", "11.0", *far]))
    options = {"name": "Density", "centre": 10.2, "band": (9.2, 11.2)}
    plain = distribution_chart(values, **options)
    centre = re.search(r'd="M([\d.]+) [\d.]+V[\d.]+"[^>]*dasharray', plain)[1]
    marked = marked_distribution_chart(values, mark=Decimal("10.2"), label="<own>", **options)
    pointer = re.search(rf'<text x="([\d.]+)"[^>]*{drawing.HIGHLIGHT}[^>]*>&lt;own&gt;', marked)[1]
    assert pointer == centre
