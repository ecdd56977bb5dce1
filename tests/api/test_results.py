from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.models import Affiliation
from results.models import Sheet, Submission
from results.services.sheets import save_draft
from schemes.models import Condition, Stage, Technique
from tests import factories

pytestmark = pytest.mark.django_db
JSON = "application/json"


class Lims:
    """A laboratory's software, in a round of its own."""

    def __init__(self, stage=Stage.OPEN, **fields):
        self.round = factories.make_round(stage, **fields)
        self.enrolment = factories.enrol(self.round)
        self.laboratory = self.enrolment.laboratory
        token = factories.make_token(self.laboratory.user, self.laboratory)
        self.client = factories.api_client(token)
        self.url = f"/api/v1/enrolments/{self.enrolment.pk}/"
        self.keys = {p.key: p.full_key for p in self.round.parameters.all()}

    def row(self, key="density", **cells):
        return {"parameter": self.keys[key], "method": "ISO 1", **cells}

    def get(self, path, **options):
        return self.client.get(self.url + path, **options)

    def save(self, *rows, revision=0):
        return self.client.put(f"{self.url}draft/", {"revision": revision, "rows": rows}, JSON)

    def submit(self, *rows, revision=0):
        body = {"revision": revision, "rows": rows}
        return self.client.post(f"{self.url}submissions/", body, JSON)


class Coordinator:
    def __init__(self, round_):
        self.client = factories.api_client(factories.make_token(round_.coordinator))
        self.url = f"/api/v1/rounds/{round_.pk}/"
        self.until = timezone.now().replace(microsecond=0) + timedelta(days=40)

    def progress(self, **query):
        return self.client.get(f"{self.url}progress/", query)

    def extend(self, **fields):
        body = {"until": self.until.isoformat(), "reason": "Late courier", **fields}
        return self.client.post(f"{self.url}extensions/", body, JSON)


@pytest.fixture
def lims():
    return Lims()


def faults(response):
    assert response.status_code == 400
    details = response.json()["error"]["details"]
    return [(d["row"], d["parameter"], d["field"], d["code"]) for d in details]


def conflict(response):
    assert response.status_code == 409
    return response.json()["error"]["code"]


def queries(call):
    call()  # the token's first use is noted
    with CaptureQueriesContext(connection) as captured:
        assert call().status_code == 200
    return len(captured)


def test_the_grid_gives_units_digits_and_options(lims):
    grid = lims.get("grid/").json()
    assert (grid["editable"], grid["refusal"], grid["revision"]) == (True, None, 0)
    assert grid["rows"][0] == {
        "parameter": lims.keys["density"],
        "name": "Density",
        "material": "Diesel",
        "unit": "kg/m³",
        "decimals": 1,
        "significant_figures": None,
        "compositional": False,
        "reference_method": "ISO 1",
        "columns": [
            {"key": "value", "name": "Result", "options": []},
            {"key": "method", "name": "Method", "options": ["ISO 1", "ASTM 2"]},
            {"key": "remark", "name": "Remarks", "options": []},
        ],
    }


def test_replicates_uncertainty_and_drop_downs_are_stored_digit_for_digit():
    lims = Lims(replicates=2, asks_uncertainty=True)
    density = lims.round.parameters.get(key="density")
    density.techniques.add(Technique.objects.create(name="U-tube"))
    condition = Condition.objects.create(name="Temperature")
    condition.options.create(name="15 °C")
    density.conditions.add(condition)
    chosen = {f"condition_{condition.pk}": "15 °C"}
    cells = {"uncertainty": "0.50", "coverage_factor": "2", "technique": "U-tube", **chosen}
    answer = lims.submit(lims.row(value="835.0", value_2="835,3", unit="kg/m3", **cells))
    assert (answer.status_code, answer.json()["source"]) == (201, "api")
    first, second = answer.json()["results"]
    assert first == {
        "parameter": lims.keys["density"],
        "replicate": 1,
        "value": "835.0",
        "unit": "kg/m³",
        "censored": False,
        "method": "ISO 1",
        "technique": "U-tube",
        "conditions": chosen,
        "uncertainty": "0.50",
        "coverage_factor": "2",
        "remark": "",
    }
    assert second == first | {"replicate": 2, "value": "835.3"}
    assert lims.get("submissions/1/").json() == answer.json()


