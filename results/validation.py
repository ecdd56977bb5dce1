"""The rules of the result grid, applied to rows of text. Every problem is found in one pass."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal

from django.utils.translation import gettext as _

from core.errors import BadInput
from core.numbers import NumberError, format_value, read_decimal, read_value
from results.censoring import states_a_limit
from results.columns import Column
from results.models import Result
from results.rows import GridParameter, Row, Rows

MAX_REMARK = 1000
COVERAGE_FACTORS = (1, 20)  # Student's t at 95 % and one degree of freedom is 12.7


@dataclass(frozen=True)
class Problem:
    """`code` is a `NumberError`'s, or implausible, missing, not_offered or too_long."""

    line: GridParameter
    column: Column
    code: str
    message: str

    def __str__(self) -> str:
        return f"{self.line}, {self.column.label}: {self.message}"


class InvalidResults(BadInput):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__("\n".join(str(problem) for problem in problems))
        self.problems = problems


@dataclass(frozen=True)
class Entry:
    """A `Result` that is not stored yet."""

    parameter_id: int
    replicate: int
    value: Decimal | None
    censored: bool
    method_id: int | None
    technique_id: int | None
    conditions: list[int]
    uncertainty: Decimal | None
    coverage_factor: Decimal | None
    remark: str


def same_results(ours: Iterable[Entry | Result], theirs: Iterable[Entry | Result]) -> bool:
    """Whether both say the same, digit for digit: 0.50 is not 0.5."""

    def spelt(results: Iterable[Entry | Result]) -> set[tuple[str, ...]]:
        return {tuple(str(getattr(result, f.name)) for f in fields(Entry)) for result in results}

    return spelt(ours) == spelt(theirs)


@dataclass
class Reading:
    """What one row says. Its entries are complete only if it has no problems."""

    line: GridParameter
    row: Row
    entries: list[Entry] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    confirmed: list[Problem] = field(default_factory=list)  # doubts that the laboratory answered

    @property
    def is_censored(self) -> bool:
        return any(entry.censored for entry in self.entries)

    def object_to(self, column: Column, code: str, message: str) -> None:
        self.problems.append(Problem(self.line, column, code, message))


def read_rows(lines: Iterable[GridParameter], rows: Rows) -> list[Reading]:
    return [read_row(line, rows.get(line.key, {})) for line in lines]


def entries_in(lines: Iterable[GridParameter], rows: Rows) -> list[Entry]:
    """The results that tidy rows hold, or `InvalidResults` with all that is wrong in them."""
    readings = read_rows(lines, rows)
    if problems := [problem for reading in readings for problem in reading.problems]:
        raise InvalidResults(problems)
    return [entry for reading in readings for entry in reading.entries]


def read_row(line: GridParameter, row: Row) -> Reading:
    reading = Reading(line, row)
    if not line.is_answered(row):
        return reading
    values = {
        replicate: _value(reading, column)
        for replicate, column in enumerate(line.values, start=1)
        if column.key in row
    }
    uncertainty, factor = _uncertainty(reading, has_value=bool(values))
    blank = Entry(
        parameter_id=line.parameter.pk,
        replicate=1,
        value=None,
        censored=False,
        method_id=_method(reading, has_value=bool(values)),
        technique_id=_choice(reading, line.technique),
        conditions=sorted(filter(None, (_choice(reading, column) for column in line.conditions))),
        uncertainty=None,
        coverage_factor=None,
        remark=_remark(reading),
    )
    reading.entries = [
        replace(blank, replicate=n, value=x, uncertainty=uncertainty, coverage_factor=factor)
        for n, x in values.items()
    ]
    vacant = [n for n in range(1, len(line.values) + 1) if n not in values]
    if vacant and states_a_limit(blank.remark, line.parameter.unit):
        reading.entries.append(replace(blank, replicate=vacant[0], censored=True))
    elif not values:
        reading.entries.append(blank)
    return reading


