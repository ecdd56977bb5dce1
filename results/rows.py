"""Results as text, which is how the grid, a file and the API all hand them in.

`Rows` maps a parameter's full key to its cells:

    {"diesel.density": {"value": "835,2", "method": "EN ISO 12185", "remark": "…"}}

The other columns are `value_2` and so on for replicates, `technique`, `condition_<id>`,
`uncertainty` and `coverage_factor`. `confirmed_value` repeats an implausible value to confirm it.
"""

from collections.abc import Iterable, Mapping
from functools import cached_property

from django.core.cache.backends.locmem import LocMemCache
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.errors import BadInput
from core.numbers import describe_digits, format_value, is_censored
from results.columns import Column, Columns, printable
from results.models import Result
from schemes.models import Round, RoundParameter, Stage

Row = dict[str, str]
Rows = dict[str, Row]

_recent = LocMemCache(__name__, {"TIMEOUT": 5})


class GridParameter:
    """What the grid asks about one parameter."""

    def __init__(self, parameter: RoundParameter, columns: Columns) -> None:
        self.parameter = parameter
        self.key = parameter.full_key
        self.values = columns.values
        self.uncertainty = columns.uncertainty
        self.method = columns.method(parameter)
        self.technique = columns.technique(parameter)
        self.conditions = columns.conditions(parameter)
        self.remark = columns.remark

    def __str__(self) -> str:
        return f"{self.parameter} ({self.parameter.item})"

    @property
    def reference_method(self) -> str:
        return self.method.options[0].label

    @property
    def digits(self) -> str:
        return describe_digits(self.parameter.digits)

    @cached_property
    def details(self) -> list[Column]:
        """The drop-downs other than the method."""
        return [column for column in (self.technique, *self.conditions) if column.options]

    @cached_property
    def columns(self) -> list[Column]:
        return [*self.values, *self.uncertainty, self.method, *self.details, self.remark]

    @cached_property
    def cell_keys(self) -> list[str]:
        return [column.key for column in self.columns] + [c.confirmation for c in self.values]

    def is_answered(self, row: Row) -> bool:
        """Drop-downs alone say nothing: a laboratory may skip a parameter."""
        return any(c.key in row for c in (*self.values, *self.uncertainty, self.remark))

    def choices_in(self, result: Result) -> Row:
        """The drop-downs as a stored result has them, so far as this line offers the same."""
        chosen = [(self.method, [result.method_id]), (self.technique, [result.technique_id])]
        chosen += [(column, result.conditions) for column in self.conditions]
        return {c.key: o.text for c, ids in chosen for o in c.options if o.pk in ids}


def lines_of(round_: Round) -> list[GridParameter]:
    parameters, items = list(round_.parameters.all()), round_.items.in_bulk()
    for parameter in parameters:
        parameter.item = items[parameter.item_id]
    columns = Columns(round_, parameters)
    return [GridParameter(parameter, columns) for parameter in parameters]


def recent_lines_of(round_: Round) -> list[GridParameter]:
    """`lines_of` as this process read it in the last few seconds, for requests that come in bursts.

    Nothing that gives a result its meaning can change in an open round. A new name, order,
    plausible range or option takes those seconds to count.
    """
    if round_.stage != Stage.OPEN:
        return lines_of(round_)
    key = f"{round_.pk}:{round_.calendar_changed_at.isoformat()}:{get_language()}"
    lines = _recent.get(key)
    if lines is None:
        _recent.set(key, lines := lines_of(round_))
    return lines


def line_of(parameter: RoundParameter) -> GridParameter:
    return GridParameter(parameter, Columns(parameter.round, [parameter]))


def tidy(lines: Iterable[GridParameter], rows: Mapping[str, Mapping[str, str]]) -> Rows:
    """The rows without their empty cells. Text for which the grid has no place is an error."""
    known = {line.key: line for line in lines}
    tidied, problems = {}, []
    for key, row in rows.items():
        cells = {column: text for column in row if (text := printable(row[column]))}
        if key not in known:
            problems.append(_("This round has no parameter “%(key)s”.") % {"key": key})
        elif cells:
            tidied[key] = cells
            problems += [
                _("%(parameter)s has no column “%(column)s”.")
                % {"parameter": known[key], "column": column}
                for column in cells
                if column not in known[key].cell_keys
            ]
    if problems:
        raise BadInput("\n".join(problems))
    return tidied


def rows_of(lines: Iterable[GridParameter], results: Iterable[Result]) -> Rows:
    """Submitted results as text again."""
    known = {line.parameter.pk: line for line in lines}
    rows: Rows = {}
    for result in results:
        line = known[result.parameter_id]
        column = line.values[result.replicate - 1]
        figures = {
            column.key: result.value,
            column.confirmation: result.value,
            "uncertainty": result.uncertainty,
            "coverage_factor": result.coverage_factor,
        }
        row = rows.setdefault(line.key, line.choices_in(result))
        row |= {key: format_value(value) for key, value in figures.items() if value is not None}
        if result.remark:
            row["remark"] = result.remark
    return rows


def move_to_remark(row: Row, column: str) -> Row:
    """Put a "<0.5" at the head of the remarks, where it marks the row as censored."""
    text = row.get(column, "")
    if not is_censored(text):
        return row
    kept = {key: cell for key, cell in row.items() if key != column}
    return kept | {"remark": "; ".join(filter(None, [text, row.get("remark")]))}
