"""A histogram of results, which gross errors do not squeeze into one bar."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal, vertical
from core.numbers import format_value
from ptstats import denoised

AXIS_HEIGHT = 18


@dataclass(frozen=True, slots=True)
class Histogram:
    """`counts[i]` values lie from `start + i × width` up to the next edge. The rest lie beyond."""

    start: Decimal
    width: Decimal
    counts: tuple[int, ...]
    below: int
    above: int

    def position(self, value: Decimal) -> float:
        """How many bins from the start a value lies."""
        return float((value - self.start) / self.width)


def histogram(values: Iterable[Decimal], *, including: Sequence[Decimal] = ()) -> Histogram:
    """Bins of a round width, over the bulk of one value or more and the points `including`."""
    ordered = sorted(values)
    lower, upper = ordered[len(ordered) // 4], ordered[-1 - len(ordered) // 4]
    bulk = (lower, upper, *including)
    margin = max(3 * (upper - lower), (max(bulk) - min(bulk)) / 2)
    near = [x for x in ordered if not margin or min(bulk) - margin <= x <= max(bulk) + margin]
    low, high = min(*near, *bulk), max(*near, *bulk)
    last_digit = Decimal(1).scaleb(min(int(x.as_tuple().exponent) for x in ordered))
    wanted = min(30, max(12, 4 * math.isqrt(len(ordered))))
    width = round_step(max((high - low) / wanted, last_digit))
    # Where a bin holds a single reportable value, that value belongs in its middle.
    shift = width / 2 if width == last_digit else Decimal(0)
    start = math.floor((low + shift) / width) * width - shift
    size = math.floor((high - start) / width) + 1
    bins = Counter(max(-1, min(size, math.floor((x - start) / width))) for x in ordered)
    return Histogram(start, width, tuple(bins[i] for i in range(size)), bins[-1], bins[size])


def lay_out(
    values: Sequence[Decimal], centre: float | None, band: tuple[float, float] | None, width: int
) -> tuple[Histogram, Scale]:
    """The chart's bins, and where a position among them falls across its width."""
    marks = [denoised(x) for x in (centre, *(band or ())) if x is not None]
    bins = histogram(values, including=marks)
    last = len(bins.counts) + (2.5 if bins.above else 1)
    return bins, Scale(-2.5 if bins.below else -1, last, 26, width - 4)


def distribution_chart(
    values: Sequence[Decimal],
    *,
    name: str,
    centre: float | None = None,
    band: tuple[float, float] | None = None,
    width: int = 720,
    height: int = 240,
) -> SafeString:
    """A histogram with a line at `centre` and a shaded `band`; empty if there is no value.

    Far values are gathered in a grey bar at either end, marked < or >.
    """
    if not values:
        return SafeString()
    bins, x = lay_out(values, centre, band, width)
    size = len(bins.counts)
    left, right, top, bottom = x.start, x.end, 8, height - AXIS_HEIGHT
    tallest = max(*bins.counts, bins.below, bins.above)
    count_step = int(round_step(Decimal(max(tallest, 4)) / 4))
    y = Scale(0, math.ceil(tallest / count_step) * count_step, bottom, top)

    def at(value: float) -> float:
        return x(bins.position(denoised(value)))

    def column(place: float, count: int) -> str:
        return bar(x(place + 0.06), x(place + 0.94), bottom, y(count)) if count else ""

    chart = Drawing(width, height)
    if band:
        chart.fill([bar(at(band[0]), at(band[1]), bottom, top)], drawing.BAND)
    levels = range(count_step, int(y.high) + 1, count_step)
    chart.stroke((horizontal(y(level), left, right) for level in levels), drawing.GRID)
    for level in levels:
        chart.text(str(level), left - 5, y(level) + 3.5, anchor="end")
    chart.fill((column(*entry) for entry in enumerate(bins.counts)), drawing.BAR)
    for place, count, sign in ((-2.3, bins.below, "<"), (size + 1.3, bins.above, ">")):
        if count:
            chart.fill([column(place, count)], drawing.MUTED)
            chart.text(sign, x(place + 0.5), y(count) - 2)
    if centre is not None:
        chart.stroke([vertical(at(centre), top, bottom)], drawing.INK, dashed=True)
    _draw_axis(chart, bins, x, bottom)
    return chart.svg(name)


def _draw_axis(chart: Drawing, bins: Histogram, x: Scale, y: float) -> None:
    size = len(bins.counts)
    end = bins.start + size * bins.width
    label_width = (
        max(len(f"{edge:f}") for edge in (bins.start, end)) + 2
    ) * drawing.CHARACTER_WIDTH
    room = max(1, min(7, int((x(size) - x(0)) / label_width)))
    step = round_step(max(bins.width, (end - bins.start) / room))
    lines = [horizontal(y, x.start, x.end)]
    for multiple in range(math.ceil(bins.start / step), math.floor(end / step) + 1):
        place = x(bins.position(multiple * step))
        lines.append(vertical(place, y, y + 3))
        label = format_value(multiple * step)
        middle = min(place, chart.width - len(label) * drawing.CHARACTER_WIDTH / 2)
        chart.text(label, middle, y + 14)
    chart.stroke(lines, drawing.INK)


def round_step(least: Decimal) -> Decimal:
    """The smallest of 1, 2 or 5 times a power of ten that reaches `least`."""
    steps = (Decimal(factor).scaleb(least.adjusted()) for factor in (1, 2, 5, 10))
    return next(step for step in steps if step >= least).normalize()
