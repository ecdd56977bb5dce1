import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from ptstats import budget
from ptstats.budget import Plausibility, Quantity, combine, propagate
from ptstats.expressions import parse_expression
from ptstats.validation.line import fit_line


def through(text, *quantities):
    return propagate(parse_expression(text, [each.name for each in quantities]), quantities)


@pytest.mark.parametrize(
    ("u", "expected"),
    [
        (budget.from_tolerance(0.0001), 0.0000577),
        (budget.from_tolerance(0.015), 0.00866),
        (budget.relative(budget.from_tolerance(0.015), 5), 0.00173),
        (budget.from_tolerance(0.025), 0.0144),
        (budget.from_tolerance(0.1, triangular=True), 0.0408),
        (budget.from_purity(99.5), 0.289),
        (budget.from_purity(99.0), 0.577),
        (budget.from_certificate(0.4, 2), 0.2),
        (budget.from_temperature(100), 0.0231),
        (budget.from_temperature(100, delta_t=3, expansion=1e-3), 0.173),
        (budget.from_reproducibility(1.4), 1),
    ],
)
def test_standard_uncertainties_to_three_figures(u, expected):
    assert float(f"{u:.3g}") == expected


def test_a_relative_u_of_six_per_cent_expands_to_twelve():
    assert combine(50, [Quantity("r", 1, 0.06)]).expanded == approx(6)


def test_shares_and_subtotals():
    sources = [Quantity("a", 100, 3, "mass"), Quantity("b", -50, 2, "mass"), Quantity("c", 1, 0.12)]
    total = combine(-200, sources, k=3)  # 3, 4 and 12 per cent make 13
    assert (total.u, total.expanded) == approx((26, 78))
    assert [part.share for part in total.contributions] == approx([9 / 169, 16 / 169, 144 / 169])
    assert [(each.group, each.u) for each in total.subtotals] == [
        ("mass", approx(10)),
        ("other", approx(24)),
    ]


@pytest.mark.parametrize("level", [0, 2.5, 4])
def test_the_line_agrees_with_its_confidence_band(level):
    # Y = 1.4 X + 0.5 with residuals 0.1, -0.3, 0.3, -0.1: s² = 0.1, mean X = 2.5, Sxx = 5.
    line = fit_line([1, 2, 3, 4], [2, 3, 5, 6])
    band = math.sqrt(0.1 * (1 / 4 + (level - 2.5) ** 2 / 5))
    assert budget.from_line(line, level) == approx(band / 1.4)


@pytest.mark.parametrize(
    "text",
    [
        "a+b",
        "a-b",
        "-a*b",
        "a/b",
        "a^b",
        "sqrt(a)*ln(b)",
        "log10(a)/exp(b)",
        "abs(a-b)*a",
        "(-a)^2",
    ],
)
def test_sensitivities_agree_with_central_differences(text):
    values, step = {"a": 1.7, "b": 2.9}, 1e-6
    at = parse_expression(text, values).at
    total = through(text, *(Quantity(name, x, 0.1) for name, x in values.items()))
    assert total.value == at(values)
    for part, (name, x) in zip(total.contributions, values.items(), strict=True):
        slope = (at(values | {name: x + step}) - at(values | {name: x - step})) / (2 * step)
        assert part.sensitivity == approx(slope, rel=1e-6)


def test_a_correction_of_zero_and_two_sources_of_one_quantity():
    total = through("2*V + d", Quantity("V", 5, 1.5), Quantity("V", 5, 2), Quantity("d", 0, 12))
    assert (total.value, total.u) == approx((10, 13))


@pytest.mark.parametrize("text", ["1/a", "sqrt(a)", "ln(a)", "abs(a)", "exp(a+1000)", "(a-1)^0.5"])
def test_no_budget_where_the_equation_or_its_slope_is_undefined(text):
    assert through(text, Quantity("a", 0, 1)) is None


@pytest.mark.parametrize(
    ("expanded", "expected"),
    [
        (0.03, Plausibility.TOO_SMALL),
        (0.031, Plausibility.SOUND),
        (0.1 + 0.2, Plausibility.SOUND),
        (0.301, Plausibility.TOO_LARGE),
    ],
)
def test_plausibility_at_its_boundaries(expanded, expected):
    assert budget.plausibility(expanded, 0.3) == expected


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.floats(1e-3, 1e3), st.floats(1e-6, 1)), min_size=3, max_size=3))
def test_a_product_propagates_as_relative_uncertainties_combine(pairs):
    quantities = [Quantity(name, *pair) for name, pair in zip("abc", pairs, strict=True)]
    total = through("a*b/c", *quantities)
    assert total.u == approx(combine(total.value, quantities).u)
    assert sum(part.share for part in total.contributions) == approx(1)