def test_sending_twice_is_harmless_and_a_late_retry_cannot_undo_a_correction(lims):
    first, again = (lims.submit(lims.row(value="835.2")) for _ in range(2))
    assert (first.status_code, again.status_code, again.json()) == (201, 200, first.json())
    assert lims.submit(lims.row(value="836.2"), revision=1).status_code == 201
    assert conflict(lims.submit(lims.row(value="835.2"))) == "stale"
    versions = lims.get("submissions/").json()["results"]
    assert [(v["number"], v["results"][0]["value"]) for v in versions] == [
        (2, "836.2"),
        (1, "835.2"),
    ]
    assert lims.get("submissions/?source=grid").json()["count"] == 0


def test_a_colleagues_draft_is_not_overwritten_unseen(lims):
    typed = {lims.keys["density"]: {"value": "835,9"}}
    save_draft(enrolment=lims.enrolment, actor=lims.laboratory.user, rows=typed)
    assert conflict(lims.save(lims.row(value="1"))) == "stale"
    without_revision = lims.client.put(f"{lims.url}draft/", {"rows": []}, JSON)
    assert faults(without_revision) == [(None, None, "revision", "required")]
    assert Sheet.objects.get().cells == typed


def test_a_draft_keeps_its_errors_and_counts_for_nothing(lims):
    assert lims.get("draft/").json()["rows"] == []
    row = lims.row(value="835.25")
    draft = lims.save(row | {"remark": None}).json()
    assert (draft["revision"], draft["rows"], draft["has_unsubmitted_changes"]) == (1, [row], True)
    assert [(p["row"], p["code"]) for p in draft["problems"]] == [(1, "too_many_digits")]
    assert lims.get("draft/").json() == draft
    assert not Submission.objects.exists()


def test_without_a_draft_the_submitted_results_are_its_start(lims):
    factories.submit(lims.enrolment, density="835.2")
    draft = lims.get("draft/").json()
    assert draft["rows"][0]["value"] == "835.2"
    assert lims.submit(*draft["rows"], revision=draft["revision"]).status_code == 200


@pytest.mark.parametrize(
    ("cells", "field", "code"),
    [
        ({"value": 8.2}, "value", "not_a_string"),
        ({"value": ["8.2"]}, "value", "not_a_string"),
        ({"value": "<3"}, "value", "censored"),
        ({"value": "0"}, "value", "zero"),
        ({"value": "nan"}, "value", "not_a_number"),
        ({"value": "1e999"}, "value", "out_of_range"),
        ({"value": "8.2", "method": None}, "method", "missing"),
        ({"value": "8.2", "method": "ISO 9"}, "method", "not_offered"),
        ({"value": "8.2", "unit": "g/kg"}, "unit", "wrong_unit"),
        ({"valeu": "8.2"}, "valeu", "unknown"),
        ({"remark": "x" * 1001}, "remark", "too_long"),
        ({"remark": "x" * 5001}, "remark", "too_long"),
    ],
)
def test_a_fault_names_its_place_as_sent_and_nothing_is_saved(lims, cells, field, code):
    answer = lims.submit(lims.row("sulfur", **cells), lims.row(value="835.2"))
    assert faults(answer) == [(1, lims.keys["sulfur"], field, code)]
    assert not Sheet.objects.exists()
    assert not Submission.objects.exists()


def test_a_json_number_is_refused_with_the_cause_even_in_a_draft(lims):
    [detail] = lims.save(lims.row(value=835.2)).json()["error"]["details"]
    assert "A JSON number does not keep its digits" in detail["message"]


def test_every_misplaced_row_is_listed(lims):
    row = lims.row(value="835.2")
    assert faults(lims.submit(row, row, {"parameter": "flash"}, {"value": "1"})) == [
        (2, lims.keys["density"], "parameter", "duplicate"),
        (3, "flash", "parameter", "unknown"),
        (4, None, "parameter", "required"),
    ]
    assert faults(lims.submit(row, "835.2")) == [(2, None, "rows", "not_a_dict")]
    assert lims.submit({"parameter": "\ud800"}).status_code == 400
    assert "nothing to submit" in lims.submit().json()["error"]["message"]


def test_a_bound_in_the_remark_is_a_censored_result(lims):
    [result] = lims.submit(lims.row("sulfur", remark="<3", method=None)).json()["results"]
    assert (result["value"], result["censored"], result["method"]) == (None, True, None)


