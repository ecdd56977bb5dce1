"""Rome is at UTC+2 from 28 March to 31 October 2027, changing at 01:00 UTC, else at UTC+1.

Every instant here is in UTC, worked out from those two facts.
"""

from datetime import datetime, timedelta

import pytest
import time_machine
from django.urls import reverse

from core.errors import BadInput, Refused
from core.models import OutboxMessage
from enrolment.forms.notices import ChangeOfDatesForm
from results.forms import ExtensionForm
from results.models import Sheet, Submission
from results.services.extensions import extend_deadline
from results.services.sheets import submit
from results.tasks import send_reminders

SECOND = timedelta(seconds=1)


@pytest.fixture(autouse=True)
def rome(settings):
    settings.TIME_ZONE = "Europe/Rome"


def utc(text):
    return datetime.fromisoformat(f"2027-{text}+00:00")


def at(moment):
    return time_machine.travel(moment, tick=False)


def type_extension(client, enrolment, typed, *code):
    round_ = enrolment.round
    with at(round_.deadline - SECOND):
        client.force_login(round_.coordinator)
        url = reverse("results:extend_one" if code else "results:extend", args=[round_.pk, *code])
        response = client.post(url, {"until": f"2027-{typed}", "reason": "Courier strike"})
    enrolment.refresh_from_db()
    enrolment.round.refresh_from_db()
    return response


def reminders_by(moment):
    with at(moment):
        send_reminders()
    return OutboxMessage.objects.filter(kind="results/reminder").count()


@pytest.mark.parametrize(
    ("deadline", "shown"),
    [
        ("03-27T16:00", "27 Mar 2027, 17:00 CET"),
        ("03-28T00:59", "28 Mar 2027, 01:59 CET"),
        ("03-28T01:00", "28 Mar 2027, 03:00 CEST"),
        ("10-31T00:30", "31 Oct 2027, 02:30 CEST"),
        ("10-31T01:30", "31 Oct 2027, 02:30 CET"),
        ("10-31T16:00", "31 Oct 2027, 17:00 CET"),
    ],
)
def test_on_time_counts_and_a_second_late_is_refused_in_plain_words(
    deadline, shown, make_enrolment, rows_for, client
):
    enrolment = make_enrolment(deadline=utc(deadline))
    user, cell = enrolment.laboratory.user, f"p{enrolment.round.parameters.first().pk}-value"
    with at(utc(deadline)):
        submit(enrolment=enrolment, actor=user, rows=rows_for(enrolment, density="835.2"))
    with at(utc(deadline) + SECOND):
        client.force_login(user)
        late = {"action": "submit", "revision": 1, cell: "836.7"}
        response = client.post(reverse("results:grid", args=[enrolment.pk]), late)
    assert response.status_code == 409
    assert f"The deadline passed on {shown}, so results can no longer be changed." in response.text
    assert "836.7" in response.text
    assert "836.7" not in str(Sheet.objects.get().cells)
    assert Submission.objects.count() == 1


def test_the_repeated_hour_does_not_reopen_a_deadline(make_enrolment, rows_for):
    enrolment = make_enrolment(deadline=utc("10-31T00:30"))
    rows = rows_for(enrolment, density="835.2")
    with at(utc("10-31T01:15")), pytest.raises(Refused, match="02:30 CEST"):  # 02:15 on the wall
        submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)


@pytest.mark.parametrize("for_one", [False, True])
@pytest.mark.parametrize(
    ("deadline", "typed", "instant", "shown"),
    [
        ("03-26T16:00", "03-29T17:00", "03-29T15:00", "29 Mar 2027, 17:00 CEST"),
        ("10-29T15:00", "11-01T17:00", "11-01T16:00", "1 Nov 2027, 17:00 CET"),
    ],
)
def test_an_extension_over_a_change_is_read_on_romes_clock(
    for_one, deadline, typed, instant, shown, make_enrolment, rows_for, client
):
    enrolment = make_enrolment(deadline=utc(deadline))
    user, rows = enrolment.laboratory.user, rows_for(enrolment, density="835.2")
    type_extension(client, enrolment, typed, *[enrolment.code] * for_one)
    assert enrolment.deadline == utc(instant)
    assert shown in OutboxMessage.objects.get(kind="results/extended").subject
    with at(utc(instant)):
        submit(enrolment=enrolment, actor=user, rows=rows)
    with at(utc(instant) + SECOND), pytest.raises(Refused, match=shown):
        submit(enrolment=enrolment, actor=user, rows=rows)


@pytest.mark.parametrize("typed", ["03-28T02:00", "03-28T02:59", "10-31T02:00", "10-31T02:59"])
def test_a_time_that_never_comes_or_comes_twice_is_refused(typed, make_enrolment, client):
    enrolment = make_enrolment(deadline=utc("03-26T16:00"))
    text = type_extension(client, enrolment, typed).text
    assert f"The clocks go {'forward' if typed < '10' else 'back'} that night" in text
    assert f'value="2027-{typed}"' in text
    assert enrolment.deadline == utc("03-26T16:00")


def test_an_extension_must_be_later_as_an_instant_not_on_the_wall(make_enrolment):
    round_ = make_enrolment(deadline=utc("10-31T01:15")).round  # the second 02:15
    until = utc("10-31T00:45")  # the first 02:45
    with at(utc("10-30T12:00")), pytest.raises(BadInput, match="later than the present one"):
        extend_deadline(round_=round_, actor=round_.coordinator, until=until, reason="Strike")


@pytest.mark.parametrize(
    ("deadline", "morning", "shown"),
    [
        ("03-29T15:00", "03-26T07:00", "29 Mar 2027, 17:00 CEST"),
        ("03-30T22:30", "03-28T06:00", "31 Mar 2027, 00:30 CEST"),
        ("11-01T16:00", "10-29T06:00", "1 Nov 2027, 17:00 CET"),
        ("11-03T22:30", "10-31T07:00", "3 Nov 2027, 23:30 CET"),
    ],
)
def test_the_reminder_goes_at_eight_three_days_before(deadline, morning, shown, make_enrolment):
    make_enrolment(deadline=utc(deadline))
    assert reminders_by(utc(morning) - SECOND) == 0
    assert reminders_by(utc(morning)) == 1
    assert reminders_by(utc(deadline) - SECOND) == 1
    assert shown in OutboxMessage.objects.get().subject


def test_the_repeated_hour_sends_no_second_reminder(make_enrolment):
    make_enrolment(deadline=utc("10-31T01:45"))
    assert [reminders_by(utc(now)) for now in ("10-31T00:30", "10-31T01:30")] == [1, 1]


def test_an_extension_earns_one_more_reminder(make_enrolment, client):
    enrolment = make_enrolment(deadline=utc("10-29T15:00"))
    assert reminders_by(utc("10-26T06:00")) == 1
    type_extension(client, enrolment, "11-05T17:00", enrolment.code)
    times = ("11-02T06:59", "11-02T07:00", "11-03T07:00")
    assert [reminders_by(utc(now)) for now in times] == [1, 2, 2]


@pytest.mark.parametrize(
    ("typed", "cause"), [("03-28T02:30", "and skip 02:30"), ("10-31T02:30", "02:30 comes twice")]
)
def test_a_time_that_is_not_one_instant_is_explained(enrolment, typed, cause):
    data = dict.fromkeys(["until", "deadline"], f"2027-{typed}")
    dates = ChangeOfDatesForm(data, instance=enrolment.round, changeable=["deadline"])
    assert cause in dates.errors["deadline"][0]
    assert cause in ExtensionForm(data).errors["until"][0]
