"""The statistics of validation, against SciPy and NumPy."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import stats

from ptstats import Signal, parse_statement
from ptstats.validation import performance, significance
from ptstats.validation.calibration import assess_calibration
from ptstats.validation.control import assess_control
from ptstats.validation.line import fit_line
from ptstats.validation.significance import Replicates

seeded = settings(derandomize=True, deadline=None, max_examples=25)
number = st.integers(-9999, 9999).map(lambda n: Decimal(n).scaleb(-2))
varied = st.lists(number, min_size=2, max_size=9, unique=True)
points = st.lists(st.tuples(number, number), min_size=3, max_size=9, unique_by=lambda p: p[0])


def decimals(text):
    return [Decimal(word) for word in text.split()]


def floats(values):
    return np.array(values, dtype=float)


def close(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-6)


@seeded
@given(points)
def test_the_line_agrees_with_scipy_and_numpy(pairs):
    x, y = zip(*pairs, strict=True)
    line = fit_line(x, y)
    assume(line.s_residual)
    expected = stats.linregress(floats(x), floats(y))
    _, covariances = np.polyfit(floats(x), floats(y), 1, cov=True)
    assert (line.slope, line.intercept) == close((expected.slope, expected.intercept))
    assert (line.s_slope, line.s_intercept) == close((expected.stderr, expected.intercept_stderr))
    assert (line.r_squared, line.covariance) == close((expected.rvalue**2, covariances[0, 1]))
    assert sum(line.residuals) == close(0)


@pytest.mark.parametrize(
    ("x", "y"), [("", ""), ("1 2", "1 2"), ("1 1.0 1", "1 2 3"), ("1 2 3", "1 2")]
)
def test_a_line_needs_three_complete_points_on_two_levels(x, y):
    assert fit_line(decimals(x), decimals(y)) is None


def test_a_perfect_line_leaves_the_intercept_unjudged():
    found = assess_calibration(decimals("0.1 0.2 0.3"), decimals("0.4 0.7 1.0"))
    assert (found.line.s_intercept, found.linear, found.intercept_significant) == (0, True, None)


def test_a_curve_is_not_linear_and_an_offset_is_significant():
    x = decimals("1 2 3 4 5")
    assert assess_calibration(x, decimals("1 4 9 16 25")).linear is False
    assert assess_calibration(x, decimals("11.0 12.1 12.9 14.0 15.1")).intercept_significant


@seeded
@given(varied, varied, number)
def test_the_t_tests_agree_with_scipy(first, second, reference):
    for test, expected in (
        (
            significance.mean_test(first, reference),
            stats.ttest_1samp(floats(first), float(reference)),
        ),
        (significance.pooled_test(first, second), stats.ttest_ind(floats(first), floats(second))),
    ):
        assert test.statistic == close(abs(expected.statistic))
        assert test.critical == close(stats.t.ppf(0.975, expected.df))
        assert test.passed == (expected.pvalue >= 0.05)


@seeded
@given(points)
def test_the_paired_test_agrees_with_scipy(pairs):
    assume(len({a - b for a, b in pairs}) > 1)
    first, second = zip(*pairs, strict=True)
    expected = stats.ttest_rel(floats(first), floats(second))
    test = significance.paired_test(first, second)
    assert test.statistic == close(abs(expected.statistic))
    assert test.passed == (expected.pvalue >= 0.05)


@seeded
@given(varied, varied)
def test_the_f_test_puts_the_larger_variance_on_top_in_either_order(first, second):
    small, large = sorted(map(floats, (first, second)), key=lambda x: x.var(ddof=1))
    a, b = Replicates.of(first), Replicates.of(second)
    assume(a.s != b.s)
    test = significance.variance_test(a, b)
    assert test == significance.variance_test(b, a)
    assert test.statistic == close(large.var(ddof=1) / small.var(ddof=1))
    assert test.critical == close(stats.f.ppf(0.99, len(large) - 1, len(small) - 1))


def test_two_groups_that_differ_are_found_behind_a_wider_one_with_few_values():
    narrow, wide, short = Replicates(20, 0, 1.5), Replicates(20, 0, 3), Replicates(2, 0, 1)
    assert significance.variance_test(wide, short).passed
    worst = significance.worst_variance_test([short, narrow, wide])
    assert (worst.statistic, worst.passed) == (4, False)


def test_a_group_without_spread_prevents_a_pass():
    groups = [Replicates(7, 0, 1), Replicates(7, 0, 1.1)]
    assert significance.worst_variance_test(groups).passed
    assert significance.worst_variance_test([*groups, Replicates(7, 0, 0)]).passed is None


def test_a_figure_on_its_limit_passes():
    limit = parse_statement("0.28")
    assert performance.assess_repeatability(decimals("9.9 10.0 10.1"), limit).passed
    assert performance.assess_reproducibility(*decimals("10.28 10"), limit).passed
    assert performance.assess_reproducibility(*decimals("9.71 10"), limit).passed is False
    added, found, native, low, high = decimals("0.3 0.43 0.1 90 110")
    assert performance.assess_recovery(
        added=added, found=found, native=native, low=low, high=high
    ) == performance.Recovered(110, True)


def test_averaging_and_the_factor_change_the_limits():
    found = performance.detection_limits(decimals("1 3 5"), n_avg=4, loq_factor=Decimal(10))
    assert (found.s0, found.lod, found.loq) == (1, 6, 13)


def test_a_value_on_a_control_line_is_inside_it():
    values = decimals("10.2 10.21 9.7 9.69")
    found = assess_control(values, centre=Decimal(10), s=Decimal("0.1"))
    assert found.signals == (Signal.ADEQUATE, Signal.WARNING, Signal.WARNING, Signal.ACTION)
    assert found.passed is False


def test_a_chart_too_short_to_fail_does_not_pass():
    assert assess_control(decimals("500"), s=Decimal(1)).passed is None
    assert assess_control(decimals("1 500"), s=Decimal(1)).passed is False
    assert assess_control(decimals("500"), centre=Decimal(500), s=Decimal(1)).passed is True
    assert assess_control(decimals("1 " * 9 + "500")).passed is None
    assert assess_control(decimals("1 " * 10 + "500")).passed is False
