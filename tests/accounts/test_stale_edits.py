"""Two people with the same form open, on a laboratory, an account or the organiser."""

import pytest

from tests.accounts.helpers import url
from tests.factories import make_user
from tests.schemes.test_stale_edits import Page


@pytest.fixture(autouse=True)
def signed_in(client):
    client.force_login(make_user(is_secretariat=True, is_administrator=True))


def address_of(name, lab):
    depot = lab.delivery_addresses.create(addressee="Depot", address="1 Quay\nGenoa", in_use=True)
    rows = {
        "laboratory_edit": [lab],
        "address_edit": [lab, depot],
        "membership_edit": [lab, lab.memberships.get()],
        "organiser": [],
    }
    return url(name, *(row.pk for row in rows[name]))


@pytest.mark.parametrize(
    ("name", "theirs", "mine"),
    [
        ("laboratory_edit", {"tax_id": "IT1"}, {"name": "Renamed"}),
        ("address_edit", {"address": "2 Dock"}, {"contact": "Ada"}),
        ("membership_edit", {"ends_on": "2099-12-31"}, {"starts_on": "2001-01-01"}),
        ("organiser", {"email": "pt@example.org"}, {"address": "3 Square"}),
    ],
)
def test_neither_change_is_lost(client, lab, name, theirs, mine):
    address = address_of(name, lab)
    opened = Page(client.get(address)).data
    assert client.post(address, opened | theirs).status_code == 302
    stopped = Page(client.post(address, opened | mine))
    assert "Someone changed this while you had it open" in stopped.text
    assert client.post(address, stopped.data).status_code == 302
    saved = Page(client.get(address)).data
    assert {key: saved[key][0].strip() for key in theirs | mine} == theirs | mine


def test_an_old_form_does_not_let_a_leaver_back_in(client):
    leaver = make_user(is_expert=True)
    address = url("staff_edit", leaver.pk)
    opened = Page(client.get(address)).data
    client.post(address, {"roles": "is_expert"})
    stopped = Page(client.post(address, opened | {"roles": ["is_expert", "is_coordinator"]}))
    assert "May sign in is now “No”" in stopped.text
    client.post(address, stopped.data)
    leaver.refresh_from_db()
    assert leaver.is_coordinator
    assert not leaver.is_active


def test_an_old_form_does_not_put_a_retired_address_back_in_use(client, lab):
    address = address_of("address_edit", lab)
    opened = Page(client.get(address)).data
    new = {"addressee": "Annex", "address": "2 Dock", "in_use": "on"}
    client.post(url("address_add", lab.pk), new)
    stopped = Page(client.post(address, opened | {"contact": "Ada"}))
    assert client.post(address, stopped.data).status_code == 302
    assert lab.delivery_addresses.get(in_use=True).addressee == "Annex"