def test_an_implausible_value_must_be_repeated():
    lims = Lims(parameters=[factories.DENSITY | {"plausible_max": Decimal(900)}])
    doubted = lims.submit(lims.row(value="8352", confirmed_value="835.2"))
    assert faults(doubted) == [(1, lims.keys["density"], "value", "implausible")]
    assert "confirmed_value" in doubted.json()["error"]["details"][0]["message"]
    assert lims.submit(lims.row(value="8352", confirmed_value="8352")).status_code == 201


def test_after_the_deadline_only_an_extension_lets_results_in():
    lims = Lims(deadline=timezone.now() - timedelta(minutes=1))
    row = lims.row(value="835.2")
    assert "deadline passed" in lims.get("grid/").json()["refusal"]
    assert conflict(lims.save(row)) == conflict(lims.submit(row)) == "refused"
    assert Coordinator(lims.round).extend(code=lims.enrolment.code).status_code == 200
    assert lims.submit(row).status_code == 201


def test_the_receipt_is_a_pdf(lims, typeset):
    typeset.side_effect = [b"%PDF-1.7"]
    lims.submit(lims.row(value="835.2"))
    accept = {"Accept": "application/pdf"}
    assert lims.get("submissions/1/receipt/", headers=accept).content == b"%PDF-1.7"
    assert lims.get("submissions/2/receipt/", headers=accept).json()["error"]["code"] == "not_found"


def test_a_token_keeps_to_its_laboratory_whatever_else_its_user_is(lims):
    other, user = Lims(), lims.round.coordinator
    factories.submit(other.enrolment, density="835.2")
    for laboratory in (lims.laboratory, other.laboratory):
        Affiliation.objects.create(user=user, laboratory=laboratory)
    staff = Coordinator(lims.round)
    other.client = factories.api_client(factories.make_token(user, lims.laboratory))
    for path in ("grid/", "draft/", "submissions/", "submissions/1/", "submissions/1/receipt/"):
        assert other.get(path).status_code == 404
        assert staff.client.get(other.url + path).status_code == 403
    assert other.save().status_code == other.submit().status_code == 404
    staff.client = other.client
    assert staff.progress().status_code == staff.extend(code=None).status_code == 403


def test_lists_make_as_many_queries_for_many_rows_as_for_one(lims):
    coordinator = Coordinator(lims.round)
    calls = [lambda: lims.get("submissions/"), coordinator.progress]
    factories.submit(lims.enrolment, density="835.2")
    few = [queries(call) for call in calls]
    for enrolment in (lims.enrolment, factories.enrol(lims.round), factories.enrol(lims.round)):
        factories.submit(enrolment, density="835.3", sulfur="8.1")
    assert [queries(call) for call in calls] == few


def test_progress_is_by_code_and_can_be_filtered(lims):
    lims.submit(lims.row(value="835.2"))
    factories.enrol(lims.round, code="A001")
    coordinator = Coordinator(lims.round)
    rows = coordinator.progress().json()["results"]
    assert [(row["code"], row["status"], row["reported"]) for row in rows] == [
        ("A001", "nothing", 0),
        (lims.enrolment.code, "submitted", 1),
    ]
    assert coordinator.progress(status="nothing").json()["results"] == rows[:1]
    assert coordinator.progress(code=lims.enrolment.code).json()["results"] == rows[1:]
    assert coordinator.progress(status="late").status_code == 400


def test_an_extension_guesses_neither_whom_nor_the_time_zone(lims):
    coordinator = Coordinator(lims.round)
    assert faults(coordinator.extend()) == [(None, None, "code", "required")]
    naive = coordinator.extend(code=None, until="2099-03-01T18:00")
    assert faults(naive) == [(None, None, "until", "no_offset")]
    assert conflict(coordinator.extend(code="NONE")) == "refused"
    assert coordinator.extend(code=None).status_code == 200
    lims.round.refresh_from_db()
    assert lims.round.deadline == coordinator.until


def test_a_closed_round_reopens_only_when_asked():
    round_ = factories.make_round(Stage.CLOSED)
    coordinator = Coordinator(round_)
    assert conflict(coordinator.extend(code=None)) == "refused"
    assert coordinator.extend(code=None, reopen=True).status_code == 200
    round_.refresh_from_db()
    assert round_.stage == Stage.OPEN
