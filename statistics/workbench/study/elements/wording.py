"""The figures, warnings and verdicts that the elements' findings share."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from core.errors import BadInput
from core.numbers import MISSING, format_fixed, format_value, read_statement
from ptstats import Statement, denoised
from ptstats.scores import exceeds
from ptstats.validation.significance import Replicates, Significance
from workbench.study.findings import Grid, Outcome
from workbench.study.format import Study

Answer = dict[str, object]
Figures = tuple[tuple[str, str], ...]

MIN_DETERMINATIONS = 5


def level(x: float | None, unit: str = "", *, s: float | None = None) -> str:
    """A mean or a coefficient, with five significant figures, and as far as the first of `s`."""
    decimals = max(_decimals(x, 5), min(_decimals(s, 1), _decimals(x, 13)))
    return _with_unit(format_fixed(x, decimals), unit)


def figure(x: float | None, unit: str = "", *, beside: float | None = None) -> str:
    """A spread, a limit or a test statistic, with four significant figures."""
    return _with_unit(apart(x, _decimals(x, 4), beside), unit)


def apart(x: float | None, decimals: int, *others: float | None) -> str:
    """With more decimals where rounding could hide on which side of the `others` it lies."""
    for other in others:
        if x is not None and other is not None and exceeds(max(x, other), min(x, other)):
            while abs(x - other) <= 10.0**-decimals:
                decimals += 1
    return format_fixed(x, decimals)


def _decimals(x: float | None, figures: int) -> int:
    return max(0, figures - 1 - (denoised(x).adjusted() if x else 0))


def typed(x: Decimal | None, unit: str = "") -> str:
    """A value with the digits that it was given."""
    return _with_unit(format_value(x), unit)


def _with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit and text != MISSING else text


def day(when: date | None) -> str:
    return date_format(when) if when else MISSING


def heading(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def listed(values: Iterable[Decimal]) -> str:
    return "; ".join(map(format_value, values)) or MISSING


def summary(replicates: Replicates) -> tuple[str, str, str]:
    """The cells under `summary_head`."""
    return str(replicates.n), level(replicates.mean, s=replicates.s), figure(replicates.s)


def summary_head(unit: str) -> tuple[str, str, str]:
    return "n", heading(_("Mean"), unit), heading("s", unit)


def grid(
    head: tuple[str, ...], rows: Sequence[tuple[str, ...]], text_columns: int
) -> tuple[Grid, ...]:
    """One table, or none if it has no rows."""
    return (Grid(head=head, rows=tuple(rows), text_columns=text_columns),) if rows else ()


def replicates_grid(label: str, rows: Sequence[tuple[str, ...]], unit: str) -> tuple[Grid, ...]:
    """For rows of a name, the values `listed` and their `summary`."""
    return grid((label, heading(_("Determinations"), unit), *summary_head(unit)), rows, 2)


def replicate_figures(values: Sequence[Decimal], unit: str) -> Figures:
    found = Replicates.of(values)
    return (
        (heading(_("Determinations"), unit), listed(values)),
        ("n", str(found.n)),
        (_("Mean"), level(found.mean, unit, s=found.s)),
        ("s", figure(found.s, unit)),
    )


def significance_figures(symbol: str, test: Significance) -> Figures:
    return (
        (symbol, figure(test.statistic, beside=test.critical)),
        (_("Critical value"), figure(test.critical, beside=test.statistic)),
        (_("Degrees of freedom"), "; ".join(map(str, test.freedom)) or MISSING),
    )


def name_of(name: str, place: int) -> str:
    """What a row is called: its own name, or else its number."""
    return name or _("No. %(place)s") % {"place": place}


def outcome_of(passed: bool | None) -> Outcome:
    return "cannot_judge" if passed is None else "passed" if passed else "failed"


def row_verdict(passed: bool | None) -> str:
    return _("Cannot be judged") if passed is None else _("Passed") if passed else _("Not passed")


def verdict_of(passed: bool | None, yes: str, no: str, obstacle: str) -> str:
    return cannot_judge(obstacle) if passed is None else yes if passed else no


def cannot_judge(obstacle: str) -> str:
    return _("Cannot be judged: %(reason)s.") % {"reason": obstacle}


def obstacle_in(*groups: Replicates) -> str:
    """Why these replicates cannot be tested; empty if they can."""
    if not groups or any(group.s is None for group in groups):
        return _("there are too few determinations")
    return "" if all(group.s for group in groups) else _("the values are identical (s = 0)")


def minimum_for(study: Study, general: int = MIN_DETERMINATIONS) -> int:
    return max(general, study.min_determinations or 0)


def too_few(count: int, minimum: int, name: str = "") -> Iterator[str]:
    if count < minimum:
        message = _("Too few determinations: %(count)s, and the minimum is %(minimum)s.")
        yield (f"{name}: " if name else "") + message % {"count": count, "minimum": minimum}


def statement_of(text: str) -> Statement | None:
    """The standard's precision, or None if a draft leaves it empty or unreadable."""
    try:
        return read_statement(text)
    except BadInput:
        return None


def missing_standard(text: str, symbol: str) -> str:
    """Why the standard's r or R gave no limit."""
    if not text.strip():
        reason = _("the standard's %(symbol)s has not been entered")
    elif statement_of(text) is None:
        reason = _("the statement of the standard's %(symbol)s cannot be read")
    else:
        reason = _("the standard gives no %(symbol)s at this level")
    return reason % {"symbol": symbol}
