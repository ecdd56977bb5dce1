"""Mandel's h or k, grouped by laboratory, against the indicator values of each level."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal
from core.numbers import format_value
from ptstats.precision import Limits, Mark

COLOURS = {Mark.CORRECT: drawing.BAR, Mark.STRAGGLER: drawing.WARNING, Mark.OUTLIER: drawing.ACTION}
LEAST_REACH = 3
MOST_TICKS = 4


@dataclass(frozen=True, slots=True)
class MandelSeries:
    """One level's h or k, by code."""

    values: Mapping[str, float]
    limits: Limits | None


def mandel_chart(
    levels: Sequence[MandelSeries], *, signed: bool, name: str, width: int = 720, height: int = 200
) -> SafeString:
    """For each code a group of bars, one a level; empty if there is no value.

    `signed` is for h, which has limits on both sides. `name` is the accessible name. Levels with
    different numbers of laboratories have different limits, so the lines step from bar to bar.
    """
    levels = [level for level in levels if level.values]
    codes = sorted({code for level in levels for code in level.values})
    if not codes:
        return SafeString()
    left, right = 22, width - 34
    step = (right - left) / len(codes)
    slot = min(step * 0.76 / len(levels), 18)
    is_labelled = step >= drawing.FONT_SIZE - 1
    label_length = max(map(len, codes)) * drawing.CHARACTER_WIDTH
    upright = is_labelled and label_length > step - 3
    bottom = height - 6 - (label_length if upright else drawing.FONT_SIZE if is_labelled else 0)
    sizes = [abs(value) for level in levels for value in level.values.values()]
    sizes += [level.limits.outlier for level in levels if level.limits]
    reach = max(LEAST_REACH, ceil(max(sizes)))
    y = Scale(-reach if signed else 0, reach, bottom - 2, 6)
    chart = Drawing(width, height)
    for tick in range(0, reach + 1, ceil(reach / MOST_TICKS)):
        for value in sorted({tick, -tick if signed else tick}):
            chart.stroke([horizontal(y(value), left, right)], drawing.GRID)
            chart.text(format_value(Decimal(value)), left - 5, y(value) + 3.5, anchor="end")

    bars, starts = defaultdict(list), []
    for place, code in enumerate(codes):
        centre = left + (place + 0.5) * step
        for index, level in enumerate(levels):
            x = centre + (index - len(levels) / 2) * slot
            if level.limits:
                starts.append((x, level.limits))
            if (size := level.values.get(code)) is not None:
                mark = level.limits.mark(size) if level.limits else Mark.CORRECT
                bars[COLOURS[mark]].append(bar(x + slot * 0.08, x + slot * 0.92, y(0), y(size)))
        if upright:
            chart.text(code, centre + 3.5, bottom + 3, anchor="end", upright=True)
        elif is_labelled:
            chart.text(code, centre, bottom + 12)
    for colour, shapes in bars.items():
        chart.fill(shapes, colour)
    chart.stroke([horizontal(y(0), left, right)], drawing.INK)
    if starts:
        for sign in (1, -1) if signed else (1,):
            _draw_limits(chart, starts, y, sign, left, right)
    return chart.svg(name)


def _draw_limits(
    chart: Drawing,
    starts: Sequence[tuple[float, Limits]],
    y: Scale,
    sign: int,
    left: float,
    right: float,
) -> None:
    """The 5% and 1% lines. Each label sits on the side away from the other, to keep clear of it."""
    for mark, label, side in ((Mark.STRAGGLER, "5%", sign), (Mark.OUTLIER, "1%", -sign)):
        steps = [(x, y(sign * getattr(limits, mark))) for x, limits in starts]
        path = "".join(f"H{x:.1f}V{height:.1f}" for x, height in steps)
        line = f"M{left} {steps[0][1]:.1f}{path}H{right}"
        chart.stroke([line], COLOURS[mark], dashed=mark == Mark.STRAGGLER)
        chart.text(label, right + 4, steps[-1][1] + 3.5 + 3 * side, anchor="start")
