import json
from dataclasses import replace
from decimal import Decimal

import pytest

from core.numbers import Digits
from evaluation.runs import frozen
from ptstats import Certificate, StatementKind
from tests.published import ATRAZINE

PARAMETER = frozen.ParameterInput(
    key="atrazine",
    name="Atrazine",
    digits=Digits(decimals=4),
    statements=(frozen.StatementInput(text="15%", kind=StatementKind.SIGMA),),
    results=(
        *(frozen.ResultInput(lab=lab, value=value) for lab, value in ATRAZINE.items()),
        frozen.ResultInput(
            lab="35",
            value=None,
            conditions=(("Column", "C18"),),
            certificate=Certificate(Decimal("0.250"), Decimal("0.01"), Decimal(2)),
        ),
    ),
)


def test_stored_json_loads_to_the_same_round_with_the_same_digits():
    inputs = frozen.RoundInputs(parameters=(PARAMETER,), silent_labs=("36",))
    for original in (inputs, frozen.evaluate_round(inputs)):
        stored = json.loads(json.dumps(frozen.dump(original)))
        assert repr(frozen.load(stored, type(original))) == repr(original)


def test_an_unknown_format_is_refused():
    with pytest.raises(ValueError, match="format"):
        frozen.load({"format": 99}, frozen.RoundInputs)


def test_one_parameter_does_not_stop_the_others():
    unreadable = frozen.StatementInput(text="1 +", kind=StatementKind.SIGMA)
    broken = replace(PARAMETER, key="broken", statements=(unreadable,))
    empty = replace(PARAMETER, key="empty", results=())
    inputs, calls = frozen.RoundInputs(parameters=(broken, empty, PARAMETER)), []
    outcomes = frozen.evaluate_round(inputs, lambda *call: calls.append(call))
    found = [(o.reason, len(o.results)) for one in outcomes.parameters for o in one.groups]
    assert found == [("no_sigma", 35), ("too_few_results", 0), (None, 35)]
    assert calls == [(1, 3), (2, 3), (3, 3)]
