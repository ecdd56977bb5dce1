"""The API's public calendar, and the rounds that a token may know of."""

import hashlib

import pytest
from django.core.cache import cache
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from enrolment.services.instructions import issue_instructions
from schemes.models import RoundKind, RulesVersion, Scheme, Stage
from tests.factories import api_client, enrol, make_laboratory, make_round, make_token, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _quick(typeset):
    cache.clear()  # the rate limits


def get(path, secret=None):
    return api_client(secret).get(f"/api/v1/{path}")


def listed(path, secret=None, key="id"):
    return [row[key] for row in get(path, secret).json()["results"]]


def test_the_calendar_holds_only_public_rounds_by_date_of_dispatch():
    planned, open_ = make_round(Stage.DRAFT, is_planned=True), make_round()
    make_round(Stage.DRAFT)
    make_round(Stage.DRAFT, is_planned=True, year=timezone.localdate().year + 2)
    make_round(kind=RoundKind.COMMISSIONED, scheme=Scheme.objects.create(code="BITU", name="B"))
    assert listed("calendar/") == [open_.pk, planned.pk]
    assert listed("schemes/", key="code") == ["PETR-FUEL"]
    assert listed("calendar/?scheme=BITU") == []


def test_the_calendar_is_filtered_and_shows_parameters():
    make_round()
    gas = make_round(scheme=Scheme.objects.create(code="GAS", name="Gas"), year=2020)
    assert listed("calendar/?year=2020") == listed("calendar/?scheme=gas") == [gas.pk]
    density = listed("calendar/?year=2020", key="parameters")[0][0]
    assert density["key"] == f"{gas.items.get().key}.density"
    assert (density["unit"], density["decimals"]) == ("kg/m³", 1)
    assert density["reference_method"] == "ISO 1"


@pytest.mark.parametrize("query", ["year=x", "year=1.5", "year=nan", "scheme=%00", "stage=x"])
def test_a_bad_filter_is_named(query):
    response = get(f"calendar/?{query}")
    assert response.status_code == 400
    assert response.json()["error"]["details"][0]["field"] == query.partition("=")[0]


def test_a_year_too_large_for_the_database_is_refused():
    for year in (10**30, -(10**30)):
        assert get(f"calendar/?year={year}").status_code == 400


def test_the_rules_in_force_come_first():
    for number in (1, 2):
        RulesVersion.objects.create(number=number, text=f"Version {number}")
    assert listed("rules/", key="text") == ["Version 2", "Version 1"]


def test_a_token_knows_the_rounds_of_one_capacity_only():
    user = make_user(is_coordinator=True)
    own, other = make_laboratory(user=user), make_laboratory(user=user)
    public, draft = make_round(), make_round(Stage.DRAFT, coordinator=user)
    clients = enrol(make_round(kind=RoundKind.COMMISSIONED), own).round
    assert set(listed("rounds/", make_token(user, own))) == {public.pk, clients.pk}
    assert set(listed("rounds/", make_token(user, other))) == {public.pk}
    assert set(listed("rounds/", make_token(user))) == {public.pk, draft.pk}
    assert get(f"rounds/{clients.pk}/", make_token(user, other)).status_code == 404


def test_a_member_follows_the_link_to_the_istru():
    round_, laboratory = make_round(Stage.ENROLLED), make_laboratory()
    issue_instructions(round_=round_, actor=round_.coordinator)
    secret = make_token(laboratory.user, laboratory)
    links = get(f"rounds/{round_.pk}/", secret).json()["instructions"]
    assert [link["language"] for link in links] == ["en", "it"]
    for link in links:
        content = api_client(secret).get(link["url"]).content
        assert hashlib.sha256(content).hexdigest() == link["sha256"]


@pytest.mark.parametrize("kind", [RoundKind.REGULAR, RoundKind.COMMISSIONED])
def test_a_token_borrows_no_right_to_the_istru_from_its_user(kind):
    user = make_user(is_secretariat=True)
    make_laboratory(user=user)
    lapsed = make_laboratory(user=user, member=False)
    round_ = make_round(Stage.ENROLLED, kind=kind, client="Invented Roads")
    if kind == RoundKind.COMMISSIONED:
        enrol(round_, lapsed)
    issue_instructions(round_=round_, actor=round_.coordinator)
    secret = make_token(user, lapsed)
    assert get(f"rounds/{round_.pk}/", secret).json()["instructions"] == []
    assert get(f"rounds/{round_.pk}/istru/0/en/", secret).status_code == 403


@pytest.mark.parametrize("path", ["schemes/", "calendar/", "rounds/", "enrolments/", "adhesions/"])
def test_a_list_makes_as_many_queries_for_many_rows_as_for_one(path, django_assert_num_queries):
    secret = make_token(make_user(is_secretariat=True))
    enrol(make_round())
    get(path, secret)  # notes the token's use
    with CaptureQueriesContext(connection) as for_one:
        get(path, secret)
    expected = len(for_one)
    for code in "ABC":
        enrol(make_round(scheme=Scheme.objects.create(code=code, name=code)))
    with django_assert_num_queries(expected):
        assert get(path, secret).json()["count"] == 4
