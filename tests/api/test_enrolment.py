"""Adhering, enrolling and running a round through the API."""

from datetime import datetime, timedelta

import pytest
from django.core.cache import cache
from django.utils import timezone

from core.models import OutboxMessage
from enrolment.models import Adhesion
from schemes.models import RoundKind, RulesVersion, Stage
from tests.factories import (
    adhere,
    api_client,
    enrol,
    make_laboratory,
    make_round,
    make_token,
    make_user,
)
from tests.material import clear_material

pytestmark = pytest.mark.django_db
DAY = timedelta(days=1)
REASON = {"reason": "The instrument is broken."}


@pytest.fixture(autouse=True)
def _quick(typeset):
    cache.clear()  # the rate limits


class Caller:
    def __init__(self, user, laboratory=None):
        self.client = api_client(make_token(user, laboratory))

    def get(self, path):
        return self.client.get(f"/api/v1/{path}")

    def rows(self, path, key="id"):
        return [row[key] for row in self.get(path).json()["results"]]

    def post(self, path, **data):
        return self.client.post(f"/api/v1/{path}", data, content_type="application/json")


def acting_for(laboratory):
    return Caller(laboratory.user, laboratory)


@pytest.fixture
def secretariat():
    return Caller(make_user(is_secretariat=True))


def test_a_round_goes_from_draft_to_dispatch(secretariat):
    round_, laboratory = make_round(Stage.DRAFT), make_laboratory()
    coordinator, lims, at = (
        Caller(round_.coordinator),
        acting_for(laboratory),
        f"rounds/{round_.pk}",
    )
    assert coordinator.post(f"{at}/announce/").json()["stage"] == "announced"
    adhesion = lims.post(f"{at}/adhere/", accept_rules_version=1).json()["adhesion"]
    assert (adhesion["state"], adhesion["rules_version"]) == ("accepted", 1)
    assert lims.post(f"{at}/adhere/", accept_rules_version=1).status_code == 409
    assert lims.rows("adhesions/") == [adhesion["id"]]
    assert secretariat.post(f"{at}/enrol-all/").json()["stage"] == "enrolled"
    assert "ISTRU" in secretariat.post(f"{at}/dispatch/").json()["error"]["message"]
    clear_material(round_)
    assert len(coordinator.post(f"{at}/istru/").json()["instructions"]) == 2
    assert secretariat.post(f"{at}/dispatch/").json()["stage"] == "open"
    enrolment = round_.enrolments.get()
    assert lims.rows("enrolments/?stage=open", "code") == [enrolment.code]
    assert enrolment.code.encode() in lims.get(f"enrolments/{enrolment.pk}/receipt/").content


@pytest.mark.parametrize(("version", "status"), [(1, 409), (3, 400), (10**30, 400), (None, 400)])
def test_only_the_rules_in_force_can_be_accepted(version, status):
    round_ = make_round(Stage.ANNOUNCED)
    RulesVersion.objects.create(number=2, text="New rules.")
    lims = acting_for(make_laboratory())
    response = lims.post(f"rounds/{round_.pk}/adhere/", accept_rules_version=version)
    assert response.status_code == status
    assert not Adhesion.objects.exists()


def test_the_earlier_edition_adheres_for_the_year_then_enrols_and_cancels_by_itself():
    round_ = make_round(
        Stage.ANNOUNCED, adhesion_mode="year", enrolled_by="laboratory", cancelled_by="laboratory"
    )
    round_.window_notices.create()
    lims = acting_for(make_laboratory())
    made = lims.post(f"rounds/{round_.pk}/adhere/", accept_rules_version=1).json()
    assert made["adhesion"] is None
    assert lims.rows(f"year-adhesions/?year={round_.year}") == [made["year_adhesion"]["id"]]
    assert acting_for(make_laboratory()).rows("year-adhesions/") == []
    pk = lims.post(f"rounds/{round_.pk}/enrol/").json()["id"]
    assert lims.post(f"enrolments/{pk}/cancel/", **REASON).json()["state"] == "cancelled"


