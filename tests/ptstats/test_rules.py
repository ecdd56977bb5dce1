"""Each scoring rule, on cases small enough to work out by hand."""

from decimal import Decimal

import pytest
from pytest import approx

import ptstats
from ptstats import Certificate, Consensus, Precision, Result, RuleSet, Settings, StatementKind
from tests.ptstats.rounds import (
    EIGHT,
    evaluate,
    evaluate_groups,
    having,
    of,
    results,
    warning_codes,
)

ROBUST = Settings(rules=RuleSet.ROBUST)
PER_METHOD = Consensus(per_method=True)


@pytest.mark.parametrize(
    ("raw", "printed", "signal"),
    [
        (2.004, "2.00", ""),
        (2.005, "2.01", "W"),
        (-2.9949999999999997, "-3.00", "A"),
        (2.994, "2.99", "W"),
        (-0.004, "0.00", ""),
    ],
)
def test_the_signal_follows_the_rounded_score(raw, printed, signal):
    score = ptstats.round_score(raw)
    assert (str(score), ptstats.z_signal(score)) == (printed, signal)


def test_z_holds_up_to_and_including_three_tenths():
    assert ptstats.choose_score_type(0.1 + 0.2, 1) == "z"
    assert ptstats.choose_score_type(0.3001, 1) == "z'"


def test_blunders_and_outliers_are_scored_but_not_used():
    rows = [*results(f"{EIGHT} 15 <"), Result("B", Decimal(1), blunder=True)]
    outcome = evaluate(rows, "0.5")
    assert (outcome.supplied, outcome.used, outcome.assigned_value) == (10, 8, 10)
    assert (outcome.sd, outcome.u) == approx(((0.12 / 7) ** 0.5, (0.12 / 56) ** 0.5))
    marks = [(of(outcome, lab).status, of(outcome, lab).score) for lab in ("9", "B", "10")]
    assert marks == [("outlier", 10), ("blunder", -18), ("censored", None)]


def test_a_kept_value_stays_in():
    outcome = evaluate([*results(EIGHT), Result("K", Decimal(19), keep=True)], "5")
    assert (outcome.assigned_value, of(outcome, "K").kept, outcome.used) == (11, True, 9)


@pytest.mark.parametrize(
    ("blunders", "evaluated"), [(0, False), (1, True), (5, True), (6, False), (8, False)]
)
def test_blunders_count_as_supplied_while_three_results_remain(blunders, evaluated):
    sound = results("1 2 3 4 5 6 7")[: 8 - blunders]
    outcome = evaluate(sound + results("1 " * blunders, "B", blunder=True), "9")
    assert outcome.evaluated == evaluated
    assert outcome.reason == (None if evaluated else "too_few_results")
    assert ("few_results" in warning_codes(outcome)) == evaluated


def test_ties_remove_the_higher_value_then_the_first_code_as_text():
    values = {"9": 3, "10": 3, "a": 1, "b": 1, "c": 2}
    steps = ptstats.generalized_esd({lab: Decimal(x) / 10 for lab, x in values.items()})
    assert [step.lab for step in steps] == ["10", "9"]


@pytest.mark.parametrize("sigma", [None, "X - 10", "ln(-X)"])
def test_without_a_positive_sigma_results_are_only_listed(sigma):
    outcome = evaluate(results(EIGHT), sigma)
    assert (outcome.reason, [r.score for r in outcome.results]) == ("no_sigma", [None] * 8)


def test_coarse_rounding_is_warned_of():
    outcome = evaluate(results("5 " * 9 + "6"), "1", decimals=0)
    assert (outcome.sd, outcome.warnings[0].labs) == (0, ("10",))
    assert warning_codes(outcome) == ["coarse_rounding"]


def test_gross_errors_that_hide_one_another_are_warned_of():
    outcome = evaluate(results(f"{EIGHT} 20 20 20 20"), "0.5")
    assert (having(outcome, "outlier"), warning_codes(outcome)) == ([], ["masked_outliers"])


