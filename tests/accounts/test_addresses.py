import pytest
from django.core.exceptions import PermissionDenied

from accounts.models import Affiliation, Laboratory
from accounts.services.addresses import save_address
from tests.accounts.helpers import actions, url
from tests.factories import make_laboratory, make_user

GATE = {"addressee": "Stores", "address": "Gate 2\r\n\r\n Genoa", "in_use": True}


def test_parcels_go_to_the_address_in_use_or_else_to_the_laboratory(client):
    lab = make_laboratory(name="Vega", address="1 Quay\nTrieste")
    client.force_login(lab.user)
    client.post(url("address_add", lab.pk), {**GATE, "in_use": ""})
    assert lab.delivery_address == ["Vega", "1 Quay", "Trieste"]
    client.post(url("address_add", lab.pk), {**GATE, "contact": "Ada", "telephone": "010 1"})
    assert lab.delivery_address == ["Stores", "Gate 2", "Genoa", "Ada", "010 1"]
    first = lab.delivery_addresses.get(in_use=False)
    client.post(url("address_edit", lab.pk, first.pk), {**GATE, "address": "Gate 9"})
    assert lab.delivery_address == ["Stores", "Gate 9"]
    client.post(url("address_remove", lab.pk, first.pk))
    assert lab.delivery_address == ["Vega", "1 Quay", "Trieste"]
    assert actions()[-2:] == ["delivery_address.changed", "delivery_address.removed"]


def test_prefetched_addresses_cost_no_further_query(secretariat, django_assert_num_queries):
    for _ in range(3):
        save_address(actor=secretariat, laboratory=make_laboratory(), **GATE)
    with django_assert_num_queries(2):
        laboratories = Laboratory.objects.prefetch_related("delivery_addresses")
        assert [each.delivery_address[0] for each in laboratories] == ["Stores"] * 3


def test_an_ordinary_user_cannot_divert_parcels(lab):
    colleague = Affiliation.objects.create(user=make_user(), laboratory=lab).user
    with pytest.raises(PermissionDenied):
        save_address(actor=colleague, laboratory=lab, **GATE)
