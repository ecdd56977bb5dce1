from decimal import Decimal
from xml.etree import ElementTree

from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from core.charts import distribution_chart, drawing, score_chart
from core.charts.distribution import histogram

SCORES = [("17", Decimal("3.00")), ("4", Decimal("-2.01")), ("9", None), ("25", Decimal("2.00"))]


def nodes(svg, tag):
    return ElementTree.fromstring(svg).findall(f"{{*}}{tag}")


def texts(svg):
    return [node.text for node in nodes(svg, "text")]


def bars(svg, colour):
    return sum(
        path.get("d").count("Z") for path in nodes(svg, "path") if path.get("fill") == colour
    )


def decimals(text):
    return [Decimal(word) for word in text.split()]


def test_scores_are_sorted_and_coloured_by_signal():
    svg = score_chart(SCORES, name="Density")
    assert texts(svg) == ["−3", "−2", "0", "2", "3", "4", "25", "17"]
    assert [bars(svg, c) for c in (drawing.BAR, drawing.WARNING, drawing.ACTION)] == [1, 1, 1]


def test_a_chart_is_named_escaped_and_free_of_inline_style():
    svg = score_chart([("<b>&", Decimal(1))], name='"><script>')
    assert ElementTree.fromstring(svg).get("aria-label") == '"><script>'
    assert "<b>&" in texts(svg)
    assert "style" not in svg


def test_many_scores_take_few_nodes_and_only_the_highlighted_code_is_written():
    scores = [(f"L{i}", Decimal(i - 500) / 100) for i in range(1000)]
    with translation.override("it"):
        svg = score_chart(scores, name="Density", highlight="L650")
    assert [text for text in texts(svg) if "L" in text] == ["L650: 1,50"]
    assert bars(svg, drawing.HIGHLIGHT) == 1
    assert len(ElementTree.fromstring(svg)) < 20


def test_nothing_to_draw_gives_no_chart():
    assert score_chart([("1", None)], name="Ash") == distribution_chart([], name="Ash") == ""


def test_a_gross_error_is_set_apart_and_coarse_values_sit_in_the_middle_of_their_bins():
    bins = histogram(decimals("0.8 835.1 835.2 835.2 835.2 835.3 835.3 835.5"))
    assert (bins.start, bins.width) == (Decimal("835.05"), Decimal("0.1"))
    assert (bins.below, bins.counts, bins.above) == (1, (1, 3, 2, 0, 1), 0)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.integers(-(10**9), 10**9) | st.integers(-3, 3), min_size=1, max_size=30),
    st.integers(-12, 4),
)
def test_any_values_are_each_counted_once_and_drawn(figures, exponent):
    values = [Decimal(figure).scaleb(exponent) for figure in figures]
    bins = histogram(values)
    assert bins.below + sum(bins.counts) + bins.above == len(values)
    assert len(bins.counts) <= 32
    assert bars(distribution_chart(values, name="Any", centre=float(values[0])), drawing.BAR)
