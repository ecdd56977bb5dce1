"""Worked cases are those of A. Gallonzelli (Innovhub, 2022); the rest is worked by hand."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ptstats import parse_statement
from ptstats.conformity import ConformityError, Terms, judge

D = Decimal
Z95 = 1.6448536  # the normal distribution's 95% point
VISCOSITY = {"R": "1.38%", "low": "9.3", "high": "12.5", "max_exclusive": True}
seeded = settings(derandomize=True, max_examples=60, deadline=None)


def case(results="", retest="", referee=None, *, R="0.7", low=None, high=None, **terms):
    r = terms.pop("r", None)
    agreed = Terms(
        reproducibility=parse_statement(R),
        repeatability=r and parse_statement(r),
        minimum=low and D(low),
        maximum=high and D(high),
        probability=D(terms.pop("P", "0.95")),
        **terms,
    )
    first, second = ([D(x) for x in text.split()] for text in (results, retest))
    return judge(agreed, first, second, referee and D(referee))


def near(figure, printed):
    return figure.quantize(D(printed)) == D(printed)


@pytest.mark.parametrize(
    ("low", "high", "width", "needed", "adequate"),
    [("9.3", "12.5", "3.2", "0.60", True), ("9.6", "10.0", "0.4", "0.54", False)],
)
def test_published_adequacy(low, high, width, needed, adequate):
    found = case(R="1.38%", low=low, high=high)
    assert found.adequacy.width == D(width)
    assert near(found.adequacy.needed, needed)
    assert (found.method_adequate, found.verdict, found.labs) == (adequate, None, None)


@pytest.mark.parametrize(
    ("terms", "results", "limits", "atv", "verdict"),
    [
        ({"R": "7.3%", "high": "6600"}, "6550 6750", "6802", "6650", "conforms"),
        ({**VISCOSITY, "P": "0.05"}, "9.400 9.320", "9.354 12.43", "9.360", "conforms"),
        ({**VISCOSITY, "P": "0.025"}, "9.400 9.320", "9.364 12.41", "9.360", "fails"),
        ({"R": "7%", "low": "10", "P": "0.05"}, "10.5 9.9", "10.3", "10.2", "fails"),
        ({"R": "0.33 + 0.058*X", "high": "10", "P": "0.05"}, "9.3", "9.4596", "9.3", "conforms"),
    ],
)
def test_published_disputes(terms, results, limits, atv, verdict):
    found = case(results, **terms)
    for limit, printed in zip(found.limits, limits.split(), strict=True):
        assert near(limit.value, printed)
    assert (found.atv, found.labs, found.verdict) == (D(atv), len(results.split()), verdict)


def test_results_are_compared_with_r_at_their_mean():
    assert near(case("6550 6750", R="7.3%", high="6600").steps[0].allowed, "485")
    assert near(case("9.400 9.320", **VISCOSITY).steps[0].allowed, "0.129")


@pytest.mark.parametrize(
    ("retest", "referee", "finding", "atv", "labs", "verdict"),
    [
        ("", None, "disagree", None, None, "retest"),
        ("10.1 10.8", None, "agree", "10.45", 2, "fails"),
        ("9.6 10.4", None, "disagree", None, None, "referee"),
        ("9.6 10.4", "10.3", "agree", "10.1", 3, "conforms"),
        ("9.6 10.44", "10.26", "agree", "10.1", 3, "conforms"),  # exactly 1.2 R
        ("9.6 10.45", "10.25", "closest_pair", "10.35", 2, "fails"),
        ("9.6 10.6", "9.4", "closest_pair", "9.5", 2, "conforms"),
        ("10.7 9.7", "10.2", "middle", "10.2", 3, "conforms"),
        ("9.3 10.1", "10.9", "middle", "10.1", 3, "conforms"),
    ],
)
def test_retest_and_referee(retest, referee, finding, atv, labs, verdict):
    found = case("9 11", retest, referee, high="10")
    assert (found.steps[-1].finding, found.atv) == (finding, atv and D(atv))
    assert (found.labs, found.verdict) == (labs, verdict)
    assert found.next_stage == (None if atv else verdict)
    assert float(found.al_max) == pytest.approx(10 + Z95 * 0.7 / 2.77 / (labs or 2) ** 0.5)


@pytest.mark.parametrize("statement", ["0.7", "0.1*7", "0.1 + 0.6"])
def test_a_difference_equal_to_r_is_within_it(statement):
    assert case("10.8 10.1", R=statement, high="11").verdict == "conforms"
    assert case("10.8000000001 10.1", R=statement, high="11").verdict == "retest"


@pytest.mark.parametrize(("limit", "flag"), [("low", "min_exclusive"), ("high", "max_exclusive")])
def test_an_atv_on_the_acceptance_limit_fails_only_an_exclusive_one(limit, flag):
    terms = {limit: "0.15", "P": "0.5"}
    assert case("0.1 0.2", **terms).verdict == "conforms"
    assert case("0.1 0.2", **terms, **{flag: True}).verdict == "fails"


def test_limits_exactly_four_r_apart_are_adequate():
    assert case(R="0.1", low="0.3", high="0.7").method_adequate is True
    assert case(R="0.1", low="0.3").method_adequate is None


def test_limits_at_and_below_zero():
    found = case("-19 -20", R="10%", high="-20")
    assert float(found.al_max) == pytest.approx(-20 + Z95 * 2 / 2.77 / 2**0.5)
    assert (found.atv, found.verdict) == (D("-19.5"), "conforms")
    zero = case("-0.1 0.1", high="0", P="0.5")
    assert (zero.al_max, zero.atv, zero.verdict, zero.next_stage) == (0, 0, "conforms", None)


def test_acceptance_limits_that_leave_no_room():
    found = case("10.1 10.1", low="10", high="10.2", P="0.05")
    assert (found.no_room, found.verdict) == (True, "fails")
    assert found.acceptance_probability(10.1) == 0
    assert not case(low="10", high="10", P="0.5").no_room


def test_replicates_narrow_everything_but_adequacy():
    terms = {"R": "1", "r": "0.8", "low": "6.1", "high": "10", "replicates": (2, 4)}
    found = case("9 9.8", **terms)
    narrowed = 0.6**0.5  # 1 − 0.64 (1 − 1/4 − 1/8)
    assert (found.verdict, found.adequacy.needed) == ("retest", 4)
    assert float(found.al_max) == pytest.approx(10 + Z95 * narrowed / 2.77 / 2**0.5)
    assert float(case("9", **terms).upper.reproducibility) == pytest.approx(0.68**0.5)


def test_results_after_the_atv_are_reported_as_unused():
    found = case("10 10.2", "12 13", "14", high="11")
    assert (found.atv, found.unused) == (D("10.1"), ("retest", "referee"))


@pytest.mark.parametrize(
    ("given_", "fault", "field"),
    [
        ({"high": None}, "no_limit", "maximum"),
        ({"low": "11"}, "limits_crossed", "minimum"),
        ({"low": "10", "max_exclusive": True}, "limits_crossed", "minimum"),
        ({"min_exclusive": True}, "exclusive_without_limit", "minimum"),
        ({"high": "NaN"}, "not_finite", "maximum"),
        ({"results": "Infinity"}, "not_finite", "results"),
        *(({"P": p}, "probability_range", "probability") for p in ("0", "1", "95", "-0.1")),
        ({"replicates": (0,)}, "replicates_range", "replicates"),
        ({"replicates": (1, 1, 1)}, "replicates_range", "replicates"),
        ({"replicates": (2,)}, "repeatability_missing", "repeatability"),
        ({"replicates": (2,), "r": "3"}, "repeatability_too_large", "repeatability"),
        ({"replicates": (2,), "r": "X<5: 1"}, "repeatability_undefined", "repeatability"),
        ({"high": "0", "R": "5%"}, "reproducibility_undefined", "reproducibility"),
        ({"results": "1 2", "R": "X>5: 1"}, "reproducibility_undefined", "results"),
        ({"results": "1 2 3"}, "too_many_results", "results"),
        ({"results": "1 2", "retest": "1"}, "retest_incomplete", "retest"),
        ({"results": "1", "retest": "1 2"}, "retest_too_early", "retest"),
        ({"results": "1 2", "referee": "1"}, "referee_too_early", "referee"),
    ],
)
def test_impossible_input_names_its_field(given_, fault, field):
    with pytest.raises(ConformityError) as raised:
        case(**{"high": "10", **given_})
    assert (raised.value.fault, raised.value.field) == (fault, field)


figures = st.decimals(-3, 3, places=1)
probabilities = st.decimals("0.001", "0.999", places=3)


@seeded
@given(st.lists(figures, min_size=6, max_size=6), probabilities)
def test_a_minimum_mirrors_a_maximum_whichever_laboratory_comes_first(values, p):
    limit, a, b, c, d, e = values
    up = case(f"{a} {b}", f"{c} {d}", str(e), high=str(limit), P=p)
    down = case(f"{-b} {-a}", f"{-d} {-c}", str(-e), low=str(-limit), P=p)
    assert (up.verdict, up.labs, -up.atv) == (down.verdict, down.labs, +down.atv)
    assert up.al_max == -down.al_min
    assert min(values[1:]) <= up.atv <= max(values[1:])


@seeded
@given(figures, probabilities, st.sampled_from(["", "1", "1 1.1"]))
def test_a_product_on_the_limit_is_accepted_with_probability_p(limit, p, results):
    for side, outwards in (("high", 1), ("low", -1)):
        chance = case(results, P=p, **{side: str(limit)}).acceptance_probability
        assert chance(limit) == pytest.approx(float(p))
        assert chance(limit + outwards) < chance(limit) < chance(limit - outwards)
