"""A specification's limits, with the chance of acceptance or with a dispute's results."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core.charts import drawing
from core.charts.drawing import Drawing, Scale, bar, horizontal, vertical
from core.numbers import format_fixed

TOP = 34
ROW = 24


class Bound(NamedTuple):
    """A limit and its acceptance limit, each with its figure as printed."""

    limit: float
    limit_text: str
    acceptance: float
    acceptance_text: str


class Mark(NamedTuple):
    label: str
    value: float
    text: str
    is_used: bool = True


def acceptance_chart(
    lower: Bound | None,
    upper: Bound | None,
    probability: Callable[[float], float],
    *,
    reach: float,
    unit: str,
) -> SafeString:
    """The probability of acceptance against the true value, to `reach` beyond the limits."""
    chart = Drawing(480, 240)
    levels = _levels(lower, upper)
    x = Scale(min(levels) - reach, max(levels) + reach, 56, chart.width - 40)
    y = Scale(0, 1, chart.height - 36, TOP + 6)
    _shade(chart, x, lower, upper, y.start)
    for percent in range(0, 101, 25):
        chart.stroke([horizontal(y(percent / 100), x.start, x.end)], drawing.GRID)
        chart.text(f"{percent}%", x.start - 5, y(percent / 100) + 3.5, anchor="end")
    _draw_bounds(chart, x, lower, upper, y.start)
    _draw_axis(chart, x, y.start, _("True value"), unit)
    chart.text(_("Probability of acceptance"), 12, (y.start + y.end) / 2, upright=True)

    # The curve is steep near the limits, however far apart they are.
    near = [level + reach * step / 30 for level in levels for step in range(-30, 31)]
    across = [x.low + (x.high - x.low) * step / 100 for step in range(101)]
    points = sorted({(x(value), y(probability(value))) for value in [*near, *across]})
    for shift in (-0.4, 0.4):
        curve = "L".join(f"{left:.1f} {top + shift:.1f}" for left, top in points)
        chart.stroke([f"M{curve}"], drawing.HIGHLIGHT)
    limits = [bound.limit for bound in (lower, upper) if bound]
    chart.fill([_dot(x(limit), y(probability(limit))) for limit in limits], drawing.HIGHLIGHT)
    return chart.svg(_("Probability of acceptance against the true value"))


def dispute_chart(
    lower: Bound | None,
    upper: Bound | None,
    results: Sequence[Mark],
    assigned: Mark | None,
    *,
    reach: float,
    unit: str,
) -> SafeString:
    """A line for each result: a dot, or a cross if it was set aside. The ATV is a diamond."""
    marks = [*results, assigned] if assigned else results
    bottom = TOP + 8 + ROW * len(marks)
    chart = Drawing(620, bottom + 36)
    levels = [*_levels(lower, upper), *(mark.value for mark in marks)]
    margin = max((max(levels) - min(levels)) * 0.15, reach / 4)
    left = 10 + max(len(mark.label) for mark in marks) * drawing.CHARACTER_WIDTH * 0.9
    x = Scale(min(levels) - margin, max(levels) + margin, left, chart.width - 70)
    _shade(chart, x, lower, upper, bottom)
    _draw_bounds(chart, x, lower, upper, bottom)
    _draw_axis(chart, x, bottom, _("Result"), unit)
    for place, mark in enumerate(marks):
        across, down = x(mark.value), TOP + 4 + ROW * (place + 0.5)
        colour = drawing.INK if mark.is_used else drawing.MUTED
        chart.stroke([horizontal(down, x.start, x.end)], drawing.GRID)
        if mark is assigned:
            colour = drawing.HIGHLIGHT
            chart.fill([f"M{across - 6:.1f} {down:.1f}l6 6l6 -6l-6 -6Z"], colour)
        elif mark.is_used:
            chart.fill([_dot(across, down)], colour)
        else:
            chart.stroke([f"M{across - 4:.1f} {down - 4:.1f}l8 8m0 -8l-8 8"], drawing.INK)
        chart.text(mark.label, x.start - 6, down + 3.5, anchor="end", colour=colour)
        chart.text(mark.text, x.end + 6, down + 3.5, anchor="start", colour=colour)
    return chart.svg(_("Limits, acceptance limits, results and assigned test value"))


def _levels(*bounds: Bound | None) -> list[float]:
    return [level for bound in bounds if bound for level in (bound.limit, bound.acceptance)]


def _shade(
    chart: Drawing, x: Scale, lower: Bound | None, upper: Bound | None, bottom: float
) -> None:
    left = x(lower.acceptance) if lower else x.start
    right = x(upper.acceptance) if upper else x.end
    if left < right:
        chart.fill([bar(left, right, bottom, TOP)], drawing.BAND)


def _draw_bounds(
    chart: Drawing, x: Scale, lower: Bound | None, upper: Bound | None, bottom: float
) -> None:
    """Limits are labelled on one line and acceptance limits on another, facing outwards."""
    for bound, outwards in ((lower, "end"), (upper, "start")):
        if bound is None:
            continue
        lines = (
            (bound.limit, bound.limit_text, 12, drawing.INK, False),
            (bound.acceptance, bound.acceptance_text, 26, drawing.WARNING, True),
        )
        for level, text, baseline, colour, dashed in lines:
            chart.stroke([vertical(x(level), TOP - 4, bottom)], colour, dashed=dashed)
            anchor = "middle"
            if lower and upper:
                facing = upper if bound is lower else lower
                other = facing.acceptance if dashed else facing.limit
                if abs(x(other) - x(level)) < len(text) * drawing.CHARACTER_WIDTH + 8:
                    anchor = outwards if other == level else "end" if level < other else "start"
            chart.text(text, x(level), baseline, anchor=anchor, colour=colour)


def _draw_axis(chart: Drawing, x: Scale, y: float, title: str, unit: str) -> None:
    rough = (x.high - x.low) / 7
    power = math.floor(math.log10(rough))
    factor = next(factor for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough * 0.999)
    step, decimals = factor * 10.0**power, max(0, -power - (factor == 10))
    chart.stroke([horizontal(y, x.start, x.end)], drawing.MUTED)
    for multiple in range(math.ceil(x.low / step), math.floor(x.high / step) + 1):
        chart.stroke([vertical(x(multiple * step), y, y + 4)], drawing.MUTED)
        chart.text(format_fixed(multiple * step, decimals), x(multiple * step), y + 15)
    chart.text(f"{title} ({unit})" if unit else title, (x.start + x.end) / 2, y + 31)


def _dot(x: float, y: float) -> str:
    return f"M{x - 3.5:.1f} {y:.1f}a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0 -7 0Z"
