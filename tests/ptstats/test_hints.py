from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptstats import Certificate, Result, RuleSet, Settings
from ptstats.blunders import Slip, likely_blunders
from ptstats.shape import dominant_value, normality, two_modes
from tests.ptstats.rounds import EIGHT, evaluate, results


def decimals(text):
    return [Decimal(word) for word in text.split()]


def suspects(sigma="0.2", **materials):
    outcomes = {name: [evaluate(results(text), sigma)] for name, text in materials.items()}
    return [(s.material, s.lab, s.slip, s.factor) for s in likely_blunders(outcomes)]


@pytest.mark.parametrize(
    ("value", "slip", "factor"),
    [
        ("101", Slip.TOO_LARGE, 10),
        ("990", Slip.TOO_LARGE, 100),
        ("10200", Slip.TOO_LARGE, 1000),
        ("1.0", Slip.TOO_SMALL, 10),
        ("0.0101", Slip.TOO_SMALL, 1000),
        ("-10.1", Slip.SIGN, None),
    ],
)
def test_the_cause_of_a_blunder_is_named(value, slip, factor):
    assert suspects(a=f"{EIGHT} {value}") == [("a", "9", slip, factor)]


def test_a_far_result_that_no_slip_explains_is_no_suspect():
    assert suspects(a=f"{EIGHT} 14.0") == []
    assert suspects(a="-0.2 -0.1 -0.1 0.0 0.0 0.1 0.1 0.2 50") == []


def test_blunders_that_hide_one_another_from_the_outlier_test_are_found():
    found = suspects("2%", a=f"{EIGHT} 10000 10100 9900 10000")
    assert {lab for _, lab, _, _ in found} == {"9", "10", "11", "12"}


def test_a_swap_needs_both_results_and_wins_over_a_factor():
    hundreds = "99.8 99.9 99.9 100.0 100.0 100.1 100.1 100.2"
    swapped = suspects(a=f"{EIGHT} 100.1", b=f"{hundreds} 10.0")
    assert swapped == [("a", "9", Slip.SWAPPED, None), ("b", "9", Slip.SWAPPED, None)]
    assert suspects(a=f"{EIGHT} 100.1", b=f"{hundreds} 100") == [("a", "9", Slip.TOO_LARGE, 10)]


def test_a_certified_result_is_judged_by_its_own_certificate_unless_already_marked():
    def row(lab, value, certified, **fields):
        certificate = Certificate(Decimal(certified), Decimal("0.01"), Decimal(2))
        return Result(lab, Decimal(value), certificate=certificate, **fields)

    rows = [row(str(lab), 1, 1) for lab in range(6)]
    rows += [row("A", 10, 10), row("B", 10, 1), row("C", 10, 1, blunder=True)]
    outcome = evaluate(rows, "2%", settings=Settings(rules=RuleSet.CERTIFIED))
    assert [(s.lab, s.intended) for s in likely_blunders({"gas": [outcome]})] == [("B", 1)]


def test_normality_of_the_weights_in_shapiro_and_wilk_1965():
    test = normality(decimals("148 154 158 160 161 162 166 170 182 195 236"))
    assert round(test.w, 2) == 0.79
    assert test.is_rejected
    assert not normality(decimals(EIGHT)).is_rejected
    assert normality(decimals("1 " * 9)) is None


def test_many_identical_results_means_more_than_half():
    assert dominant_value(decimals("5 5.0 5 5 5 4 6 7")) == (5, 5)
    assert dominant_value(decimals("5 5 5 5 3 4 6 7")) is None


def test_two_modes_are_two_groups_not_outliers_or_rounding():
    apart = decimals(f"{EIGHT} 11.8 11.9 12.0 12.0 12.1 12.2")
    assert two_modes(apart, 0.2) == (10, 12)
    assert two_modes(apart, 3) is None
    assert two_modes(decimals(f"{EIGHT} 20 20.1")) is None
    assert two_modes(decimals("9 " * 10 + "10 " * 10)) is None


@pytest.mark.parametrize("n", [10, 20, 60])
def test_one_population_seldom_shows_two_modes_and_two_usually_do(n):
    draws = np.random.default_rng(n).normal(size=(300, n))
    shift = np.arange(n) % 2 * 8

    def rate(rounds):
        return np.mean([bool(two_modes([Decimal(f"{x:.1f}") for x in row])) for row in rounds])

    assert rate(draws) < 0.06
    assert rate(draws + shift) > 0.85


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.decimals(-(10**14), 10**14, places=3), max_size=14))
def test_hints_never_fail_and_ignore_row_order(values):
    rows = results({str(lab): value for lab, value in enumerate(values)})
    forwards, backwards = (
        (likely_blunders({"a": [evaluate(rows[::step], "1")]}), two_modes(values[::step]))
        for step in (1, -1)
    )
    assert forwards == backwards
    assert normality(values) == normality(values[::-1])
