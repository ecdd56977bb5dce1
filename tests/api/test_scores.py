"""Scores and evaluations through the API. The figures are worked out in tests.evaluation.rounds."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.models import Affiliation
from schemes.models import Stage
from tests.evaluation.rounds import evaluate, evaluate_and_publish, reported_round
from tests.factories import api_client, enrol, make_laboratory, make_token, submit

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


def client_of(laboratory):
    return api_client(make_token(laboratory.users.first(), laboratory))


def scores(client, **filters):
    return client.get("/api/v1/scores/", filters).json()["results"]


def published_with(laboratory, density):
    round_ = reported_round()
    submit(enrol(round_, laboratory), density=density)
    evaluate_and_publish(round_)
    return round_


@pytest.mark.parametrize("language", ["en", "it"])
def test_a_score_appears_at_publication_in_decimal_strings(language):
    round_ = reported_round()
    client = client_of(round_.enrolments.get(code="L1").laboratory)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    evaluate(round_)
    assert scores(client) == []
    evaluate_and_publish(round_)
    (row,) = scores(client)
    expected = {"lab": "L1", "value": "834.7", "assigned_value": "835.00", "sigma_pt": "0.50"}
    expected |= {"u": "0.071", "score": "-0.60", "signal": "", "en": None, "en_signal": None}
    assert {key: row[key] for key in expected} == expected


def test_a_lapsed_laboratory_keeps_its_scores_and_sees_none_of_its_users_other_laboratory():
    lapsed = make_laboratory(member=False)
    round_ = published_with(lapsed, "835.0")
    other = round_.enrolments.get(code="L9").laboratory
    Affiliation.objects.create(user=lapsed.user, laboratory=other)
    assert [row["value"] for row in scores(client_of(lapsed))] == ["835.0"]


def test_superseded_scores_are_left_out():
    laboratory = make_laboratory()
    published_with(laboratory, "835.0").evaluations.update(superseded_at=timezone.now())
    assert scores(client_of(laboratory)) == []


def test_filters_and_queries():
    laboratory = make_laboratory()
    client, first = client_of(laboratory), published_with(laboratory, "835.0")
    scores(client)  # the token's first use is recorded
    with CaptureQueriesContext(connection) as for_one:
        scores(client)
    queries = len(for_one)
    published_with(laboratory, "820.0")
    with CaptureQueriesContext(connection) as for_two:
        scores(client)
    assert len(for_two) == queries
    for filters, values in [
        ({"round": first.pk}, ["835.0"]),
        ({"parameter": first.parameters.get().full_key}, ["835.0"]),
        ({"parameter": "density"}, ["820.0", "835.0"]),
        ({"signal": "A"}, ["820.0"]),
        ({"signal": "W"}, []),
        ({"signal": "none"}, ["835.0"]),
    ]:
        assert [row["value"] for row in scores(client, **filters)] == values, filters
    for filters in [{"round": 10**30}, {"round": "1.5"}, {"signal": "x"}, {"parameter": "\0"}]:
        assert client.get("/api/v1/scores/", filters).status_code == 400, filters


class Coordinator:
    def __init__(self, round_, after_commit):
        self.client, self.after_commit = api_client(make_token(round_.coordinator)), after_commit
        self.url = f"/api/v1/rounds/{round_.pk}/"

    def post(self, path, **data):
        with self.after_commit():
            return self.client.post(self.url + path, data, "application/json")

    def evaluation(self):
        return self.client.get(self.url + "evaluation/").json()


def test_closing_early_needs_confirming(after_commit):
    api = Coordinator(reported_round(Stage.OPEN), after_commit)
    assert api.evaluation()["error"]["code"] == "not_found"
    assert api.post("close/").status_code == 409
    assert api.post("close/", confirm_early=True).json()["evaluation"]["number"] == 1
    assert api.evaluation()["job"]["state"] == "done"


def test_a_queued_evaluation_has_no_outcomes(after_commit):
    api = Coordinator(reported_round(), after_commit)
    assert api.client.post(api.url + "evaluation/").status_code == 202
    found = api.evaluation()
    assert (found["job"]["state"], found["outcomes"]) == ("queued", None)


@pytest.mark.parametrize(("kind", "code", "used"), [("keep", "L9", 9), ("blunder", "L4", 7)])
def test_a_decision_counts_from_the_next_evaluation_until_withdrawn(after_commit, kind, code, used):
    round_ = reported_round()
    api, key = Coordinator(round_, after_commit), round_.parameters.get().full_key
    api.post("evaluation/")
    made = api.post("decisions/", parameter=key, lab=code, kind=kind, reason="Checked").json()
    assert (api.evaluation()["stale"], api.evaluation()["decisions"]) == (True, [made])
    api.post("evaluation/")
    assert api.evaluation()["outcomes"]["parameters"][0]["used"] == used
    assert api.post(f"decisions/{made['id']}/withdraw/").status_code == 204
    api.post("evaluation/")
    assert api.evaluation()["outcomes"]["parameters"][0]["used"] == 8


@pytest.mark.parametrize("field", ["parameter", "lab", "kind", "reason"])
def test_a_bad_decision_names_its_field(after_commit, field):
    round_ = reported_round()
    sent = {"parameter": round_.parameters.get().full_key, "lab": "L1", "kind": "blunder"}
    sent |= {"reason": "Wrong unit", field: " " if field == "reason" else "release"}
    error = Coordinator(round_, after_commit).post("decisions/", **sent).json()["error"]
    assert [detail["field"] for detail in error["details"]] == [field]


def test_a_coordinators_laboratory_token_is_no_staff_token():
    round_ = reported_round()
    evaluate(round_)
    client = client_of(make_laboratory(user=round_.coordinator))
    assert client.get(f"/api/v1/rounds/{round_.pk}/evaluation/").status_code == 403
