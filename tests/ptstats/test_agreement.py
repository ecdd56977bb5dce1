import random
from decimal import Decimal

import pytest

from benchmarks.agreement import MIXED, false_alarms
from ptstats import close_pairs


def honest(parameters=20):
    draw = random.Random(1)
    return {
        parameter: {str(lab): Decimal(f"{draw.gauss(50, 1):.1f}") for lab in range(30)}
        for parameter in range(parameters)
    }


def test_a_copy_is_found_whatever_the_order():
    values = honest()
    assert close_pairs(values) == ()
    for column in values.values():
        column["7"] = column["12"]
    values[0]["7"] += 1
    del values[1]["7"]
    (pair,) = close_pairs(values)
    assert (pair.labs, pair.compared, pair.identical) == (("12", "7"), 19, 18)
    assert 0 < pair.p < 0.01
    backwards = {key: dict(reversed(values[key].items())) for key in reversed(values)}
    assert close_pairs(backwards) == (pair,)


def test_one_coincidence_repeated_by_dependent_parameters_counts_once():
    column = honest(1)[0]
    column["7"] = column["12"]
    assert close_pairs({n: {lab: x * n for lab, x in column.items()} for n in range(1, 21)}) == ()


@pytest.mark.parametrize("column", [{}, {"1": 1, "2": 1}, dict.fromkeys("abcdefgh", 5)])
def test_results_that_say_nothing_raise_no_hint(column):
    assert close_pairs(dict.fromkeys(range(10), column)) == ()


def test_honest_rounds_with_coarse_rounding_are_seldom_flagged():
    assert false_alarms(MIXED, labs=20, parameters=15, rounds=50) <= 1
