from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from results.models import Sheet
from schemes.models import Stage
from tests.factories import adhere, enrol, make_laboratory, make_round, make_user, submit

pytestmark = pytest.mark.django_db


def wanted(client, user):
    client.force_login(user)
    return [(task.title, task.detail) for task in client.get(reverse("home")).context["wanted"]]


def test_a_laboratory_is_asked_for_results_until_it_submits(client):
    laboratory = make_laboratory()
    enrolment = enrol(make_round(Stage.OPEN), laboratory)
    parcel = ("Confirm that the parcel arrived", "First parcel")
    assert wanted(client, laboratory.user) == [("Report your results", ""), parcel]

    sheet = Sheet.objects.create(enrolment=enrolment, has_unsubmitted_changes=True)
    assert wanted(client, laboratory.user) == [
        ("Submit your draft", "What is not submitted does not count."),
        parcel,
    ]

    sheet.delete()
    submit(enrolment, density="835.2")
    assert wanted(client, laboratory.user) == []


def test_a_new_secretariat_is_asked_for_the_laboratories(client):
    secretary = make_user(is_secretariat=True)
    assert [title for title, _detail in wanted(client, secretary)] == ["Register the laboratories"]
    make_laboratory(member=False)
    assert wanted(client, secretary) == []


def test_only_a_member_that_has_not_adhered_is_asked_to(client):
    round_ = make_round(Stage.ANNOUNCED)
    member, adherent, lapsed = make_laboratory(), make_laboratory(), make_laboratory(member=False)
    adhere(round_, adherent)
    assert wanted(client, member.user) == [("Adhesion is open", "")]
    assert wanted(client, adherent.user) == wanted(client, lapsed.user) == []


def test_the_coordinator_is_asked_to_close_once_no_extension_runs(client):
    round_ = make_round(Stage.OPEN, deadline=timezone.now() - timedelta(hours=1))
    submit(enrol(round_), density="835.2")
    late = enrol(round_, extended_deadline=timezone.now() + timedelta(hours=1))
    assert wanted(client, round_.coordinator) == []

    late.extended_deadline = None
    late.save()
    assert wanted(client, round_.coordinator) == [("Close the round", "Submitted: 1 of 2")]


def test_the_calendar_leaves_out_drafts_and_commissioned_rounds(client):
    shown = make_round(Stage.ANNOUNCED)
    make_round(Stage.DRAFT)
    make_round(Stage.ANNOUNCED, kind="commissioned", client="A client")
    assert list(client.get("/").context["rounds"]) == [shown]


@pytest.mark.parametrize("route", ["home", "rounds", "calendar", "calendar_feed"])
def test_more_rounds_take_no_more_queries(client, route):
    user = make_user(is_secretariat=True, is_coordinator=True, is_expert=True)
    laboratory = make_laboratory(user=user)
    client.force_login(user)

    def queries_after_adding_rounds():
        for stage in Stage:
            enrol(make_round(stage, coordinator=user), laboratory)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(route)).status_code == 200
        return len(queries)

    assert queries_after_adding_rounds() == queries_after_adding_rounds()
