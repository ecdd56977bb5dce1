"""Each portion's measurements, around the general mean."""

import math

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal, vertical
from core.numbers import format_fixed
from ptstats.homogeneity import Homogeneity, Portions

MAX_LABEL_LENGTH = 10


def homogeneity_chart(
    portions: Portions, figures: Homogeneity, *, name: str, width: int = 560, height: int = 220
) -> SafeString:
    """A dot for each measurement and a dash for each portion's mean, in the order given.

    The band is the general mean ± 0.3 σ_pt. `name` is the accessible name.
    """
    mean, limit = figures.mean, figures.limit or 0
    columns = {label: [float(x) for x in values] for label, values in portions.items()}
    furthest = max(abs(x - mean) for values in columns.values() for x in values)
    reach = max(furthest, limit, abs(mean) * 1e-9) or 1
    decimals = max(0, 1 - math.floor(math.log10(reach)))
    ticks = {format_fixed(x, decimals): x for x in (mean - reach, mean, mean + reach)}
    left, right = 10 + max(map(len, ticks)) * drawing.CHARACTER_WIDTH, width - 8
    y = Scale(mean - reach, mean + reach, height - 28, 10)
    chart = Drawing(width, height)
    chart.fill([bar(left, right, y(mean - limit), y(mean + limit))], drawing.BAND)
    chart.stroke([horizontal(y(x), left, right) for x in ticks.values()], drawing.GRID)
    chart.stroke([horizontal(y(mean), left, right)], drawing.MUTED, dashed=True)
    for text, level in ticks.items():
        chart.text(text, left - 5, y(level) + 3.5, anchor="end")

    step = (right - left) / len(columns)
    longest = min(max(map(len, columns)), MAX_LABEL_LENGTH)
    every = math.ceil((longest + 1) * drawing.CHARACTER_WIDTH / step)
    half = min(step * 0.35, 8)
    for place, (label, values) in enumerate(columns.items()):
        x, middle = left + (place + 0.5) * step, y(sum(values) / len(values))
        colour = drawing.WARNING if label == figures.cochran_suspect else drawing.BAR
        chart.stroke([vertical(x, y(min(values)), y(max(values)))], colour)
        chart.fill([_dot(x, y(value)) for value in values], colour)
        chart.fill([bar(x - half, x + half, middle - 0.8, middle + 0.8)], drawing.INK)
        if place % every == 0:
            chart.text(label[-MAX_LABEL_LENGTH:], x, height - 6)
    return chart.svg(name)


def _dot(x: float, y: float) -> str:
    return f"M{x - 3:.1f} {y:.1f}a3 3 0 1 0 6 0a3 3 0 1 0 -6 0Z"