def test_a_laboratory_does_not_learn_that_it_is_on_a_clients_list(secretariat):
    laboratory = make_laboratory()
    listed = adhere(make_round(Stage.ANNOUNCED, kind=RoundKind.COMMISSIONED), laboratory)
    assert acting_for(laboratory).rows("adhesions/") == []
    assert secretariat.rows("adhesions/") == [listed.pk]


def test_enrolments_are_filtered_and_show_the_laboratorys_own_deadline(secretariat):
    round_ = make_round()
    extended = enrol(round_, extended_deadline=round_.deadline + DAY)
    cancelled = enrol(make_round(Stage.CLOSED), state="cancelled")
    assert secretariat.rows(f"enrolments/?round={round_.pk}") == [extended.pk]
    assert secretariat.rows("enrolments/?stage=closed") == [cancelled.pk]
    assert secretariat.rows("enrolments/?state=active") == [extended.pk]
    assert secretariat.get(f"enrolments/?round={10**30}").status_code == 400
    row = secretariat.get(f"enrolments/{extended.pk}/").json()
    assert datetime.fromisoformat(row["deadline"]) == round_.deadline + DAY
    assert row["laboratory"] == {"id": extended.laboratory_id, "name": extended.laboratory.name}


def test_a_laboratory_token_has_none_of_its_users_other_rights():
    user, round_ = make_user(is_secretariat=True), make_round()
    own, other = (enrol(round_, make_laboratory(user=user)) for _ in range(2))
    lims = acting_for(own.laboratory)
    assert lims.rows("enrolments/") == [own.pk]
    assert lims.get(f"enrolments/{other.pk}/receipt/").status_code == 404
    assert lims.post(f"enrolments/{own.pk}/cancel/", **REASON).status_code == 403
    assert lims.post(f"rounds/{round_.pk}/dates/", **REASON).status_code == 403


def test_a_staff_token_never_acts_as_its_users_laboratory():
    round_ = make_round()
    own = enrol(round_, make_laboratory(user=round_.coordinator))
    for path in ("enrolments/", "adhesions/", f"enrolments/{own.pk}/receipt/"):
        assert Caller(round_.coordinator).get(path).status_code == 403


def test_the_laboratory_asks_and_the_secretariat_cancels(secretariat):
    enrolment = enrol(make_round())
    lims, at = acting_for(enrolment.laboratory), f"enrolments/{enrolment.pk}"
    assert lims.post(f"{at}/ask-to-cancel/", **REASON).status_code == 202
    assert lims.get(f"{at}/cancellation-receipt/").status_code == 409
    assert secretariat.post(f"{at}/cancel/", reason=" ").status_code == 400
    assert secretariat.post(f"{at}/cancel/", **REASON).json()["state"] == "cancelled"
    assert lims.get(f"{at}/cancellation-receipt/")["Content-Type"] == "application/pdf"


def test_only_the_coordinator_moves_the_deadline_after_dispatch(secretariat):
    round_ = enrol(make_round()).round
    later, at = round_.deadline + DAY, f"rounds/{round_.pk}/dates/"
    assert secretariat.post(at, deadline=later, **REASON).status_code == 409
    changed = Caller(round_.coordinator).post(at, deadline=later, **REASON).json()
    assert datetime.fromisoformat(changed["deadline"]) == later
    assert OutboxMessage.objects.get().kind == "enrolment/dates_changed"


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("dedline", "2030-01-01T12:00:00Z"),
        ("deadline", "0001-01-01T00:00:00"),
        ("deadline", "9999-12-31T23:59:59Z"),
        ("deadline", None),
        ("dispatch_on", "0026-03-01"),
        ("dispatch_on", "01/03/2030"),
    ],
)
def test_a_bad_date_is_named_and_nothing_changes(secretariat, field, value):
    round_ = make_round(Stage.ENROLLED)
    due, data = round_.report_due_on, {field: value, **REASON}
    response = secretariat.post(
        f"rounds/{round_.pk}/dates/", report_due_on=timezone.localdate() + 99 * DAY, **data
    )
    assert [detail["field"] for detail in response.json()["error"]["details"]] == [field]
    round_.refresh_from_db()
    assert round_.report_due_on == due
