import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.factories import api_client, make_laboratory, make_token, make_user

pytestmark = pytest.mark.django_db

TERMS = {"maximum": "10.0", "reproducibility": "0.7"}
CASE = {**TERMS, "title": "Batch 1", "parameter": "Noack loss"}
FILE = '{"property": "Sulfur", "repeatability": [{"values": [1.10, 1.20, 1.30]}]}'


@pytest.fixture
def user():
    return make_user()


def caller(user):
    client = api_client(make_token(user, make_laboratory(user=user)))

    def call(address, body=None, method="post"):
        if body is None:
            return client.get(f"/api/v1/{address}")
        return getattr(client, method)(f"/api/v1/{address}", body, "application/json")

    return call


@pytest.fixture
def call(user, typeset):
    return caller(user)


def faults(response):
    assert response.status_code == 400
    return [(each["field"], each["code"]) for each in response.json()["error"]["details"]]


def conflict(response):
    assert response.status_code == 409
    return response.json()["error"]["code"]


def test_a_published_case_is_calculated_and_not_stored(call):
    """CCS viscosity, from A. Gallonzelli (Innovhub, 2022)."""
    sent = {"maximum": "6600", "reproducibility": "7.3%", "results": ["6550", "6750"]}
    found = call("conformity/", sent).json()
    assert (found["atv"], found["al_max"][:5], found["verdict"]) == ("6650", "6802.", "conforms")
    assert call("cases/").json()["count"] == 0


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"probability": "1"}, ("probability", "probability_range")),
        ({"minimum": "11"}, ("minimum", "limits_crossed")),
        ({"results": [9.3]}, ("results", "not_a_string")),
        ({"probabilty": "0.05"}, ("probabilty", "unknown")),
        ({"reproducibility": "2 X"}, ("reproducibility", "invalid")),
    ],
)
def test_impossible_terms_name_their_field(call, change, fault):
    assert faults(call("conformity/", {**TERMS, **change})) == [fault]


def test_a_case_goes_to_the_referee(call):
    assert faults(call("cases/", {**CASE, "minimum": "11"})) == [("minimum", "invalid")]
    case = call("cases/", CASE).json()
    assert (case["maximum"], case["judgement"]["verdict"]) == ("10.0", None)
    at = f"cases/{case['id']}/"
    first = {"revision": 0, "supplier": "9", "receiver": "11"}
    assert call(f"{at}results/", first).json()["judgement"]["verdict"] == "retest"
    assert conflict(call(f"{at}results/", first)) == "stale"  # a repeat is not taken for the retest
    assert faults(call(f"{at}results/", {"revision": 1, "referee": "9"})) == [
        ("referee", "invalid")
    ]
    call(f"{at}results/", {"revision": 1, "supplier": "9.6", "receiver": "10.4"})
    found = call(f"{at}results/", {"revision": 2, "referee": "10.3"}).json()["judgement"]
    assert (found["atv"], found["labs"], found["verdict"]) == ("10.1", 3, "conforms")
    assert conflict(call(f"{at}results/", {"revision": 3, "referee": "9"})) == "refused"
    assert call(f"{at}pdf/").content.startswith(b"%PDF")
    assert faults(call(f"{at}pdf/?counts=true&since=2020-01-31")) == [("counts", "invalid")]
    case = call(f"{at}withdraw/", {"revision": 3, "reason": "Mistyped"}).json()
    assert (case["judgement"]["verdict"], len(case["entries"])) == ("referee", 3)


def test_a_study_is_imported_replaced_approved_and_revised(call):
    at = f"studies/{call('studies/', FILE).json()['id']}/"
    assert "1.10" in call(f"{at}file/").text
    (sample,) = call(f"{at}assessment/").json()["answers"]["repeatability"]
    assert (sample["mean"], sample["s"]) == pytest.approx((1.2, 0.1))
    changed = FILE.replace("1.10", "1.00")
    assert call(f"{at}file/?edits=0", changed, "put").json()["edits"] == 1
    assert conflict(call(f"{at}file/?edits=0", FILE, "put")) == "stale"
    assert conflict(call(f"{at}approve/", {"edits": 0})) == "stale"
    assert call(f"{at}approve/", {"edits": 1, "language": "it"}).json()["approved_at"]
    assert conflict(call(f"{at}file/?edits=1", FILE, "put")) == "refused"
    assert call(f"{at}pdf/").content.startswith(b"%PDF")
    assert call(f"{at}revise/", {}).json()["revision"] == 1
    for approved, revision in (("true", 0), ("false", 1)):
        listed = call(f"studies/?approved={approved}").json()["results"]
        assert [each["revision"] for each in listed] == [revision]


@pytest.mark.parametrize("body", ["", "[]", '{"blank": {}}', '{"version": 99}'])
def test_a_bad_file_leaves_the_draft_alone(call, body):
    at = f"studies/{call('studies/', FILE).json()['id']}/"
    assert call(f"{at}file/?edits=0", body, "put").status_code == 400
    assert "1.10" in call(f"{at}file/").text


@pytest.mark.parametrize(("kind", "body"), [("cases", CASE), ("studies", FILE)])
def test_a_token_keeps_to_its_own_laboratory_of_the_users_two(call, user, kind, body):
    made, other = call(f"{kind}/", body).json(), caller(user)
    assert other(f"{kind}/").json()["count"] == 0
    assert other(f"{kind}/{made['id']}/").status_code == 404


@pytest.mark.parametrize(("kind", "body"), [("cases", CASE), ("studies", FILE)])
def test_lists_make_as_many_queries_for_many_as_for_one(call, kind, body):
    counts = set()
    for _ in range(3):
        call(f"{kind}/", body)
        with CaptureQueriesContext(connection) as queries:
            call(f"{kind}/")
        counts.add(len(queries))
    assert len(counts) == 1
