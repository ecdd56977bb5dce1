import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptstats import StatementError, parse_expression, parse_statement

BRANCHES = "X<0.1: 0.02 | X<1: 0.07 | X<5: 0.10 | X<=10: 0.12 | 0.15"


@pytest.mark.parametrize(
    ("text", "x", "expected"),
    [
        ("0.5", 7, 0.5),
        ("1.38 %", -200, 2.76),
        ("0.33 + 0.058*X", 10, 0.91),
        ("exp(-4.28 + 0.715*ln(X))", 90, math.exp(-4.28) * 90**0.715),
        ("sqrt(abs(x)) − log10(100)", -16, 2),
        ("2^3^2", 0, 512),
        ("10 + -2^2", 0, 6),
        ("2^-1", 0, 0.5),
        ("8/4/2 + 5 - 2 - 1", 0, 3),
        (BRANCHES, 0.1, 0.07),
        (BRANCHES, 10, 0.12),
        (BRANCHES, 10.01, 0.15),
        ("1 ≤ X < 5: 2% | 9", 4, 0.08),
        ("X<1: 2", 1, None),
        ("X<1: 0 | 3", 0, None),
        ("5%", 0, None),
        ("ln(X)", -1, None),
        ("X^0.5", -1, None),
        ("1/X", 0, None),
        ("9^9^9", 0, None),
        ("1/(1e300*1e300) + 1", 0, None),
        ("+".join(["1"] * 250), 0, 250),
    ],
)
def test_value_at_a_level(text, x, expected):
    assert parse_statement(text).at(x) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause", "position"),
    [
        (" ", "empty", 1),
        ("1" * 501, "too_long", 501),
        ("(" * 99 + "1", "too_deep", 31),
        ("-" * 99 + "1", "too_deep", 31),
        ("1 +", "unexpected_end", 4),
        ("X<1", "unexpected_end", 4),
        ("1)", "unexpected", 2),
        ("open(1)", "unknown_name", 1),
        ("2*(X", "unclosed_bracket", 3),
        ("0.058X", "missing_operator", 6),
        ("0,5", "decimal_comma", 2),
        ("1e999", "number_too_large", 1),
        ("1 + 2%", "misplaced_percent", 6),
        ("2% + 1", "misplaced_percent", 2),
        ("1 | 2", "unreachable_branch", 5),
    ],
)
def test_errors_name_cause_and_position(text, cause, position):
    with pytest.raises(StatementError) as error:
        parse_statement(text)
    assert (error.value.cause, error.value.position) == (cause, position)


def test_an_equation_has_named_variables():
    equation = parse_expression("1000 * m / V_flask", ["m", "V_flask", "unused"])
    assert equation.variables == {"m", "V_flask"}
    assert equation.at({"m": -2, "V_flask": 50}) == -40


PIECES = [*"X()+-*/^%|:<,.0 29", "ln(", "exp(", "<=", "1e308", "²"]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(), st.floats())
def test_any_text_is_refused_or_gives_a_positive_figure_or_none(text, x):
    try:
        value = parse_statement(text).at(x)
    except StatementError as error:
        assert 1 <= error.position <= len(text) + 1
    else:
        assert value is None or 0 < value < math.inf
