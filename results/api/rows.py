"""Rows of results as JSON: a list of objects, each a `parameter` and the grid's cells for it."""

import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers, status

from core.api.errors import ApiError, Detail
from results.rows import GridParameter, Rows
from results.validation import MAX_REMARK, Problem

MAX_ROWS = 2000
MAX_CELL = 5 * MAX_REMARK  # a draft keeps a remark that is too long, for its author to shorten

JsonRow = dict[str, Any]

_CELL = {"type": "string", "nullable": True, "maxLength": MAX_CELL}
_CELLS = {
    "unit": "Optional. If sent, it must be the grid's.",
    "value": "A decimal as text, never a JSON number.",
    "confirmed_value": "Repeats an implausible value to confirm it.",
    "method": "One of the grid's options. Needed where there is a choice.",
    "technique": "One of the grid's options.",
    "uncertainty": "The expanded uncertainty, where the round asks for it.",
    "coverage_factor": "Comes with the uncertainty.",
    "remark": "With no value, a remark such as `<0.5` marks the row as censored.",
}


@extend_schema_field(
    {
        "type": "object",
        "description": "The grid lists each row's other columns, such as `value_2`.",
        "required": ["parameter"],
        "properties": {
            "parameter": {"type": "string", "example": "diesel.density"},
            **{key: {**_CELL, "description": text} for key, text in _CELLS.items()},
        },
        "additionalProperties": _CELL,
        "example": {"parameter": "diesel.density", "value": "835.2", "method": "EN ISO 12185"},
    },
    component_name="ResultRow",
)
class RowField(serializers.DictField):
    """Its cells depend on the round, so `from_json` checks them."""


def to_json(rows: Rows) -> list[JsonRow]:
    return [{"parameter": key, **row} for key, row in rows.items()]


def from_json(lines: Iterable[GridParameter], sent: list[JsonRow]) -> Rows:
    """The rows in the order sent, or an error with everything that the grid has no place for."""
    known = {line.key: line for line in lines}
    rows: Rows = {}
    details = []
    for number, given in enumerate(sent, start=1):
        cells = {column: cell for column, cell in given.items() if cell is not None}
        key = cells.pop("parameter", None)
        if not isinstance(key, str):
            message = _("Name the parameter by its key in the grid.")
            details.append(Detail(message, "parameter", number, code="required"))
        elif key not in known:
            message = _("This round has no parameter “%(key)s”.") % {"key": _quoted(key)}
            details.append(Detail(message, "parameter", number, _quoted(key), "unknown"))
        elif key in rows:
            message = _("This parameter is also in an earlier row. Send it once.")
            details.append(Detail(message, "parameter", number, key, "duplicate"))
        else:
            details += [
                Detail(message, _quoted(column), number, key, code)
                for column, code, message in _faults(known[key], cells)
            ]
            rows[key] = {column: cell for column, cell in cells.items() if column != "unit"}
    if details:
        raise invalid(details)
    return rows


def _faults(line: GridParameter, cells: JsonRow) -> Iterator[tuple[str, str, str]]:
    """The column, code and message of each cell that cannot be kept even in a draft."""
    for column, cell in cells.items():
        if column != "unit" and column not in line.cell_keys:
            message = _("%(parameter)s has no column “%(column)s”.")
            yield column, "unknown", message % {"parameter": line, "column": _quoted(column)}
        elif type(cell) in (int, float):
            message = _("Send this as a string, in quotes. A JSON number does not keep its digits.")
            yield column, "not_a_string", message
        elif not isinstance(cell, str):
            yield column, "not_a_string", _("Send this as a string, in quotes.")
        elif len(cell) > MAX_CELL:
            message = _("A cell holds at most %(most)s characters.")
            yield column, "too_long", message % {"most": MAX_CELL}
        elif column == "unit" and _plain(cell) != _plain(line.parameter.unit):
            message = _("The unit of this row is “%(unit)s”, not “%(sent)s”.")
            units = {"unit": line.parameter.unit, "sent": _quoted(cell)}
            yield column, "wrong_unit", message % units


def _plain(unit: str) -> str:
    """kg/m3 is kg/m³, but mPa is not MPa."""
    return "".join(unicodedata.normalize("NFKC", unit).split())


def _quoted(text: str) -> str:
    """Enough of the caller's text for any real key."""
    return text[:130]


def details_of(problems: Iterable[Problem], rows: Rows) -> list[Detail]:
    """The grid's objections, each with its place in `rows`."""
    numbers = {key: number for number, key in enumerate(rows, start=1)}
    return [
        Detail(_advice(p), p.column.key, numbers[p.line.key], p.line.key, p.code)
        for p in sorted(problems, key=lambda problem: numbers[problem.line.key])
    ]


def _advice(problem: Problem) -> str:
    if problem.code != "implausible":
        return problem.message
    how = _("If it is right, repeat it in “%(field)s”.") % {"field": problem.column.confirmation}
    return f"{problem.message} {how}"


def invalid(details: list[Detail]) -> ApiError:
    message = _("The request has errors.")
    return ApiError(message, code="invalid", status=status.HTTP_400_BAD_REQUEST, details=details)
