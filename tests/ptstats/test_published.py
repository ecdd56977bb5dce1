import math

from pytest import approx

from ptstats import RuleSet, Settings, Signal, generalized_esd
from tests.ptstats.rounds import evaluate, having, of, results
from tests.published import ATRAZINE, ISO_16269, ROSNER


def test_iso_16269_4_example_of_the_esd_test():
    steps = generalized_esd(ISO_16269, max_outliers=3)
    assert [round(step.statistic, 4) for step in steps] == [3.6559, 3.2634, 2.1761]
    assert [round(step.critical, 4) for step in steps] == [2.7058, 2.6785, 2.6492]
    assert [str(step.value) for step in steps if step.outlier] == ["12.60", "5.80"]


def test_iso_16269_4_data_get_z_prime():
    outcome = evaluate(results(ISO_16269), "0.5")
    assert (outcome.assigned_value, outcome.u) == approx((0.07167, 0.24714), abs=5e-6)
    assert outcome.score_type == "z'"
    assert str(of(outcome, "20").score) == "22.46"  # 12.52833 / √(0.25 + 0.06108)


def test_rosner_has_three_outliers_although_two_steps_are_not_significant():
    outcome = evaluate(results(ROSNER), "1")
    steps = outcome.esd_steps
    assert [math.floor(step.statistic * 1000) for step in steps[:3]] == [3118, 2942, 3179]
    assert [step.statistic > step.critical for step in steps] == [False, False, True] + [False] * 7
    assert having(outcome, "outlier") == ["52", "53", "54"]
    assert outcome.assigned_value == approx(2.12843, abs=5e-6)


def test_iso_13528_e3_atrazine_by_algorithm_a():
    outcome = evaluate(results(ATRAZINE), settings=Settings(rules=RuleSet.ROBUST))
    figures = (outcome.assigned_value, outcome.sd, outcome.u)
    assert [round(x, 4) for x in figures] == [0.2570, 0.0395, 0.0085]
    assert (outcome.used, outcome.sigma_pt, outcome.score_type) == (34, outcome.sd, "z")
    assert str(of(outcome, "1").score) == "-5.49"  # (0.0400 − 0.2570) / 0.0395


def test_atrazine_after_outlier_removal():
    outcome = evaluate(results(ATRAZINE), "15%")
    assert having(outcome, "outlier") == ["1", "2", "34"]
    figures = (outcome.assigned_value, outcome.sd, outcome.u)
    assert figures == approx((0.25876, 0.03373, 0.00606), abs=5e-6)
    assert (outcome.count(Signal.WARNING), outcome.count(Signal.ACTION)) == (1, 3)
    assert (outcome.score_type, outcome.warnings) == ("z", ())
