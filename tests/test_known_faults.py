"""Faults that have been reported against other proficiency-testing software."""

from decimal import Decimal
from io import BytesIO

import pytest
from pypdf import PdfReader

from evaluation.models import Score
from evaluation.runs.frozen import RoundInputs, evaluate_round
from ptstats import RuleSet, Settings, Signal, assess_homogeneity
from reports.rdp import render_standalone
from results.services.sheets import submit
from tests.evaluation import rounds
from tests.factories import enrol, make_round
from tests.ptstats.rounds import EIGHT, evaluate, having, of, results
from tests.published import ISO_16269
from tests.reports import rdp_rounds


def test_the_esd_test_flags_the_right_rows_of_unsorted_input():
    values = list(ISO_16269.values())
    unsorted = [*values[5:9], values[19], *values[:5], values[18], *values[9:18]]
    outcome = evaluate(results(" ".join(map(str, unsorted))), "1")
    assert having(outcome, "outlier") == ["5", "11"]  # 12.60 and 5.80


def test_the_standard_deviation_is_the_samples_not_the_populations():
    """The squared deviations add up to 32, so dividing by 8 would give exactly 2."""
    rows = results("2 4 4 4 5 5 7 9")
    assert evaluate(rows, "5").sd == pytest.approx((32 / 7) ** 0.5)


def test_a_negative_between_portion_variance_is_zero_not_positive():
    """s_x² = 0 and s_w² = 2, so s_x² − s_w²/2 = −1, whose absolute value would fail."""
    found = assess_homogeneity({label: [Decimal(9), Decimal(11)] for label in "abcdefghij"}, 1)
    assert (found.s_s, found.passed) == (0, True)


def test_z_keeps_its_sign():
    outcome = evaluate(results(EIGHT), "0.5")
    assert [str(of(outcome, lab).score) for lab in ("1", "8")] == ["-0.40", "0.40"]


def test_z_is_not_zero_for_want_of_a_spread():
    rows, robust = results("5 " * 9 + "7"), Settings(rules=RuleSet.ROBUST)
    for settings in (Settings(), robust):
        outcome = evaluate(rows, "0.5", settings=settings)
        assert (outcome.sd, of(outcome, "10").score) == (0, 4)
    outcome = evaluate(rows, settings=robust)
    assert (outcome.reason, {row.score for row in outcome.results}) == ("no_sigma", {None})


@pytest.mark.parametrize(("value", "score"), [("10.6", 3), ("9.4", -3)])
def test_a_score_of_exactly_three_calls_for_action(value, score):
    """In floating point, (10.6 − 10) / 0.2 is 2.9999999999999982."""
    row = of(evaluate(results(EIGHT) + results(value, "B", blunder=True), "0.2"), "B1")
    assert (row.score, row.signal) == (score, "A")


@pytest.mark.django_db
def test_a_silent_laboratory_is_not_a_failure(typeset):
    round_ = rounds.reported_round()
    silent = enrol(round_, code="S1")
    evaluation = rounds.evaluate_and_publish(round_).evaluation
    outcome, _ = rounds.density_of(evaluation)
    assert evaluation.frozen_inputs.silent_labs == ("S1",)
    assert (outcome.supplied, outcome.count(Signal.ACTION)) == (9, 1)
    assert (Score.objects.count(), Score.objects.filter(enrolment=silent).count()) == (9, 0)


def test_the_report_lists_a_parameter_that_has_no_assigned_value():
    few = rdp_rounds.results(3, 60, 9)
    inputs = RoundInputs(
        parameters=(rdp_rounds.parameter("Water", few), rdp_rounds.parameter("Ash", []))
    )
    pdf = render_standalone(inputs, evaluate_round(inputs), title="Invented")
    text = " ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages)
    assert "not evaluated" in " ".join(text.lower().split())
    assert all(row.lab in text and str(row.value) in text for row in few)


@pytest.mark.django_db
def test_an_uncertainty_keeps_its_digits():
    methane = {"name": "Methane", "decimals": 2, "statement": "0.1"}
    round_ = make_round(parameters=[methane], rule_set="certified", asks_uncertainty=True)
    enrolment = enrol(round_)
    cells = {"value": "90.10", "method": "ISO 1", "uncertainty": "0.026", "coverage_factor": "2"}
    rows = {round_.parameters.get().full_key: cells}
    submission = submit(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)
    assert str(submission.results.get().uncertainty) == "0.026"
    round_.scheme.rounds.update(stage="closed")
    (frozen,) = rounds.evaluate(round_).frozen_inputs.parameters[0].results
    assert str(frozen.uncertainty) == "0.026"
