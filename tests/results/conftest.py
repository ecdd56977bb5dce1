from decimal import Decimal

import pytest

from tests import factories

PARAMETERS = (
    {**factories.DENSITY, "plausible_min": Decimal(800), "plausible_max": Decimal(900)},
    factories.SULFUR,
    {"name": "Pour point", "unit": "°C", "decimals": 0, "methods": ["ISO 3"]},
)


@pytest.fixture
def make_enrolment(db):
    def make(*args, **fields):
        return factories.enrol(factories.make_round(*args, parameters=PARAMETERS, **fields))

    return make


@pytest.fixture
def enrolment(make_enrolment):
    return make_enrolment()


@pytest.fixture
def rows_for():
    """`rows_for(enrolment, density="835.2", sulfur={"remark": "<3"})`, by the reference method."""

    def rows(enrolment, **cells):
        found = {}
        for key, row in cells.items():
            parameter = enrolment.round.parameters.get(key=key.replace("_", "-"))
            row = row if isinstance(row, dict) else {"value": row}
            found[parameter.full_key] = {"method": parameter.reference_method.designation, **row}
        return found

    return rows
