"""The distribution chart, with one value pointed out."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.safestring import SafeString, mark_safe

from core.charts import drawing
from core.charts.distribution import AXIS_HEIGHT, Histogram, distribution_chart, lay_out
from core.charts.drawing import Drawing, bar

WIDTH, HEIGHT = 720, 240
HEADROOM = 20
"""Above the chart, for the mark's label."""


def marked_distribution_chart(
    values: Sequence[Decimal],
    *,
    name: str,
    mark: Decimal | None,
    label: str,
    centre: float | None = None,
    band: tuple[float, float] | None = None,
) -> SafeString:
    """Like `distribution_chart`, with a labelled pointer at `mark`, which changes no bar."""
    plain = distribution_chart(
        values, name=name, centre=centre, band=band, width=WIDTH, height=HEIGHT
    )
    if mark is None or not plain:
        return plain
    bins, across = lay_out(values, centre, band, WIDTH)
    x = across(_position(bins, mark))
    pointer = Drawing(WIDTH, HEADROOM + HEIGHT)
    stem = bar(x - 0.75, x + 0.75, HEADROOM, HEADROOM + HEIGHT - AXIS_HEIGHT)
    pointer.fill([stem, bar(x - 5, x + 5, HEADROOM - 4, HEADROOM - 4, tip=8)], drawing.HIGHLIGHT)
    pointer.caption(label, x, HEADROOM - 9, drawing.HIGHLIGHT)
    opening, _end, drawn = pointer.svg(f"{name}. {label}").partition(">")
    beneath = plain.partition(">")[2].removesuffix("</svg>")
    return mark_safe(f'{opening}><g transform="translate(0 {HEADROOM})">{beneath}</g>{drawn}')


def _position(bins: Histogram, value: Decimal) -> float:
    """A value beyond the bins belongs on the bar that gathers the far ones, or else at the edge."""
    size, position = len(bins.counts), bins.position(value)
    if position < 0:
        position = -1.8 if bins.below else max(position, -0.8)
    elif position >= size:
        position = size + 1.8 if bins.above else min(position, size + 0.8)
    return position
