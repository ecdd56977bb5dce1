"""A study's uncertainty budget, in figures and in words."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core import numbers
from ptstats import budget as engine
from ptstats import denoised, parse_statement
from ptstats.budget import Plausibility, Quantity, Uncertainty
from ptstats.expressions import parse_expression
from ptstats.validation.line import Line
from workbench.study.budget_chart import shares_chart
from workbench.study.checks import is_pending, line_of, value_of
from workbench.study.elements.wording import apart
from workbench.study.findings import Chart, Finding, Grid, Outcome
from workbench.study.format import Budget, Source, Study


@dataclass(frozen=True, slots=True)
class Assessed:
    total: Uncertainty
    from_standard: float | None
    unused: tuple[str, ...]
    """The sources that the equation does not name."""

    @property
    def plausibility(self) -> Plausibility | None:
        """U_R has k = 2, so the comparison does too, whatever k the budget reports with."""
        if self.from_standard is None or not self.total.u:
            return None
        return engine.plausibility(2 * self.total.u, self.from_standard)


def assess(study: Study, budget: Budget) -> Assessed | None:
    """The figures of a budget that has no `problems`; None until every source is filled in."""
    line = line_of(study)
    if not budget.sources or any(is_pending(source, budget, line) for source in budget.sources):
        return None
    quantities = [_quantity(source, budget, line) for source in budget.sources]
    names, k = dict.fromkeys(each.name for each in quantities), float(budget.k)
    if budget.equation:
        equation = parse_expression(budget.equation, names)
        total = engine.propagate(equation, quantities, k=k)
        unused = tuple(name for name in names if name not in equation.variables)
    else:
        total, unused = engine.combine(float(budget.value or 0), quantities, k=k), ()
    if total is None:
        return None
    statement = study.standard.reproducibility
    limit = parse_statement(statement).at(total.value) if statement else None
    return Assessed(total, limit and engine.from_reproducibility(limit), unused)


def _quantity(source: Source, budget: Budget, line: Line | None) -> Quantity:
    value = float(value_of(source, budget) or 0)
    if source.tolerance is not None:
        triangular = source.distribution == "triangular"
        u = engine.from_tolerance(float(source.tolerance), triangular=triangular)
    elif source.expanded is not None and source.k:
        u = engine.from_certificate(float(source.expanded), float(source.k))
    elif source.purity is not None:
        u = engine.from_purity(value)
    elif source.delta_t is not None:
        delta_t, expansion = float(source.delta_t), float(source.expansion)
        u = engine.from_temperature(value, delta_t=delta_t, expansion=expansion)
    elif source.calibration and line:
        u = engine.from_line(line, value)
    else:
        u = float(source.u or 0)
    return Quantity(source.name, value, u, source.group.strip().lower() or "other")


def answer(study: Study, budget: Budget) -> dict[str, Any]:
    assessed = assess(study, budget)
    total = assessed.total if assessed else None
    return {
        "value": total.value if total else budget.value and float(budget.value),
        "u": total and total.u,
        "relative_u": total and engine.relative(total.u, total.value),
        "k": float(budget.k),
        "expanded": total and total.expanded,
        "expanded_from_reproducibility": assessed and assessed.from_standard,
        "plausibility": assessed and assessed.plausibility,
        "sources": [
            {
                "name": part.quantity.name,
                "group": part.quantity.group,
                "value": part.quantity.value,
                "u": part.quantity.u,
                "relative_u": engine.relative(part.quantity.u, part.quantity.value),
                "sensitivity": part.sensitivity,
                "contribution": part.u,
                "share": part.share,
            }
            for part in (total.contributions if total else ())
        ],
        "subtotals": [
            {
                "group": each.group,
                "contribution": each.u,
                "relative_u": total and engine.relative(each.u, total.value),
                "share": each.share,
            }
            for each in (total.subtotals if total else ())
        ],
    }


def finding(study: Study, budget: Budget) -> Finding:
    if (assessed := assess(study, budget)) is None:
        return _unfinished(budget, line_of(study))
    total, unit = assessed.total, f" {study.unit}".rstrip()
    outcome, verdict = _verdict(assessed)
    standard = assessed.from_standard
    figures = [
        (_("Result"), f"{_result(total)}{unit} (k = {numbers.format_value(budget.k)})"),
        (_("Measurement equation"), budget.equation),
        (_("Combined standard uncertainty u"), _figure(total.u) + unit),
        (_("Relative standard uncertainty"), _per_cent(engine.relative(total.u, total.value))),
        (_("Expanded uncertainty U"), _figure(total.expanded, standard) + unit),
    ]
    if standard is not None:
        label = _("U_R, from the standard's reproducibility")
        figures.append((label, _figure(standard, 2 * total.u) + unit))
    unused = _("“%(name)s” is not in the equation, so it adds nothing to the uncertainty.")
    return Finding(
        section="budget",
        title=_("Uncertainty budget"),
        outcome=outcome,
        verdict=verdict,
        criterion=_("With k = 2, U is at most U_R = 2 R / 2.8 and more than a tenth of it."),
        figures=tuple((label, text) for label, text in figures if text),
        tables=(_sources(budget, total), _subtotals(total)),
        charts=_charts(total),
        warnings=tuple(unused % {"name": name} for name in assessed.unused),
    )


def _unfinished(budget: Budget, line: Line | None) -> Finding:
    no_figures = _("“%(name)s” has no figures yet. Fill it in or remove it.")
    no_line = _("“%(name)s” needs a sloping calibration line and a level at which to read it.")
    return Finding(
        section="budget",
        title=_("Uncertainty budget"),
        outcome="cannot_judge",
        verdict=_("Cannot be judged: the sources are not filled in yet."),
        warnings=tuple(
            (no_line if source.calibration else no_figures) % {"name": source.name}
            for source in budget.sources
            if is_pending(source, budget, line)
        ),
    )


def _verdict(assessed: Assessed) -> tuple[Outcome, str]:
    if not assessed.total.u:
        return "cannot_judge", _("Cannot be judged: no source adds any uncertainty.")
    match assessed.plausibility:
        case Plausibility.SOUND:
            return "passed", _("The uncertainty agrees with the standard's reproducibility.")
        case Plausibility.TOO_SMALL:
            return "failed", _("U is a tenth of U_R or less: a source may have been missed.")
        case Plausibility.TOO_LARGE:
            return "failed", _("U is above U_R: a source may be overestimated. Check the budget.")
    return "informative", _("The standard gives no reproducibility at this level to compare with.")


def _result(total: Uncertainty) -> str:
    """C ± U, with two significant figures of U and C to the same place (GUM, 7.2.6)."""
    if not total.expanded:
        return _figure(total.value)
    decimals = 1 - denoised(float(f"{total.expanded:.1e}")).adjusted()
    return " ± ".join(numbers.format_fixed(x, decimals) for x in (total.value, total.expanded))


def _figure(x: float, beside: float | None = None) -> str:
    """Three significant figures."""
    return apart(x, max(0, min(2 - denoised(x).adjusted(), 20)), beside) if x else "0"


def _per_cent(fraction: float | None) -> str:
    return numbers.MISSING if fraction is None else f"{_figure(100 * fraction)}%"


def _share(fraction: float | None) -> str:
    return numbers.MISSING if fraction is None else f"{numbers.format_fixed(100 * fraction, 1)}%"


def _group(group: str) -> str:
    return {
        "mass": pgettext("budget group", "Mass"),
        "volume": pgettext("budget group", "Volume"),
        "purity": pgettext("budget group", "Purity"),
        "calibration": pgettext("budget group", "Calibration"),
        "temperature": pgettext("budget group", "Temperature"),
        "repeatability": pgettext("budget group", "Repeatability"),
        "other": pgettext("budget group", "Other"),
    }.get(group, group.capitalize())


def _basis(source: Source) -> str:
    """How u follows from what was typed, so that a reader can redo it."""
    show = numbers.format_value
    if source.tolerance is not None:
        return f"{show(source.tolerance)} / √{6 if source.distribution == 'triangular' else 3}"
    if source.expanded is not None:
        return f"{show(source.expanded)} / {show(source.k)}"
    if source.purity is not None:
        return f"(100 − {show(source.purity)}) / √3"
    if source.delta_t is not None:
        return f"{show(source.delta_t)} × {show(source.expansion)} × {show(source.value)} / √3"
    return _("calibration line") if source.calibration else _("given as u")


def _sources(budget: Budget, total: Uncertainty) -> Grid:
    weight = _("Sensitivity") if budget.equation else _("Relative u")
    rows = tuple(
        (
            source.name,
            _group(part.quantity.group),
            _basis(source),
            numbers.format_value(value_of(source, budget)),
            _figure(part.quantity.u),
            _figure(part.sensitivity)
            if budget.equation
            else _per_cent(engine.relative(part.quantity.u, part.quantity.value)),
            _share(part.share),
        )
        for source, part in zip(budget.sources, total.contributions, strict=True)
    )
    source, share = pgettext("budget", "Source"), pgettext("budget", "Share")
    head = (source, _("Group"), _("How u is found"), _("Value"), "u", weight, share)
    return Grid(head=head, rows=rows, text_columns=3)


def _subtotals(total: Uncertainty) -> Grid:
    return Grid(
        head=(_("Subtotal"), _("Contribution to u"), _("Relative u"), pgettext("budget", "Share")),
        rows=tuple(
            (
                _group(each.group),
                _figure(each.u),
                _per_cent(engine.relative(each.u, total.value)),
                _share(each.share),
            )
            for each in total.subtotals
        ),
    )


def _charts(total: Uncertainty) -> tuple[Chart, ...]:
    if not total.u:
        return ()
    caption = _("Each source's share of the combined variance, largest first.")
    shares = [(part.quantity.name, part.share or 0) for part in total.contributions]
    return (Chart(svg=shares_chart(shares, name=caption), caption=caption),)
