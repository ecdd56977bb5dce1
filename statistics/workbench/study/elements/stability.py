"""Stability, on a Shewhart chart."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from ptstats import Signal
from ptstats.validation.control import MIN_FOR_OWN_LIMITS, Control, assess_control
from ptstats.validation.significance import Replicates
from workbench.study.elements import wording as words
from workbench.study.elements.charts import control_chart
from workbench.study.findings import Chart, Finding
from workbench.study.format import Stability, Study


def _control(stability: Stability) -> Control:
    return assess_control(stability.values, centre=stability.centre, s=stability.s)


def stability_answer(stability: Stability) -> words.Answer:
    found = _control(stability)
    return {
        "n": len(stability.values),
        "centre": found.centre,
        "s": found.s,
        "warning_points": found.places(Signal.WARNING) if found.signals else None,
        "action_points": found.places(Signal.ACTION) if found.signals else None,
        "passed": found.passed,
    }


def stability_finding(stability: Stability, study: Study) -> Finding:
    found, unit = _control(stability), study.unit
    if stability.s is not None and stability.s <= 0:
        obstacle = _("s must be above zero")
    else:
        obstacle = words.obstacle_in(Replicates.of(stability.values)) or words.obstacle_in()
    return Finding(
        section="stability",
        title=_("Stability"),
        outcome=words.outcome_of(found.passed),
        verdict=words.verdict_of(
            found.passed,
            _("Every value is within the action limits."),
            _("Beyond the action limits: no. %(places)s.") % _places(found, Signal.ACTION),
            obstacle,
        ),
        criterion=_("No value lies beyond ±3 s of the centre line. Beyond ±2 s is a warning."),
        figures=(
            (words.heading(_("Determinations"), unit), words.listed(stability.values)),
            (_("Centre line"), words.level(found.centre, unit, s=found.s)),
            ("s", words.figure(found.s, unit)),
            *_limits(found, unit),
        ),
        charts=tuple(_charts(stability, found, unit)),
        warnings=tuple(_warnings(stability, found)),
    )


def _places(found: Control, signal: Signal) -> dict[str, str]:
    return {"places": ", ".join(map(str, found.places(signal)))}


def _limits(found: Control, unit: str) -> Iterator[tuple[str, str]]:
    if found.signals and found.centre is not None and found.s:
        for label, multiple in ((_("Warning limits (±2 s)"), 2), (_("Action limits (±3 s)"), 3)):
            low, high = found.centre - multiple * found.s, found.centre + multiple * found.s
            yield label, f"{words.level(low, s=found.s)} … {words.level(high, unit, s=found.s)}"


def _charts(stability: Stability, found: Control, unit: str) -> Iterator[Chart]:
    if found.signals and found.centre is not None and found.s:
        caption = _("The control chart. A triangle is beyond ±2 s, and a square beyond ±3 s.")
        titles = _("Determination"), words.heading(_("Value"), unit)
        svg = control_chart(
            stability.values,
            found.signals,
            centre=found.centre,
            s=found.s,
            name=caption,
            titles=titles,
        )
        yield Chart(svg=svg, caption=caption)


def _warnings(stability: Stability, found: Control) -> Iterator[str]:
    if stability.s is None:
        yield from words.too_few(len(stability.values), MIN_FOR_OWN_LIMITS)
    if Signal.WARNING in found.signals:
        message = _("Between the warning and the action limits: no. %(places)s.")
        yield message % _places(found, Signal.WARNING)
