"""Addresses that hold what a database cannot compare."""

import pytest
from django.urls import Resolver404, resolve, reverse


@pytest.mark.parametrize("name", ["results:extend_one", "enrolment:reinstate"])
def test_a_code_with_a_nul_never_reaches_the_database(name):
    with pytest.raises(Resolver404):
        resolve(reverse(name, args=[1, "K472X"]).replace("472", "\0"))


def test_a_receipt_under_a_huge_number_is_not_found(client, enrolment):
    client.force_login(enrolment.laboratory.user)
    for args in ([10**20, 1], [enrolment.pk, 10**20]):
        assert client.get(reverse("results:receipt", args=args)).status_code == 404
