"""Sorted z or z′ scores, against the warning and action limits."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal
from core.numbers import format_score, format_value
from ptstats import Signal, z_signal

REACH = 4.5
"""A longer bar is cut here, and ends in a point."""
MAX_CODE_LENGTH = 10
COLOURS = {
    Signal.ADEQUATE: drawing.BAR,
    Signal.WARNING: drawing.WARNING,
    Signal.ACTION: drawing.ACTION,
}


def score_chart(
    scores: Iterable[tuple[str, Decimal | None]],
    *,
    name: str,
    highlight: str = "",
    width: int = 720,
    height: int = 240,
) -> SafeString:
    """A bar for each pair of code and score, lowest first; empty if there is no score.

    `name` is the accessible name. Codes are written under the bars if all of them fit. The bar
    of the code `highlight` stands out, and is always labelled.
    """
    ranked = sorted((score, code) for code, score in scores if score is not None)
    if not ranked:
        return SafeString()
    left, right = 22, width - 16
    step = (right - left) / len(ranked)
    labels = [_short(code) for _score, code in ranked] if step >= drawing.FONT_SIZE - 1 else []
    label_length = max(map(len, labels), default=0) * drawing.CHARACTER_WIDTH
    upright = bool(labels) and label_length > step - 3
    top = 16 if highlight else 2
    bottom = height - 6 - (label_length if upright else drawing.FONT_SIZE if labels else 0)
    y = Scale(-REACH, REACH, bottom - 6, top + 6)
    chart = Drawing(width, height)
    draw_limits(chart, y, left, right)

    bars = defaultdict(list)
    half = min(step * 0.38, 12)
    for place, (score, code) in enumerate(ranked):
        x = left + (place + 0.5) * step
        colour = drawing.HIGHLIGHT if code == highlight else COLOURS[z_signal(score)]
        end = y(max(-REACH, min(REACH, float(score))))
        tip = 0 if abs(score) <= REACH else -5 if score > 0 else 5
        bars[colour].append(bar(x - half, x + half, y(0), end, tip))
        if code == highlight:
            chart.stroke([drawing.vertical(x, top, bottom)], colour, dashed=True)
            chart.caption(f"{_short(code)}: {format_score(score)}", x, top - 5, colour)
        if upright:
            chart.text(labels[place], x + 3.5, bottom + 3, anchor="end", upright=True)
        elif labels:
            chart.text(labels[place], x, bottom + 12)
    for colour, shapes in bars.items():
        chart.fill(shapes, colour)
    chart.stroke([horizontal(y(0), left, right)], drawing.INK)
    return chart.svg(name)


def draw_limits(chart: Drawing, y: Scale, left: float, right: float) -> None:
    """The adequate band, the ±2 and ±3 lines, and their figures."""
    chart.fill([bar(left, right, y(-2), y(2))], drawing.BAND)
    for limit, signal in ((2, Signal.WARNING), (3, Signal.ACTION)):
        lines = [horizontal(y(level), left, right) for level in (-limit, limit)]
        chart.stroke(lines, COLOURS[signal], dashed=signal == Signal.WARNING)
    for level in (-3, -2, 0, 2, 3):
        chart.text(format_value(Decimal(level)), left - 5, y(level) + 3.5, anchor="end")


def _short(code: str) -> str:
    return code if len(code) <= MAX_CODE_LENGTH else f"{code[: MAX_CODE_LENGTH - 1]}…"
