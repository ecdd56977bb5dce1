from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.models import Affiliation, Laboratory, User
from accounts.selectors import register
from accounts.services.colleagues import remove_colleague, set_manager
from accounts.services.invitations import invite_colleague, invite_staff
from accounts.services.laboratories import remove_membership, save_laboratory, save_membership
from core.errors import BadInput, Refused
from core.models import AuditEntry
from tests.accounts.helpers import actions, last_mail, url
from tests.factories import make_laboratory, make_user


def join(lab, **fields):
    return Affiliation.objects.create(user=make_user(), laboratory=lab, **fields)


@pytest.fixture
def year():
    laboratory = Laboratory.objects.create(name="Vega")
    return laboratory.memberships.create(starts_on=date(2025, 1, 1), ends_on=date(2025, 12, 31))


def test_the_secretariat_adds_a_laboratory_once(client, secretariat):
    client.force_login(secretariat)
    created = client.post(url("laboratory_create"), {"name": "Vega  Labs", "language": "it"})
    assert created.url == url("laboratory", Laboratory.objects.get(name="Vega Labs").pk)

    typed = {"name": "vega labs", "language": "it", "tax_id": "IT123"}
    page = client.post(url("laboratory_create"), typed).text
    assert "already a laboratory named" in page
    assert "IT123" in page
    assert actions() == ["laboratory.created"]


def test_a_manager_cannot_keep_the_register(lab):
    period = lab.memberships.get()
    with pytest.raises(PermissionDenied):
        save_laboratory(actor=lab.user, laboratory=lab, name="Other")
    with pytest.raises(PermissionDenied):
        save_membership(actor=lab.user, laboratory=lab, starts_on=date.max, ends_on=date.max)
    with pytest.raises(PermissionDenied):
        remove_membership(actor=lab.user, membership=period)


@pytest.mark.parametrize(
    ("day", "standing"),
    [
        (date(2024, 12, 31), "not_yet"),
        (date(2025, 1, 1), "member"),
        (date(2025, 12, 31), "member"),
        (date(2026, 1, 1), "lapsed"),
    ],
)
def test_both_days_of_a_period_count(year, day, standing):
    assert register(day).get().standing == standing


@pytest.mark.parametrize(
    ("first", "last", "message"),
    [
        (date(2025, 12, 31), date(2026, 12, 31), "overlap"),
        (date(2024, 1, 1), date(2026, 12, 31), "overlap"),
        (date(2027, 2, 1), date(2027, 1, 1), "before the first"),
    ],
)
def test_impossible_periods_are_refused(year, secretariat, first, last, message):
    with pytest.raises(BadInput, match=message):
        save_membership(
            actor=secretariat, laboratory=year.laboratory, starts_on=first, ends_on=last
        )


def test_a_period_is_shortened_then_removed_and_the_trail_keeps_its_dates(
    client, secretariat, year
):
    client.force_login(secretariat)
    typed = {"starts_on": "2025-01-01", "ends_on": "2025-06-30"}
    client.post(url("membership_edit", year.laboratory_id, year.pk), typed)
    client.post(url("membership_remove", year.laboratory_id, year.pk))
    assert not year.laboratory.memberships.exists()
    assert AuditEntry.objects.get(action="membership.removed").data == {
        "membership": year.pk,
        **typed,
    }


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ({}, ["Altair", "Deneb"]),
        ({"standing": "member"}, ["Altair"]),
        ({"standing": "lapsed"}, ["Deneb"]),
        ({"q": "deneb GENOVA"}, ["Deneb"]),
        ({"q": "marta"}, ["Altair"]),
        ({"q": "marta", "standing": "lapsed"}, []),
    ],
)
def test_search_and_filter(client, secretariat, query, names):
    make_laboratory(name="Altair", user=make_user(name="Marta"))
    make_laboratory(name="Deneb", address="Genova", member=False)
    client.force_login(secretariat)
    assert [row.name for row in client.get(url("laboratories"), query).context["page"]] == names


@pytest.mark.parametrize("name", ["laboratories", "laboratory", "staff"])
def test_lists_make_as_many_queries_for_many_rows_as_for_one(client, lab, name):
    actor = make_user(is_secretariat=True, is_administrator=True)
    client.force_login(actor)
    address = url(name, lab.pk) if name == "laboratory" else url(name)
    counts = []
    for n in range(3):
        make_laboratory(user=make_user(is_expert=True))
        join(lab)
        invite_colleague(actor=actor, laboratory=lab, email=f"{n}@example.org", language="en")
        invite_staff(actor=actor, email=f"{n}@example.org", language="en", roles=["is_expert"])
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[-1]


def test_a_plain_user_sees_the_page_but_changes_nobody(client, lab):
    client.force_login(join(lab).user)
    assert url("colleague_invite", lab.pk) not in client.get(url("laboratory", lab.pk)).text
    assert client.post(url("colleague_remove", lab.pk, lab.user.pk)).status_code == 403


def test_a_removed_colleague_loses_access_but_keeps_the_account(client, lab):
    affiliation = join(lab)
    client.force_login(affiliation.user)
    remove_colleague(actor=lab.user, affiliation=affiliation)
    assert client.get(url("laboratory", lab.pk)).status_code == 404
    assert User.objects.filter(pk=affiliation.user_id).exists()
    assert last_mail(affiliation.user.email).kind == "accounts/removed"


def test_the_last_manager_hands_over_before_leaving(lab):
    own, colleague = lab.affiliations.get(), join(lab)
    with pytest.raises(Refused, match="needs a manager"):
        remove_colleague(actor=lab.user, affiliation=own)
    with pytest.raises(Refused, match="needs a manager"):
        set_manager(actor=lab.user, affiliation=own, is_manager=False)
    set_manager(actor=lab.user, affiliation=colleague, is_manager=True)
    remove_colleague(actor=lab.user, affiliation=own)
    assert list(lab.users.all()) == [colleague.user]


def test_the_secretariat_may_remove_the_last_manager(lab, secretariat):
    remove_colleague(actor=secretariat, affiliation=lab.affiliations.get())
    assert not lab.users.exists()