def test_named_methods_form_the_consensus_and_statements_follow_the_method():
    own = Precision(ptstats.parse_statement("5.6"), StatementKind.REPRODUCIBILITY, "B")
    rows = results(EIGHT, method="A") + results("13", "B", method="B")
    outcome = evaluate(rows, "0.1", precisions=[own], consensus=Consensus(methods=("A",)))
    other = of(outcome, "B1")
    assert (outcome.assigned_value, outcome.score_type) == (10, "z'")
    assert (other.status, other.score_type, other.score) == ("outside_consensus", "z", 1.5)
    assert [(m.method, m.n, m.mean) for m in outcome.methods] == [("A", 8, 10), ("B", 1, 13)]


def test_only_robust_borrows_and_from_the_first_of_the_largest_groups():
    rows = results("12", "C", method="C") + results("7 " * 8, "B", method="B")
    rows += results(EIGHT, method="A")
    lender, _, borrower = evaluate_groups(rows, "1", settings=ROBUST, consensus=PER_METHOD)
    assert (borrower.borrowed_from, borrower.used, borrower.u) == ("A", 0, lender.u)
    assert of(borrower, "C1").score == 2
    assert evaluate_groups(rows, "1", consensus=PER_METHOD)[2].reason == "too_few_results"


@pytest.mark.parametrize(
    ("values", "reason"),
    [
        ("1 2 3 4 5 6 7 8", "spread_too_wide"),
        ("5 5 5 5 5 5 5 5", "no_sigma"),
        ("5 5 5 5 5 5 5 6", "no_sigma"),
        ("1 2 3 4 5 6 7 <", "too_few_results"),
    ],
)
def test_robust_without_a_statement_needs_a_usable_spread(values, reason):
    assert evaluate(results(values), settings=ROBUST).reason == reason


@pytest.mark.parametrize("en", [True, False])
def test_gas_is_scored_against_each_cylinder(en):
    """σ_pt = 0.336 / 2.8 = 0.12 and u = 0.09, so z′ divides by 0.15 and En by √(0.24² + 0.18²)."""

    def cylinder(lab, value, certified, uncertainty=None):
        certificate = Certificate(Decimal(certified), Decimal("0.18"), Decimal(2))
        return Result(lab, Decimal(value), uncertainty=uncertainty, certificate=certificate)

    rows = [
        cylinder("1", "90.33", "90.00", Decimal("0.24")),
        cylinder("2", "88.70", "89.00", Decimal("0.24")),
        cylinder("3", "91.45", "91.00"),
        Result("4", Decimal(90)),
    ]
    limit = Precision(ptstats.parse_statement("0.336"), StatementKind.REPRODUCIBILITY)
    outcome = evaluate(rows, precisions=[limit], settings=Settings(rules=RuleSet.CERTIFIED, en=en))
    scores = [(str(r.score), r.signal) for r in outcome.results[:3]]
    assert scores == [("2.20", "W"), ("-2.00", ""), ("3.00", "A")]
    expected = [(Decimal("1.10"), "A"), (-1, "")] if en else []
    assert [(r.en, r.en_signal) for r in outcome.results if r.en is not None] == expected
    assert (outcome.assigned_value, having(outcome, "no_certificate")) == (None, ["4"])
    assert warning_codes(outcome) == ["no_certificate"]


def test_figures_beyond_floats_give_a_reason():
    assert evaluate(results(f"{EIGHT} 1e400"), "1").reason == "not_computable"


def test_a_laboratory_has_one_result():
    with pytest.raises(ValueError, match="more than one"):
        evaluate(results(EIGHT) * 2, "1")


def test_a_spread_that_shrinks_very_slowly_still_ends_at_zero():
    """Each pass multiplies s* by 0.99999: over two million would be needed to reach 10⁻⁹."""
    outcome = evaluate(results("6 " * 22 + "4 " * 15 + "5 " * 73), "1", settings=ROBUST)
    assert (outcome.assigned_value, outcome.sd, of(outcome, "1").score) == (5, 0, 1)


def test_a_robust_mean_of_zero_is_exactly_zero():
    """One value is clipped on each side and the rest add up to 0, where 5% gives no σ_pt."""
    outcome = evaluate(results("-9 -0.4 -0.3 -0.1 0.1 0.2 0.2 0.3 7"), "5%", settings=ROBUST)
    assert (outcome.assigned_value, outcome.reason) == (0, "no_sigma")
