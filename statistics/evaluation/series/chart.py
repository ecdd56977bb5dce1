"""A figure across rounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal, vertical
from core.numbers import format_fixed


@dataclass(frozen=True, slots=True)
class Point:
    label: str
    value: float
    margin: float = 0
    """Half the length of its error bar."""
    target: float | None = None
    """What it is compared with, drawn as a dash."""
    hollow: bool = False


def series_chart(
    points: Sequence[Point], *, name: str, width: int = 560, height: int = 220
) -> SafeString:
    """A dot for each point in the order given, on an axis that includes zero."""
    ticks = _ticks(
        [x for one in points for x in (one.value - one.margin, one.value + one.margin, one.target)]
    )
    left, right = 10 + max(map(len, ticks)) * drawing.CHARACTER_WIDTH, width - 8
    y = Scale(min(ticks.values()), max(ticks.values()), height - 28, 10)
    chart = Drawing(width, height)
    chart.stroke([horizontal(y(level), left, right) for level in ticks.values()], drawing.GRID)
    chart.stroke([horizontal(y(0), left, right)], drawing.MUTED)
    for text, level in ticks.items():
        chart.text(text, left - 5, y(level) + 3.5, anchor="end")

    step = (right - left) / len(points)
    placed = [(left + (place + 0.5) * step, one) for place, one in enumerate(points)]
    half = min(step * 0.4, 14)
    chart.fill(
        (
            bar(x - half, x + half, y(one.target) - 1, y(one.target) + 1)
            for x, one in placed
            if one.target is not None
        ),
        drawing.WARNING,
    )
    chart.stroke((_error_bar(x, one, y) for x, one in placed if one.margin), drawing.INK)
    chart.fill((_dot(x, y(one.value), 4) for x, one in placed), drawing.INK)
    chart.fill((_dot(x, y(one.value), 2.6) for x, one in placed if one.hollow), "#fff")
    label_width = (max(len(one.label) for one in points) + 1) * drawing.CHARACTER_WIDTH
    for x, one in placed[:: math.ceil(label_width / step)]:
        chart.text(one.label, min(x, width - label_width / 2), height - 6)
    return chart.svg(name)


def _ticks(figures: Sequence[float | None]) -> dict[str, float]:
    """Round levels that enclose the figures and zero, by their text."""
    low, high = (pick(x or 0 for x in (*figures, 0)) for pick in (min, max))
    if low == high:
        high = 1
    power = math.floor(math.log10((high - low) / 5))
    step = next(n * 10.0**power for n in (1, 2, 5, 10, 20) if (high - low) / (n * 10.0**power) <= 5)
    levels = (n * step for n in range(math.floor(low / step), math.ceil(high / step) + 1))
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    return {format_fixed(level, decimals): level for level in levels}


def _error_bar(x: float, point: Point, y: Scale) -> str:
    ends = y(point.value + point.margin), y(point.value - point.margin)
    return vertical(x, *ends) + "".join(horizontal(end, x - 3, x + 3) for end in ends)


def _dot(x: float, y: float, r: float) -> str:
    return f"M{x - r:.1f} {y:.1f}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0Z"
