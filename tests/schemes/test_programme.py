from datetime import UTC, date, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from icalendar import Calendar

from core.errors import BadInput, Refused
from schemes.models import Round, RulesVersion, Stage
from schemes.models.programme import Programme
from schemes.services.programme import dates_a_year_on, draft_programme, set_planned
from schemes.services.rounds import announce_round, update_round
from schemes.services.stages import move
from tests.factories import make_laboratory, make_round, make_user

pytestmark = pytest.mark.django_db

PDF = b"%PDF-1.7\n%%EOF\n"
NOVEMBER = datetime(2026, 10, 31, 23, 0, tzinfo=UTC)  # midnight in Rome


@pytest.fixture(autouse=True)
def last_minute_of_october(time_machine):
    time_machine.move_to(datetime(2026, 10, 31, 22, 59, tzinfo=UTC), tick=False)


@pytest.fixture
def secretary():
    return make_user(is_secretariat=True)


def autumn_round(**fields):
    return make_round(
        Stage.PUBLISHED,
        adhesion_closes_on=date(2026, 9, 18),
        dispatch_on=date(2026, 10, 5),
        deadline=datetime(2026, 10, 26, 16, tzinfo=UTC),  # Monday 17:00, winter time
        report_due_on=date(2026, 11, 20),
        **fields,
    )


def events(client, **query):
    feed = Calendar.from_ical(client.get(reverse("calendar_feed"), query).content)
    return {str(event["uid"]): event for event in feed.walk("VEVENT")}


def test_a_copy_keeps_weekdays_local_time_and_people_and_is_made_once(secretary):
    source = autumn_round(number=7)
    draft_programme(year=2027, sources=[source], actor=secretary)
    copy = Round.objects.get(year=2027)
    assert (copy.number, copy.stage, copy.dispatch_on) == (8, Stage.DRAFT, date(2027, 10, 4))
    assert copy.deadline == datetime(2027, 10, 25, 15, tzinfo=UTC)  # Monday 17:00, summer time
    assert list(copy.coordinators.all()) == [source.coordinator]
    assert [row.key for row in copy.parameters.all()] == ["density", "sulfur"]
    with pytest.raises(Refused, match="already copied"):
        draft_programme(year=2027, sources=[source], actor=secretary)


def test_a_new_year_dispatch_moves_into_the_next_year():
    round_ = make_round(adhesion_closes_on=date(2025, 12, 1), dispatch_on=date(2026, 1, 1))
    assert dates_a_year_on(round_)["dispatch_on"] == date(2027, 1, 7)


def test_nothing_is_copied_until_every_round_has_a_coordinator(secretary):
    sources = [autumn_round(), autumn_round(coordinator=make_user(is_active=False))]
    with pytest.raises(BadInput, match="stand-in"):
        draft_programme(year=2027, sources=sources, actor=secretary)
    assert not Round.objects.filter(year=2027)
    stand_in = make_user(is_coordinator=True)
    drafts = draft_programme(year=2027, sources=sources, actor=secretary, stand_in=stand_in)
    assert [draft.coordinators.get() for draft in drafts] == [sources[0].coordinator, stand_in]


def test_a_commissioned_round_is_never_copied_or_listed(secretary):
    with pytest.raises(Refused):
        draft_programme(year=2027, sources=[autumn_round(kind="commissioned")], actor=secretary)
    draft = make_round(Stage.DRAFT, kind="commissioned", is_planned=True)
    with pytest.raises(Refused, match="never appears"):
        set_planned(round_=draft, is_planned=True, actor=secretary)
    assert not Round.objects.in_calendar()


