"""What is impossible in a study. Too little data is not: that only draws a warning."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import msgspec
from django.utils.translation import gettext as _

from core import numbers
from core.errors import BadInput
from ptstats.budget import Quantity, propagate
from ptstats.expressions import Cause, StatementError, parse_expression
from ptstats.validation.line import Line, fit_line
from workbench.study.format import VERSION, Budget, Calibration, Part, Source, Study

MAX_VALUES = 2000
MAX_ROWS = 200
MAX_TEXT = 500
MAX_NOTES = 10_000
MAX_COUNT = 1000

KINDS = ("tolerance", "expanded", "u", "purity", "delta_t", "calibration")
_POSITIVE = {"k", "n_avg", "loq_factor", "lod_at_signal_to_noise", "added", "s"}
_POSITIVE |= {"min_determinations", "version"}
_NOT_NEGATIVE = {"tolerance", "expanded", "u", "purity", "delta_t", "expansion", "uncertainty"}
_NOT_NEGATIVE |= {"low", "high"}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")

Path = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Problem:
    path: Path
    """Field names and indexes (from 0), such as `("budget", "sources", 2, "tolerance")`."""
    message: str


def problems(study: Study) -> list[Problem]:
    """Everything that stops the study from being assessed. An empty section is no problem."""
    if study.version > VERSION:
        return [newer_version()]
    # Fields are compared with each other only once each is sound by itself.
    return list(_fields(study, ())) or list(_relations(study))


def newer_version() -> Problem:
    message = _("The study comes from a newer Prova. This one reads files up to version %(last)s.")
    return Problem(("version",), message % {"last": VERSION})


def kinds(source: Source) -> list[str]:
    """The ways in which a source states its uncertainty. There must be exactly one."""
    given = {kind: getattr(source, kind) for kind in KINDS}
    return [kind for kind, figure in given.items() if figure is not None and figure is not False]


def value_of(source: Source, budget: Budget) -> Decimal | None:
    """A purity is its own value, and the line is read at the result unless a level is given."""
    if source.purity is not None:
        return source.purity
    return budget.value if source.calibration and source.value is None else source.value


def line_of(study: Study) -> Line | None:
    """The calibration line, if a source of the budget asks for it."""
    wanted = study.budget and any(source.calibration for source in study.budget.sources)
    points = study.calibration
    return fit_line(points.x, points.y) if wanted and points else None


def is_pending(source: Source, budget: Budget, line: Line | None) -> bool:
    """Whether the source is only named so far, as by a template, or waits for its line."""
    if kinds(source) == ["calibration"]:
        return not (line and line.slope) or value_of(source, budget) is None
    return not kinds(source) and source.value is None


def _fields(item: object, path: Path) -> Iterator[Problem]:
    if isinstance(item, Part):
        for name, value in msgspec.structs.asdict(item).items():
            yield from _fields(value, (*path, name))
    elif isinstance(item, tuple | list):
        limit = MAX_ROWS if item and isinstance(item[0], Part) else MAX_VALUES
        if len(item) > limit:
            yield Problem(path, _("Give at most %(limit)s entries.") % {"limit": limit})
        for index, value in enumerate(item[:limit]):
            yield from _fields(value, (*path, index))
    elif isinstance(item, str):
        if message := _text(item, MAX_NOTES if path == ("notes",) else MAX_TEXT):
            yield Problem(path, message)
    elif isinstance(item, Decimal | int) and (message := _figure(item, path[-1])):
        yield Problem(path, message)


def _text(text: str, limit: int) -> str:
    if len(text) > limit:
        return _("Write at most %(limit)s characters.") % {"limit": limit}
    if _UNPRINTABLE.search(text):
        return _("The text holds a character that cannot be printed.")
    return ""


def _figure(figure: Decimal | int, field: str | int) -> str:
    exact = Decimal(figure)
    if not exact.is_finite():
        return _("Enter a number.")
    in_range = -numbers.MAX_MAGNITUDE <= exact.adjusted() < numbers.MAX_MAGNITUDE
    if not in_range or len(exact.as_tuple().digits) > numbers.MAX_LENGTH:
        return _("The number is too large, too small or too long.")
    if field in _POSITIVE and exact <= 0:
        return _("This must be greater than zero.")
    if field in _NOT_NEGATIVE and exact < 0:
        return _("This cannot be negative.")
    limit = {"purity": 100, "n_avg": MAX_COUNT, "min_determinations": MAX_COUNT}.get(str(field))
    if limit and exact > limit:
        return _("This cannot be above %(limit)s.") % {"limit": limit}
    return ""


def _relations(study: Study) -> Iterator[Problem]:
    for name, text in msgspec.structs.asdict(study.standard).items():
        try:
            if text:
                numbers.read_statement(text)
        except BadInput as error:
            yield Problem(("standard", name), str(error))
    if study.calibration:
        yield from _calibration(study.calibration)
    if study.recovery and study.recovery.low > study.recovery.high:
        yield Problem(("recovery", "low"), _("The lower limit is above the upper limit."))
    if (pair := study.comparison) and pair.paired and len(pair.own) != len(pair.other):
        message = _(
            "Paired results need one by each method for every sample: "
            "there are %(own)s and %(other)s."
        )
        counts = {"own": len(pair.own), "other": len(pair.other)}
        yield Problem(("comparison", "other"), message % counts)
    if study.budget:
        yield from _budget(study.budget, line_of(study))


def _calibration(line: Calibration) -> Iterator[Problem]:
    if len(line.x) != len(line.y):
        message = _("Each level needs its response: there are %(x)s of x and %(y)s of y.")
        yield Problem(("calibration", "y"), message % {"x": len(line.x), "y": len(line.y)})
    elif len(set(map(float, line.x))) == 1:
        yield Problem(("calibration", "x"), _("A line needs at least two different levels."))


def _budget(budget: Budget, line: Line | None) -> Iterator[Problem]:
    filled = {
        index: source
        for index, source in enumerate(budget.sources)
        if not is_pending(source, budget, line)
    }
    found = [
        Problem(("budget", "sources", index, field), message)
        for index, source in filled.items()
        for field, message in (*_source(source), *_source_value(source, budget))
    ]
    yield from found
    if budget.equation and budget.value is not None:
        yield Problem(("budget", "value"), _("Give the result or its equation, not both."))
    elif budget.equation:
        if message := _equation(budget, complete=not found and len(filled) == len(budget.sources)):
            yield Problem(("budget", "equation"), message)
    elif budget.value is None and filled:
        yield Problem(("budget", "value"), _("Give the result or its equation."))
    elif budget.value == 0:
        message = _("Relative uncertainties say nothing about a result of zero. Give its equation.")
        yield Problem(("budget", "value"), message)


def _source(source: Source) -> Iterator[tuple[str, str]]:
    if not source.name.strip():
        yield "name", _("Give the source a name.")
    if len(given := kinds(source)) != 1:
        message = _("Give exactly one of: %(kinds)s.") % {"kinds": ", ".join(given or KINDS)}
        yield (given or ["u"])[-1], message
    if source.expanded is not None and source.k is None:
        yield "k", _("An expanded uncertainty needs its coverage factor k.")


def _source_value(source: Source, budget: Budget) -> Iterator[tuple[str, str]]:
    value, field = value_of(source, budget), "value" if source.purity is None else "purity"
    if value is None:
        yield field, _("Give the value of the quantity that this uncertainty belongs to.")
    elif source.value not in (None, value):
        yield "value", _("A purity is its own value. Leave this empty.")
    elif not budget.equation and not value:
        yield field, _("The uncertainty is divided by this value, so it cannot be zero.")
    elif budget.equation:
        namesakes = (value_of(each, budget) for each in budget.sources if each.name == source.name)
        if next(each for each in namesakes if each is not None) != value:
            yield "name", _("Another source has this name and a different value.")


def _equation(budget: Budget, *, complete: bool) -> str:
    quantities = [
        Quantity(source.name, float(value_of(source, budget) or 0), 0) for source in budget.sources
    ]
    try:
        equation = parse_expression(budget.equation, (each.name for each in quantities))
    except StatementError as error:
        if error.cause == Cause.UNKNOWN_NAME:
            message = _("“%(found)s” at character %(position)s is not the name of a source.")
        else:
            message = _("The equation cannot be read at character %(position)s.")
        return message % {"found": error.found, "position": error.position}
    if not equation.variables:
        return _("The equation uses none of the sources.")
    if not complete:
        return ""
    if (total := propagate(equation, quantities)) is None:
        return _(
            "The equation or its slope is undefined at the sources' values. "
            "Look for a division by zero, or a root or logarithm of zero or less."
        )
    sizes = (total.value, *(part.sensitivity for part in total.contributions))
    if any(size and not 1e-60 < abs(size) < 1e60 for size in sizes):
        return _("The equation gives a number that is too large or too small.")
    return ""