def _value(reading: Reading, column: Column) -> Decimal | None:
    parameter = reading.line.parameter
    try:
        value = read_value(
            reading.row[column.key], digits=parameter.digits, compositional=parameter.compositional
        )
    except NumberError as error:
        reading.object_to(column, error.code, str(error))
        return None
    if parameter.plausible_min is not None and value < parameter.plausible_min:
        message = _("%(value)s is unusually low for this parameter. Check the figure and the unit.")
    elif parameter.plausible_max is not None and value > parameter.plausible_max:
        message = _(
            "%(value)s is unusually high for this parameter. Check the figure and the unit."
        )
    else:
        return value
    shown = f"{format_value(value)} {parameter.unit}".strip()
    doubt = Problem(reading.line, column, "implausible", message % {"value": shown})
    is_confirmed = _confirms(reading.row.get(column.confirmation, ""), value)
    (reading.confirmed if is_confirmed else reading.problems).append(doubt)
    return value


def _confirms(text: str, value: Decimal) -> bool:
    try:
        return read_decimal(text) == value
    except NumberError:
        return False


def _uncertainty(reading: Reading, *, has_value: bool) -> tuple[Decimal | None, Decimal | None]:
    """U and k, which come together and only beside a value."""
    given = [column for column in reading.line.uncertainty if column.key in reading.row]
    if not given:
        return None, None
    if not has_value:
        message = _("An uncertainty needs a result. Enter the result, or clear U and k.")
        reading.object_to(given[0], "missing", message)
        return None, None
    u_column, k_column = reading.line.uncertainty
    u = _figure(reading, u_column, _("Give the uncertainty U to which this factor belongs."))
    k = _figure(reading, k_column, _("Give the coverage factor k of the uncertainty, usually 2."))
    if u is not None and (fault := uncertainty_fault(u)):
        reading.object_to(u_column, "out_of_range", fault)
    if k is not None and (fault := coverage_fault(k)):
        reading.object_to(k_column, "out_of_range", fault)
    return u, k


def uncertainty_fault(uncertainty: Decimal) -> str:
    return "" if uncertainty > 0 else _("An uncertainty must be greater than zero.")


def coverage_fault(k: Decimal) -> str:
    low, high = COVERAGE_FACTORS
    message = _("A coverage factor lies between %(low)s and %(high)s. It is usually 2.")
    return "" if low <= k <= high else message % {"low": low, "high": high}


def _figure(reading: Reading, column: Column, if_missing: str) -> Decimal | None:
    if column.key not in reading.row:
        reading.object_to(column, "missing", if_missing)
        return None
    try:
        return read_decimal(reading.row[column.key])
    except NumberError as error:
        reading.object_to(column, error.code, str(error))
        return None


def _method(reading: Reading, *, has_value: bool) -> int | None:
    """The method may decide σ_pt, so it is never assumed where there is a choice."""
    column = reading.line.method
    if column.key in reading.row:
        return _choice(reading, column)
    if len(column.options) == 1:
        return column.options[0].pk
    if has_value:
        reading.object_to(column, "missing", _("Choose the method that you used."))
    return None


def _choice(reading: Reading, column: Column) -> int | None:
    text = reading.row.get(column.key)
    if text is None:
        return None
    if option := column.option(text):
        return option.pk
    message = _("“%(text)s” is not offered here. Choose one of: %(options)s.")
    offered = ", ".join(option.label for option in column.options)
    reading.object_to(column, "not_offered", message % {"text": text[:80], "options": offered})
    return None


def _remark(reading: Reading) -> str:
    remark = reading.row.get("remark", "")
    if len(remark) > MAX_REMARK:
        message = _("The remarks have %(length)s characters. Shorten them to %(most)s.")
        sizes = {"length": len(remark), "most": MAX_REMARK}
        reading.object_to(reading.line.remark, "too_long", message % sizes)
    return remark
