from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from accounts.services.membership import end_early, renew
from accounts.tasks import announce_lapses
from config.portal.todo import members
from core.errors import BadInput
from core.models import OutboxMessage
from tests.accounts.helpers import last_mail, url
from tests.factories import make_laboratory


def day(offset):
    return timezone.localdate() + timedelta(days=offset)


def ending(offset):
    laboratory = make_laboratory()
    laboratory.memberships.update(ends_on=day(offset))
    return laboratory


def periods(laboratory):
    return list(laboratory.memberships.order_by("starts_on").values_list("starts_on", "ends_on"))


def test_one_step_renews_many_and_does_not_backdate_a_lapsed_member(client, secretariat):
    lapsing, lapsed, unticked = ending(10), ending(-30), ending(10)
    client.force_login(secretariat)
    client.post(url("renewals"), {"laboratories": [lapsing.pk, lapsed.pk], "ends_on": day(375)})
    assert periods(lapsing)[1:] == [(day(11), day(375))]
    assert periods(lapsed)[1:] == [(day(0), day(375))]
    assert lapsed.name in last_mail(lapsed.user.email).body
    assert lapsing.name not in last_mail(lapsed.user.email).body
    left = client.get(url("renewals")).context["periods"]
    assert [period.laboratory for period in left] == [unticked]


def test_a_renewal_that_fails_for_one_saves_none_and_keeps_the_ticks(client, secretariat):
    early, late = ending(5), ending(50)
    client.force_login(secretariat)
    page = client.post(url("renewals"), {"laboratories": [early.pk, late.pk], "ends_on": day(50)})
    assert f"{late} is already a member until" in page.text
    assert page.text.count(" checked>") == 2
    assert len(periods(early)) == 1
    assert not OutboxMessage.objects.exists()


def test_ending_early_drops_later_periods_and_sends_no_reminder(client, secretariat):
    lab = ending(20)
    renew(actor=secretariat, laboratories=[lab], ends_on=day(300))
    client.force_login(secretariat)
    client.post(url("membership_end", lab.pk), {"ends_on": day(3), "reason": "Resigned"})
    assert periods(lab) == [(day(-400), day(3))]
    announce_lapses()
    assert last_mail(lab.user.email).kind == "accounts/membership_ended"
    assert not list(members.secretariat_tasks())


@pytest.mark.parametrize(("offset", "said"), [(-2, "before yesterday"), (21, "not a member")])
def test_ending_early_needs_a_day_of_membership_still_to_come(secretariat, offset, said):
    with pytest.raises(BadInput, match=said):
        end_early(actor=secretariat, laboratory=ending(20), ends_on=day(offset), reason="Resigned")


def test_notice_is_given_once_from_sixty_days_before(secretariat):
    last_day, soon, later, lapsed, renewed = map(ending, (0, 60, 61, -1, 5))
    renew(actor=secretariat, laboratories=[renewed], ends_on=day(370))
    announce_lapses()
    announce_lapses()
    told = OutboxMessage.objects.filter(kind="accounts/membership_lapsing")
    assert sorted(told.values_list("laboratory_id", flat=True)) == [last_day.pk, soon.pk]
    [task] = members.secretariat_tasks()
    assert (task.detail, task.due) == ("Laboratories: 2", day(0))
    assert [task.due for task in members.laboratory_tasks(soon)] == [day(60)]
    assert not [task for lab in (later, lapsed, renewed) for task in members.laboratory_tasks(lab)]


@pytest.mark.parametrize("path", ["/laboratories/renewals/", "/people/"])
def test_lists_make_as_many_queries_for_many_rows(client, secretariat, path):
    client.force_login(secretariat)
    counts = []
    for more in (1, 0, 4):
        for _ in range(more):
            ending(5)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(path).status_code == 200
        counts.append(len(queries))
    assert counts[1] == counts[2]
