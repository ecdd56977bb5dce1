"""A number may be on a PDF in other hands, so it is never given twice."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from tests.factories import make_laboratory
from tests.workbench.studies import draft
from tests.workbench.test_cases import make_case
from workbench.dispute.judging import BadField
from workbench.models.numbering import Numbering
from workbench.services.cases import delete_case
from workbench.services.studies import delete_draft

pytestmark = pytest.mark.django_db


def next_identifiers(lab):
    return make_case(lab).identifier, draft(lab).identifier


def test_a_deleted_number_stays_taken_in_its_own_laboratory_and_series():
    lab = make_laboratory()
    make_case(lab)
    delete_case(case=make_case(lab), actor=lab.user)
    delete_draft(record=draft(lab), actor=lab.user)
    assert next_identifiers(lab) == ("CONF-003", "VAL-002")
    assert next_identifiers(make_laboratory()) == ("CONF-001", "VAL-001")


def test_a_refused_case_takes_no_number():
    lab = make_laboratory()
    with pytest.raises(BadField):
        make_case(lab, reproducibility="2X")
    assert make_case(lab).number == 1


def test_earlier_data_carries_on_from_its_highest_numbers():
    lab, other = make_laboratory(), make_laboratory()
    cases = [make_case(lab) for _ in range(3)]
    cases[0].delete()
    for owner in (lab, other, other):
        draft(owner)
    Numbering.objects.all().delete()
    migration = import_module("workbench.migrations.0002_numbering")
    migration.carry_on(apps, SimpleNamespace(connection=connection))
    cases[-1].delete()
    assert next_identifiers(lab) == ("CONF-004", "VAL-002")
    assert next_identifiers(other) == ("CONF-001", "VAL-003")
