import json
import math
import statistics
from dataclasses import asdict
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptstats import precision
from ptstats.precision import Cell, estimate_precision
from tests.pitch import PITCH

quick = settings(derandomize=True, max_examples=40, deadline=None)
values = st.decimals(-1000, 1000, places=2) | st.sampled_from([Decimal(0), Decimal(1)])
levels = st.lists(st.lists(values, max_size=4), max_size=8)


def estimate(rows):
    return estimate_precision(Cell(f"L{n}", tuple(map(Decimal, row))) for n, row in enumerate(rows))


@pytest.mark.parametrize(
    ("level", "labs", "mean", "s_r", "s_big_r", "cochran"),
    [
        (1, 15, 88.40, 1.109, 1.670, 0.391),
        (2, 15, 96.27, 0.925, 1.597, 0.424),
        (3, 16, 97.07, 0.993, 2.010, 0.434),
        (4, 16, 101.96, 1.004, 1.918, 0.380),  # the standard prints s_R as 1.915
    ],
)
def test_the_iso_5725_pitch_example(level, labs, mean, s_r, s_big_r, cochran):
    found = estimate_precision(Cell(*cell) for cell in PITCH[level].items())
    assert (found.labs, found.mean) == (labs, pytest.approx(mean, abs=5e-3))
    figures = (found.s_r, found.s_R, found.cochran.statistic)
    assert figures == pytest.approx((s_r, s_big_r, cochran), abs=5e-4)
    assert (found.r, found.R) == pytest.approx((2.8 * s_r, 2.8 * s_big_r), abs=2e-3)
    means = [float(statistics.mean(cell)) for cell in PITCH[level].values() if len(cell) > 1]
    centre, sd = statistics.mean(means), statistics.stdev(means)
    assert found.grubbs_low.statistic == pytest.approx((centre - min(means)) / sd)
    assert found.grubbs_high.statistic == pytest.approx((max(means) - centre) / sd)
    assert {test.mark for test in (found.cochran, found.grubbs_low, found.grubbs_high)} == {
        "correct"
    }


def test_limits_agree_with_closed_forms_for_three_laboratories():
    """h is 2/√3 times a uniform angle's cosine; with n = 3, a variance's share is Beta(1, 2)."""
    for mark, alpha in (("straggler", 0.05), ("outlier", 0.01)):
        expected = {
            precision.mandel_h_limits(3): 2 / math.sqrt(3) * math.cos(math.pi * alpha / 2),
            precision.grubbs_limits(3): 2 / math.sqrt(3) * math.cos(math.pi * alpha / 6),
            precision.mandel_k_limits(3, 3): math.sqrt(3 * (1 - math.sqrt(alpha))),
            precision.cochran_limits(3, 3): 1 - math.sqrt(alpha / 3),
        }
        for limits, value in expected.items():
            assert getattr(limits, mark) == pytest.approx(value)


def test_unequal_replicates_worked_out_on_paper():
    """Means 2, 6, 9 and variances 2, 4, 2: m = 40/7, s_r² = 3, s_d² = 173/7 and n̄ = 16/7."""
    found = estimate([[1, 3], [4, 6, 8], [8, 10], [99]])
    assert (found.labs, found.cells[3].status, found.cells[3].h) == (3, "too_few_results", None)
    assert (found.mean, found.s_r**2, found.s_L**2) == pytest.approx((40 / 7, 3, 9.5))
    assert found.cells[0].h == pytest.approx(-26 / math.sqrt((26**2 + 2**2 + 23**2) / 2))
    assert found.cells[1].k == pytest.approx(math.sqrt(1.5))


def test_a_negative_between_laboratory_variance_is_zero():
    found = estimate([[0, 10], [1, 10], [0, 9]])
    assert (found.s_L, found.s_R) == (0, found.s_r)


def test_marks_advise_and_only_an_exclusion_removes():
    cells = [*(Cell(*cell) for cell in PITCH[3].items())]
    wild = (Decimal(110), Decimal(130))
    found = estimate_precision([*cells, Cell("X", wild)])
    assert (found.labs, found.cells[-1].h_mark, found.cells[-1].k_mark) == (
        17,
        "outlier",
        "outlier",
    )
    assert {(t.labs, t.mark) for t in (found.cochran, found.grubbs_high)} == {(("X",), "outlier")}
    without = estimate_precision([*cells, Cell("X", wild, excluded=True)])
    assert (without.labs, without.s_R) == (16, pytest.approx(2.010, abs=5e-4))
    limits = precision.Limits(2, 3)
    assert [limits.mark(x) for x in (2, -2.5, 3, -3.1)] == [
        "correct",
        "straggler",
        "straggler",
        "outlier",
    ]


def test_what_is_undefined_is_none():
    assert estimate([[1], []]).mean is None
    alone = estimate([[1, 3]])
    assert (alone.mean, alone.s_R, alone.R, alone.cochran, alone.cells[0].k) == (2, *[None] * 4)
    flat = estimate([["0.1", "0.1"]] * 4)
    assert (flat.R, flat.cochran, flat.grubbs_low, flat.cells[0].h) == (0, None, None, None)
    assert estimate([[1, 2], [3, 5]]).grubbs_high is None


@quick
@given(levels, st.sampled_from([-400, -200, 0, 200, 400]))
def test_no_input_gives_nan_or_infinity(rows, exponent):
    found = estimate([[value.scaleb(exponent) for value in row] for row in rows])
    assert json.loads(json.dumps(asdict(found), allow_nan=False))["labs"] == sum(
        len(row) > 1 for row in rows
    )


@quick
@given(levels)
def test_order_changes_nothing(rows):
    backwards = [Cell(f"L{n}", tuple(reversed(row))) for n, row in enumerate(rows)][::-1]
    assert estimate_precision(backwards) == estimate(rows)


@quick
@given(levels, values, st.integers(1, 50))
def test_shifting_and_scaling_move_the_estimates_and_leave_h_and_k(rows, shift, scale):
    rows = [*rows, [Decimal(1), Decimal(2)], [Decimal(3), Decimal(7)]]
    before, after = estimate(rows), estimate([[x * scale + shift for x in row] for row in rows])
    assert after.mean == pytest.approx(before.mean * scale + float(shift), abs=1e-9)
    assert (after.r, after.R) == pytest.approx((before.r * scale, before.R * scale))
    assert [(c.h, c.k) for c in after.cells] == [(c.h, c.k) for c in before.cells]