def test_a_year_is_public_from_the_organisers_first_of_november(client, time_machine):
    planned = make_round(Stage.DRAFT, year=2027, is_planned=True)
    announced = make_round(Stage.ANNOUNCED, year=2027)
    Programme.objects.create(year=2027, terms="Pay the subcontractor.")
    client.force_login(make_laboratory().user)
    pages = [
        "/?year=2027",
        reverse("calendar_round", args=[planned.pk]),
        reverse("round", args=[announced.pk]),
        reverse("enrolment:adhere", args=[announced.pk]),
    ]
    assert [client.get(page).status_code for page in pages] == [404] * 4
    assert (events(client), announced.payment_terms) == ({}, None)
    with pytest.raises(Refused, match="not public until"):
        announce_round(round_=planned, actor=planned.coordinator)

    time_machine.move_to(NOVEMBER)
    assert [client.get(page).status_code for page in pages] == [200] * 4
    assert "Pay the subcontractor." in client.get(pages[1]).text
    assert len(events(client)) == 8
    assert list(Round.objects.public()) == [announced]
    assert announce_round(round_=planned, actor=planned.coordinator).stage == Stage.ANNOUNCED


def test_events_keep_their_uids_and_count_changes(client):
    round_ = make_round(Stage.DRAFT, is_planned=True)
    actor, uids = round_.coordinator, events(client).keys()

    def state():
        now = events(client)
        assert now.keys() == uids
        return {(event["sequence"], str(event["status"])) for event in now.values()}

    update_round(round_=round_, actor=actor, notes="Not in the calendar.")
    assert state() == {(0, "TENTATIVE")}
    update_round(round_=round_, actor=actor, report_due_on=date(2027, 3, 1))
    assert state() == {(1, "TENTATIVE")}
    round_ = announce_round(round_=round_, actor=actor)
    assert state() == {(2, "CONFIRMED")}
    move(round_=round_, to=Stage.CANCELLED, actor=actor)
    assert state() == {(3, "CANCELLED")}


def test_the_feed_is_escaped_and_folded(client):
    autumn_round().items.update(name="Oil; heavy, " + "è" * 90 + "\nEND:VEVENT")
    content = client.get(reverse("calendar_feed")).content
    lines = content.split(b"\r\n")
    assert max(len(line.decode().encode()) for line in lines) <= 75
    assert lines.count(b"END:VEVENT") == 4
    assert rb"Oil\; heavy\, " in content.replace(b"\r\n ", b"")
    assert {b"DTSTART:20261026T160000Z", b"DTSTART;VALUE=DATE:20261005"} <= set(lines)


@pytest.mark.parametrize("query", ["year=x", "year=99999", "scheme=NONE", "scheme=%00"])
def test_an_unknown_year_or_scheme_is_not_found(client, query):
    assert client.get(f"/?{query}").status_code == 404


def test_terms_take_only_a_pdf_and_keep_it(client, secretary):
    client.force_login(secretary)
    page = reverse("schemes:programme_terms", args=[2026])
    download = reverse("payment_terms", args=[2026])
    refused = client.post(page, {"terms": "Typed", "pdf": SimpleUploadedFile("a.pdf", b"<html>")})
    assert "not a PDF" in refused.text
    assert "Typed" in refused.text
    assert not Programme.objects.exists()
    client.post(page, {"pdf": SimpleUploadedFile("a.pdf", PDF)})
    client.post(page, {"terms": "In 30 days."})
    assert client.get(download).content == PDF
    assert make_round(kind="commissioned").payment_terms is None
    client.post(page, {"remove_pdf": "on"})
    assert client.get(download).status_code == 404


def test_new_rules_leave_the_old_readable(client, secretary):
    RulesVersion.objects.create(number=1, text="Old\nrules")
    client.force_login(secretary)
    page = reverse("schemes:rules_issue")
    assert "is the same" in client.post(page, {"replaces": 1, "text": "Old\r\nrules"}).text
    client.post(page, {"replaces": 1, "text": "New rules"})
    assert "while you were writing" in client.post(page, {"replaces": 1, "text": "Rival"}).text
    client.logout()
    assert "New rules" in client.get(reverse("rules")).text
    assert "Old<br>rules" in client.get(reverse("rules_version", args=[1])).text


@pytest.mark.parametrize("route", ["schemes:programme", "schemes:programme_copy"])
def test_a_longer_programme_takes_no_more_queries(client, secretary, route):
    client.force_login(secretary)
    counts = []
    for _more in range(2):
        autumn_round()
        make_round(Stage.DRAFT, year=2027)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(route, args=[2027])).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
