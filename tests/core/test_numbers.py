from decimal import Decimal

import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from core import numbers
from core.errors import BadInput
from core.numbers import CensoredValue, Digits, NumberError

ANY, WHOLE, TWO, THREE_FIGURES = Digits(), Digits(0), Digits(2), Digits(significant_figures=3)
quick = settings(derandomize=True, deadline=None)


def read(text, digits=ANY, compositional=False):
    return numbers.read_value(text, digits=digits, compositional=compositional)


@pytest.mark.parametrize(
    ("text", "digits", "expected"),
    [
        (" 0,25\u00a0", TWO, "0.25"),
        ("− 21", WHOLE, "-21"),
        ("-0", WHOLE, "0"),
        ("+.5", TWO, "0.5"),
        ("2.500", TWO, "2.500"),
        ("0.000", WHOLE, "0.000"),
        ("6\u202f550", WHOLE, "6550"),
        ("6.550", Digits(3), "6.550"),
        ("6.550", Digits(significant_figures=4), "6.550"),
        ("6,55E3", THREE_FIGURES, "6550"),
        ("1.2 × 10^-1", TWO, "0.12"),
        ("0.00123", THREE_FIGURES, "0.00123"),
    ],
)
def test_accepted_values_keep_their_digits(text, digits, expected):
    assert str(read(text, digits)) == expected


@pytest.mark.parametrize(
    ("code", "digits", "texts"),
    [
        ("empty", ANY, ["", " "]),
        ("not_a_number", ANY, ["nan", "inf", "1_0", "1 2", "5 mg", "--1", "١", "1²", "."]),
        ("thousands", ANY, ["1.234,5", "1,234.5", "1,234,567", "1'234"]),
        ("out_of_range", ANY, ["1e999", "1e-999", "0e99", "1e" + "9" * 30, "9" * 5000]),
        ("too_many_digits", TWO, ["0.125", "1e-3", "1." + "0" * 30 + "1"]),
        ("too_many_digits", THREE_FIGURES, ["1234", "1.234"]),
        ("ambiguous", WHOLE, ["6.550", "6,550", "6.000", "-12.345"]),
        ("ambiguous", THREE_FIGURES, ["6.550"]),
    ],
)
def test_refusals(code, digits, texts):
    for text in texts:
        with pytest.raises(NumberError) as error:
            read(text, digits)
        assert error.value.code == code, text


def test_both_readings_are_named():
    with pytest.raises(NumberError, match=r"6\.55 or 6550"):
        read("6.550", WHOLE)


@pytest.mark.parametrize("text", ["0", "0,00", "-0", "0e3", "-0.1"])
def test_an_amount_is_positive(text):
    with pytest.raises(NumberError) as error:
        read(text, compositional=True)
    assert error.value.code == ("negative" if text == "-0.1" else "zero")


def test_censored_results_are_recognised_in_both_languages():
    english = ["<0.5", "> 110", "≤ 1", "n.d.", "ND", "<LOQ", "Below the detection limit"]
    for text in [*english, "n.r.", "non rilevato", "inferiore al limite di rilevabilità"]:
        with pytest.raises(CensoredValue):
            read(text)


def test_a_bound_is_taken_without_the_free_text():
    assert numbers.censored_bound("< 0,5 at our Genoa site") == "<0,5"
    assert numbers.censored_bound("not detected") == ""


@quick
@given(st.text("0123456789.,eE+-− <", max_size=12) | st.text(), st.sampled_from([ANY, WHOLE, TWO]))
def test_any_text_is_read_or_refused(text, digits):
    try:
        assert read(text, digits).is_finite()
    except NumberError as error:
        assert str(error)


@quick
@given(st.decimals(-(10**9), 10**9, places=2), st.sampled_from(["en", "it"]))
def test_what_is_shown_reads_back(value, language):
    with translation.override(language):
        assert read(numbers.format_value(value), TWO) == value


def test_formats_follow_the_language():
    with translation.override("it"):
        assert numbers.format_value(Decimal("-1234.50")) == "−1234,50"
    assert [numbers.format_score(x) for x in (Decimal("-0.001"), None)] == ["0.00", "—"]


@pytest.mark.parametrize(
    ("x", "digits", "expected"),
    [
        (835.245, Digits(1), "835.25"),
        (0.00312, Digits(1), "0.0031"),
        (0.0, Digits(1), "0.00"),
        (12.3456, THREE_FIGURES, "12.35"),
        (0.2570134, ANY, "0.25701"),
    ],
)
def test_statistics_have_one_more_digit_than_results(x, digits, expected):
    assert numbers.format_statistic(x, digits) == expected


def test_digits_in_words():
    described = [numbers.describe_digits(digits) for digits in (WHOLE, Digits(1), THREE_FIGURES)]
    assert described == ["no decimals", "1 decimal", "3 significant figures"]


def test_a_bad_statement_is_explained():
    with pytest.raises(BadInput, match="missing before “X” at character 6"):
        numbers.read_statement("0.058X")
