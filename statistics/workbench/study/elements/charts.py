"""The charts of a method validation: a calibration line, its residuals, and a control chart."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil, floor

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.distribution import round_step
from core.charts.drawing import Drawing, Scale, bar, horizontal, vertical
from core.charts.history import LINES, mark_point
from core.charts.scores import COLOURS
from core.numbers import format_value
from ptstats import Signal, denoised
from ptstats.validation.line import Line

WIDTH, HEIGHT = 560, 240


class _Plot:
    """Labelled axes with round ticks that enclose the figures `xs` and `ys`."""

    def __init__(
        self, xs: Sequence[float], ys: Sequence[float], titles: tuple[str, str], *, counts: bool
    ) -> None:
        across, up = _ticks(xs, whole=counts), _ticks(ys, whole=False)
        self.left = 26 + max(map(len, up)) * drawing.CHARACTER_WIDTH
        self.right, top, bottom = WIDTH - 36, 10, HEIGHT - 38
        self.x = Scale(min(across.values()), max(across.values()), self.left + 6, self.right - 6)
        self.y = Scale(min(up.values()), max(up.values()), bottom - 4, top)
        self.chart = chart = Drawing(WIDTH, HEIGHT)
        chart.stroke(map(self.level, up.values()), drawing.GRID)
        for text, level in up.items():
            chart.text(text, self.left - 5, self.y(level) + 3.5, anchor="end")
        for text, place in across.items():
            chart.text(text, self.x(place), bottom + 15)
        marks = [vertical(self.x(place), bottom, bottom + 3) for place in across.values()]
        chart.stroke([horizontal(bottom, self.left, self.right), *marks], drawing.INK)
        chart.text(titles[0], (self.left + self.right) / 2, HEIGHT - 5)
        chart.text(titles[1], 11, (top + bottom) / 2, upright=True)

    def level(self, y: float) -> str:
        return horizontal(self.y(y), self.left, self.right)

    def join(self, xs: Sequence[float], ys: Sequence[float], colour: str) -> None:
        points = (f"{self.x(x):.1f} {self.y(y):.1f}" for x, y in zip(xs, ys, strict=True))
        self.chart.stroke(["M" + "L".join(points)], colour)

    def dots(
        self, xs: Sequence[float], ys: Sequence[float], signal: Signal = Signal.ADEQUATE
    ) -> None:
        shapes = (mark_point(signal, self.x(x), self.y(y)) for x, y in zip(xs, ys, strict=True))
        self.chart.fill(shapes, COLOURS[signal])


def calibration_chart(
    x: Sequence[Decimal], y: Sequence[Decimal], line: Line, *, name: str, titles: tuple[str, str]
) -> SafeString:
    """The points and the line. `name` is the accessible name, and `titles` label the axes."""
    xs, ys = [float(one) for one in x], [float(one) for one in y]
    ends = [min(xs), max(xs)]
    fitted = [line.slope * end + line.intercept for end in ends]
    plot = _Plot(xs, ys + fitted, titles, counts=False)
    plot.dots(xs, ys)
    plot.join(ends, fitted, drawing.INK)
    return plot.chart.svg(name)


def residual_chart(
    x: Sequence[Decimal], line: Line, *, name: str, titles: tuple[str, str]
) -> SafeString:
    """Each point's distance from the line, on an axis centred on zero."""
    xs, reach = [float(one) for one in x], max(map(abs, line.residuals))
    plot = _Plot(xs, [-reach, reach], titles, counts=False)
    plot.chart.stroke([plot.level(0)], drawing.INK)
    plot.dots(xs, line.residuals)
    return plot.chart.svg(name)


def control_chart(
    values: Sequence[Decimal],
    signals: Sequence[Signal],
    *,
    centre: float,
    s: float,
    name: str,
    titles: tuple[str, str],
) -> SafeString:
    """Values in order, with lines at ±2 s and ±3 s. A triangle is a warning, a square an action."""
    xs, ys = range(1, len(values) + 1), [float(value) for value in values]
    plot = _Plot([0, len(ys)], [*ys, centre - 3 * s, centre + 3 * s], titles, counts=True)
    band = bar(plot.left, plot.right, plot.y(centre - 2 * s), plot.y(centre + 2 * s))
    plot.chart.fill([band], drawing.BAND)
    has_room = plot.y(centre) - plot.y(centre + s) >= drawing.FONT_SIZE
    for multiple, colour in LINES.items():
        level = centre + multiple * s
        plot.chart.stroke([plot.level(level)], colour, dashed=abs(multiple) == 2)
        if multiple and has_room:
            label = f"{'+' if multiple > 0 else ''}{format_value(Decimal(multiple))} s"
            plot.chart.text(label, plot.right + 4, plot.y(level) + 3.5, anchor="start")
    plot.join(xs, ys, drawing.INK)
    for signal in COLOURS:
        places = [place for place, one in zip(xs, signals, strict=True) if one == signal]
        plot.dots(places, [ys[place - 1] for place in places], signal)
    return plot.chart.svg(name)


def _ticks(figures: Sequence[float], *, whole: bool) -> dict[str, float]:
    """Two or more round levels that enclose the figures, by their text."""
    low, high = denoised(min(figures)), denoised(max(figures))
    if low == high:
        margin = abs(low) / 10 or 1
        low, high = low - margin, high + margin
    step = round_step(max((high - low) / 6, Decimal(whole)))
    levels = (n * step for n in range(floor(low / step), ceil(high / step) + 1))
    return {format_value(level): float(level) for level in levels}
