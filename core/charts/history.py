"""One laboratory's z or z′ scores from round to round."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal
from core.charts.scores import COLOURS, REACH, draw_limits
from core.numbers import format_score
from ptstats import Signal, z_signal

LINES = {
    -3: drawing.ACTION,
    -2: drawing.WARNING,
    0: drawing.BAR,
    2: drawing.WARNING,
    3: drawing.ACTION,
}


class HistoryPoint(NamedTuple):
    label: str
    score: Decimal | None


def history_chart(
    points: Sequence[tuple[str, Decimal | None]], *, name: str, width: int = 720, height: int = 220
) -> SafeString:
    """A line through pairs of label and score, oldest first; empty if there is no score.

    Shapes tell the signals apart without colour: a dot is adequate, a triangle a W, a square
    an A. A score off the scale sits at the edge with its figure. `name` is the accessible name.
    """
    if all(score is None for _label, score in points):
        return SafeString()
    left, right, bottom = 22, width - 4, height - 18
    step = (right - left) / len(points)
    y = Scale(-REACH, REACH, bottom - 6, 8)
    chart = Drawing(width, height)
    draw_limits(chart, y, left, right)
    chart.stroke([horizontal(y(0), left, right)], LINES[0])

    line: list[str] = []
    marks = defaultdict(list)
    for place, (_label, score) in enumerate(points):
        x = left + (place + 0.5) * step
        if score is None:
            continue
        level = y(max(-REACH, min(REACH, float(score))))
        line.append(f"{'L' if line else 'M'}{x:.1f} {level:.1f}")
        marks[z_signal(score)].append(mark_point(z_signal(score), x, level))
        if abs(score) > REACH:
            offset, anchor = (-7, "end") if x > width / 2 else (7, "start")
            figure = format_score(score)
            chart.text(figure, x + offset, level + 3.5, anchor=anchor, colour=drawing.INK)
    chart.stroke(line, drawing.INK)
    for signal, shapes in marks.items():
        chart.fill(shapes, drawing.INK if signal == Signal.ADEQUATE else COLOURS[signal])
    _draw_labels(chart, [label for label, _score in points], left, step)
    return chart.svg(name)


def _draw_labels(chart: Drawing, labels: Sequence[str], left: float, step: float) -> None:
    """As many as fit, counting back from the latest, which is moved in if it overhangs."""
    free_up_to = float(chart.width)
    for place, label in reversed(list(enumerate(labels))):
        half = (len(label) + 1) * drawing.CHARACTER_WIDTH / 2
        x = left + (place + 0.5) * step
        if place == len(labels) - 1:
            x = min(x, free_up_to - half)
        if half <= x <= free_up_to - half:
            chart.text(label, x, chart.height - 4)
            free_up_to = x - half


def mark_point(signal: Signal, x: float, y: float) -> str:
    if signal == Signal.ACTION:
        return bar(x - 4, x + 4, y + 4, y - 4)
    if signal == Signal.WARNING:
        return f"M{x - 5:.1f} {y + 3.5:.1f}h10l-5 -9Z"
    return f"M{x - 3:.1f} {y:.1f}a3 3 0 1 0 6 0a3 3 0 1 0 -6 0Z"
