"""The three elements of a calibration: linear range, equal variances and intercept."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from ptstats.validation.calibration import MIN_R_SQUARED, CalibrationOutcome, assess_calibration
from ptstats.validation.line import Line
from workbench.study.elements import wording as words
from workbench.study.elements.charts import calibration_chart, residual_chart
from workbench.study.findings import Chart, Finding
from workbench.study.format import Calibration, Study

MIN_LEVELS = 5
MIN_PER_LEVEL = 2
LINE_KEYS = ("slope", "intercept", "s_slope", "s_intercept", "covariance", "r_squared")


def calibration_answer(calibration: Calibration) -> words.Answer:
    found = assess_calibration(calibration.x, calibration.y)
    return {
        **{key: getattr(found.line, key) if found.line else None for key in LINE_KEYS},
        "linear": found.linear,
        "f": found.variances.statistic,
        "f_critical": found.variances.critical,
        "equal_variances": found.variances.passed,
        "t_intercept": found.intercept.statistic,
        "t_critical": found.intercept.critical,
        "intercept_significant": found.intercept_significant,
    }


def calibration_findings(calibration: Calibration, study: Study) -> list[Finding]:
    found = assess_calibration(calibration.x, calibration.y)
    if len(calibration.x) != len(calibration.y):
        no_line = _("each level needs its response")
    else:
        no_line = _("a line needs at least 3 points on 2 levels")
    return [
        _linearity(calibration, found, no_line, study.unit),
        _variances(found, no_line, study.unit),
        _intercept(found, no_line),
    ]


def _linearity(
    calibration: Calibration, found: CalibrationOutcome, no_line: str, unit: str
) -> Finding:
    line = found.line
    span = {
        "low": words.typed(min(found.levels, default=None)),
        "high": words.typed(max(found.levels, default=None), unit),
    }
    points = zip(calibration.x, calibration.y, line.residuals, strict=True) if line else ()
    rows = [(words.typed(x), words.typed(y), words.figure(residual)) for x, y, residual in points]
    head = words.heading(_("Level X"), unit), _("Response Y"), _("Residual")
    return Finding(
        section="calibration",
        title=_("Linear and working range"),
        outcome=words.outcome_of(found.linear),
        verdict=words.verdict_of(
            found.linear,
            _("The response is linear from %(low)s to %(high)s.") % span,
            _("The response is not linear enough from %(low)s to %(high)s.") % span,
            _("the values are identical (s = 0)") if line else no_line,
        ),
        criterion=_("The least-squares line Y = aX + b on all points has r² ≥ 0.995."),
        figures=_line_figures(line) if line else (),
        tables=words.grid(head, rows, 0),
        charts=_charts(calibration, line, head) if line else (),
        warnings=tuple(_design_warnings(found, unit)),
    )


def _line_figures(line: Line) -> words.Figures:
    return (
        (_("Slope a"), words.level(line.slope)),
        (_("Standard deviation of the slope"), words.figure(line.s_slope)),
        *_intercept_figures(line),
        (_("Residual standard deviation"), words.figure(line.s_residual)),
        ("r²", words.apart(line.r_squared, 6, MIN_R_SQUARED)),
    )


def _intercept_figures(line: Line) -> words.Figures:
    return (
        (_("Intercept b"), words.figure(line.intercept)),
        (_("Standard deviation of the intercept"), words.figure(line.s_intercept)),
    )


def _charts(
    calibration: Calibration, line: Line, titles: tuple[str, str, str]
) -> tuple[Chart, Chart]:
    level, response, residual = titles
    fitted = _("The calibration points and the fitted line.")
    scatter = _("The residuals. They should scatter evenly around zero, with no curve.")
    x, y = calibration.x, calibration.y
    return (
        Chart(
            svg=calibration_chart(x, y, line, name=fitted, titles=(level, response)), caption=fitted
        ),
        Chart(svg=residual_chart(x, line, name=scatter, titles=(level, residual)), caption=scatter),
    )


def _design_warnings(found: CalibrationOutcome, unit: str) -> Iterator[str]:
    if len(found.levels) < MIN_LEVELS:
        message = _("Too few levels: %(count)s, and the minimum is %(minimum)s.")
        yield message % {"count": len(found.levels), "minimum": MIN_LEVELS}
    single = [x for x, responses in found.levels.items() if responses.n < MIN_PER_LEVEL]
    if single:
        name = words.heading(words.listed(single), unit)
        yield from words.too_few(1, MIN_PER_LEVEL, f"X = {name}")


def _variances(found: CalibrationOutcome, no_line: str, unit: str) -> Finding:
    test, levels = found.variances, found.levels
    ends = {x: levels[x] for x in (min(levels), max(levels))} if len(levels) > 1 else {}
    rows = [(words.typed(x), *words.summary(responses)) for x, responses in ends.items()]
    return Finding(
        section="calibration",
        title=_("Equal variances"),
        outcome=words.outcome_of(test.passed),
        verdict=words.verdict_of(
            test.passed,
            _("The variances at the two ends of the range do not differ significantly."),
            _("The variances at the two ends differ. Narrow the range or weight the points."),
            words.obstacle_in(*ends.values()) if ends else no_line,
        ),
        criterion=_(
            "At the lowest and highest levels, the larger variance over the smaller "
            "is at most the one-sided F value at 99%."
        ),
        figures=words.significance_figures("F", test),
        tables=words.grid((words.heading(_("Level X"), unit), *words.summary_head("")), rows, 0),
    )


def _intercept(found: CalibrationOutcome, no_line: str) -> Finding:
    """A significant intercept is no fault of the method: it only has to stay in the equation."""
    line, significant = found.line, found.intercept_significant
    negligible = None if significant is None else not significant
    return Finding(
        section="calibration",
        title=_("Intercept"),
        outcome="informative" if significant else words.outcome_of(negligible),
        verdict=words.verdict_of(
            negligible,
            _("The intercept does not differ significantly from zero, and may be dropped."),
            _("The intercept differs significantly from zero. Keep it in the equation."),
            _("the points lie exactly on the line (s = 0)") if line else no_line,
        ),
        criterion=_(
            "b may be dropped if t = |b| / s_b is below the two-sided 95% Student value "
            "with n − 2 degrees of freedom."
        ),
        figures=(
            *(_intercept_figures(line) if line else ()),
            *words.significance_figures("t", found.intercept),
        ),
    )
