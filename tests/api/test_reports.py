"""Reports through the API. The figures are worked out in tests.evaluation.rounds."""

import hashlib

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from reports.models import Report
from schemes.models import RoundKind
from tests.api.test_scores import Coordinator, client_of
from tests.evaluation.collaborative import pitch_round
from tests.evaluation.rounds import decide_on, draft, evaluate, evaluate_and_publish, reported_round
from tests.factories import api_client, enrol, make_laboratory, make_token, submit

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


def read(report, path=""):
    return client_of(make_laboratory()).get(f"/api/v1/reports/{report.pk}/{path}")


def assert_hidden(report, client):
    assert client.get("/api/v1/reports/").json()["count"] == 0
    for path in ("", "results/", "pdf/en/"):
        assert client.get(f"/api/v1/reports/{report.pk}/{path}").status_code == 404


def test_a_member_downloads_what_the_checksum_describes():
    english, italian = read(evaluate_and_publish(reported_round())).json()["documents"]
    pdf = client_of(make_laboratory()).get(italian["url"], headers={"Accept": "application/pdf"})
    assert (english["language"], pdf["Content-Type"]) == ("en", "application/pdf")
    assert hashlib.sha256(pdf.content).hexdigest() == italian["sha256"]


def test_a_lapsed_laboratory_gains_nothing_from_its_users_other_roles():
    round_ = reported_round()
    report = evaluate_and_publish(round_)
    make_laboratory(user=round_.coordinator)
    assert_hidden(report, client_of(make_laboratory(member=False, user=round_.coordinator)))


def test_a_commissioned_report_is_for_its_staff_alone():
    round_ = reported_round(kind=RoundKind.COMMISSIONED)
    report = evaluate_and_publish(round_)
    assert_hidden(report, client_of(round_.enrolments.first().laboratory))
    assert_hidden(report, client_of(make_laboratory(user=round_.coordinator)))
    assert api_client(make_token(round_.coordinator)).get("/api/v1/reports/").json()["count"] == 1


def test_a_draft_is_no_report():
    round_ = reported_round()
    evaluate(round_)
    assert_hidden(draft(round_), client_of(make_laboratory()))


def test_the_list_marks_an_amended_report_in_as_many_queries():
    report, client = evaluate_and_publish(reported_round()), client_of(make_laboratory())
    client.get("/api/v1/reports/")  # the token's first use is recorded
    with CaptureQueriesContext(connection) as for_one:
        client.get("/api/v1/reports/")
    queries = len(for_one)
    report.pk, report.number, report.issued_at = None, 1, timezone.now()
    Report.objects.bulk_create([report])
    with CaptureQueriesContext(connection) as for_two:
        rows = client.get("/api/v1/reports/").json()["results"]
    assert len(for_two) == queries
    assert [(row["supplement"], row["amended_by"]) for row in rows] == [(1, None), (0, 1)]


def test_results_are_by_code_and_hold_nothing_that_is_not_printed():
    round_ = reported_round()
    submit(enrol(round_, code="M1"), density={"censored": True, "remark": "<800 says Rossi"})
    decide_on(round_, "L9", reason="Samples swapped")
    response = read(evaluate_and_publish(round_), "results/")
    (entry,) = response.json()["parameters"]
    figures = [entry[key] for key in ("supplied", "used", "assigned_value", "sd", "sigma_pt")]
    assert figures == [9, 8, "835.00", "0.20", "0.50"]
    *_, blunder, censored = entry["results"]
    assert [blunder[key] for key in ("lab", "score", "signal")] == ["L9", "10.00", "A"]
    assert [censored[key] for key in ("value", "censored_text", "signal")] == [None, "<800", None]
    assert not [word for word in ("Rossi", "swapped", "Laboratory") if word in response.text]


def test_a_parameter_that_was_not_evaluated_gives_no_statistics():
    round_ = reported_round()
    round_.parameters.get().statements.update(text="X - 900")
    (entry,) = read(evaluate_and_publish(round_), "results/").json()["parameters"]
    assert (entry["reason"], entry["assigned_value"], entry["sd"]) == ("no_sigma", None, None)
    assert {row["assigned_value"] for row in entry["results"]} == {None}


def test_a_collaborative_round_has_levels_in_place_of_scores():
    found = read(evaluate_and_publish(pitch_round()), "results/").json()
    level = found["levels"][0]
    # ISO 5725-2, the pitch example, level 1.
    assert [level[key] for key in ("labs", "mean", "s_r", "s_R")] == [15, "88.40", "1.11", "1.67"]
    assert (found["parameters"], level["cells"][0]["replicates"]) == ([], ["91.0", "89.6"])


def test_only_the_draft_that_was_read_is_published_and_only_once(after_commit, mailoutbox):
    round_ = reported_round()
    api = Coordinator(round_, after_commit)
    evaluate(round_)

    def state():
        return api.client.get(api.url + "report/").json()

    assert api.post("report/publish/", draft_id=1).status_code == 409
    assert api.post("report/", comments="Good agreement.").status_code == 202
    replaced = state()["draft"]["id"]
    api.post("report/", language="it")
    assert state()["comments"] == "Good agreement."
    assert api.client.get(api.url + "report/draft/").content.startswith(b"%PDF")
    assert api.post("report/publish/", draft_id=replaced).status_code == 409
    for _attempt in range(2):
        assert api.post("report/publish/", draft_id=state()["draft"]["id"]).status_code == 202
    assert (state()["state"], len(mailoutbox)) == ("issued", 9)
