import math
from dataclasses import astuple
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from ptstats.homogeneity import assess_homogeneity, assess_stability, general_mean
from schemes.material.chart import homogeneity_chart
from tests.material import ARSENIC, ARSENIC_LATER, UNEVEN

seeded = settings(derandomize=True, max_examples=40, deadline=None)
values = st.builds(lambda n, e: Decimal(n).scaleb(e), st.integers(-9999, 9999), st.integers(-9, 9))
designs = (
    st.integers(2, 4)
    .flatmap(lambda m: st.lists(st.lists(values, min_size=m, max_size=m), min_size=2, max_size=8))
    .map(lambda rows: {str(label): row for label, row in enumerate(rows)})
)


def test_arsenic_of_iso_13528_e2():
    sigma_pt = 0.15 * general_mean(ARSENIC)
    found = assess_homogeneity(ARSENIC, sigma_pt)
    shift = assess_stability(ARSENIC, ARSENIC_LATER, sigma_pt)
    assert (found.mean, found.s_x, found.s_w, found.s_s, found.limit, shift.difference) == approx(
        (0.18715, 0.00398, 0.00556, 0.00060, 0.00842, 0.00660), abs=5e-6
    )
    assert found.passed and found.passed_extended and shift.stable


def test_the_tabulated_factors_for_ten_portions_in_duplicate():
    """F₁ and F₂ of ISO 13528, table B.1, and Cochran's limits of ISO 5725-2."""
    found = assess_homogeneity(ARSENIC, 1)
    assert (found.f1, found.f2) == approx((1.88, 1.01), abs=0.005)
    assert (found.cochran_critical_95, found.cochran_critical_99) == approx(
        (0.602, 0.718), abs=1e-3
    )
    assert found.cochran == approx(100 / 619)  # squared ranges, in thousandths


def test_a_negative_between_portion_variance_is_zero_and_not_made_positive():
    portions = {"a": [Decimal(1), Decimal(9)], "b": [Decimal(9), Decimal(1)]}
    found = assess_homogeneity(portions, 0.1)
    assert (found.s_s, found.passed) == (0, True)


def test_the_extended_criterion_can_pass_where_the_basic_one_fails():
    found = assess_homogeneity(UNEVEN, 1)
    assert (found.s_s, found.passed, found.passed_extended) == (approx(0.8), False, True)
    # χ²(2) = 5.991 and F(2, 3) = 9.552, from tables.
    assert found.extended_limit == approx(math.sqrt(5.991 / 2 * 0.09 + 8.552 / 2 * 0.72), abs=1e-3)


@pytest.mark.parametrize(("later", "stable"), [("10.9", True), ("9.1", True), ("9.09", False)])
def test_a_shift_exactly_on_the_limit_is_stable(later, stable):
    assert assess_stability(UNEVEN, {"4": [Decimal(later)]}, 3).stable is stable


def test_cochran_names_a_discordant_portion():
    portions = {**ARSENIC, "4": [Decimal("0.150"), Decimal("0.220")]}
    assert assess_homogeneity(portions, 1).cochran_suspect == "4"


@pytest.mark.parametrize("sizes", [[], [2], [1, 1], [2, 3]])
def test_an_unusable_design_is_refused(sizes):
    with pytest.raises(ValueError, match="equally often"):
        assess_homogeneity({str(i): [Decimal(1)] * n for i, n in enumerate(sizes)}, 1)


@seeded
@given(designs)
def test_order_changes_nothing_and_all_is_finite(portions):
    found = assess_homogeneity(portions, 1)
    assert found == assess_homogeneity({k: v[::-1] for k, v in reversed(portions.items())}, 1)
    assert all(math.isfinite(x) for x in astuple(found) if isinstance(x, float))
    assert 0 <= found.s_s <= found.s_x and found.limit <= found.extended_limit
    assert "nan" not in homogeneity_chart(portions, found, name="Chart")


@seeded
@given(designs)
def test_shifting_and_scaling_move_the_figures_accordingly(portions):
    found = assess_homogeneity(portions, 1)
    moved = assess_homogeneity({k: [7 - 10 * x for x in v] for k, v in portions.items()}, 10)
    assert moved.mean == approx(7 - 10 * found.mean)
    assert (moved.s_w, moved.s_s) == approx((10 * found.s_w, 10 * found.s_s))
    assert (moved.passed, moved.cochran) == (found.passed, found.cochran)
