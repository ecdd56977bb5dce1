"""The shares of an uncertainty budget."""

from collections.abc import Sequence

from django.utils.safestring import SafeString

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, vertical
from core.numbers import format_fixed

MAX_LABEL_LENGTH = 28
MAX_BARS = 20
ROW = 20


def shares_chart(shares: Sequence[tuple[str, float]], *, name: str, width: int = 560) -> SafeString:
    """A bar for each of the largest fractions, largest first. `name` is the accessible name."""
    rows = [
        (label if len(label) <= MAX_LABEL_LENGTH else f"{label[: MAX_LABEL_LENGTH - 1]}…", share)
        for label, share in sorted(shares, key=lambda row: -row[1])[:MAX_BARS]
    ]
    left = 14 + max(len(label) for label, _share in rows) * drawing.CHARACTER_WIDTH
    x, foot = Scale(0, 1, left, width - 52), 4 + ROW * len(rows)
    chart = Drawing(width, foot + 18)
    ticks = range(0, 101, 25)
    chart.stroke([vertical(x(tick / 100), 2, foot) for tick in ticks], drawing.GRID)
    for tick in ticks:
        chart.text(f"{tick}%", x(tick / 100), foot + 13)
    for place, (label, share) in enumerate(rows):
        top = 6 + place * ROW
        chart.fill([bar(left, x(share), top, top + 14)], drawing.BAR)
        chart.text(label, left - 6, top + 10.5, anchor="end", colour=drawing.INK)
        figure = f"{format_fixed(100 * share, 1)}%"
        chart.text(figure, x(share) + 4, top + 10.5, anchor="start", colour=drawing.INK)
    return chart.svg(name)
