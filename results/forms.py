"""The grid as an HTML form, and the form that extends a deadline."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms import ReasonForm, SearchForm
from core.times import LocalTimeField
from results.columns import Column
from results.composition import Total, totals_of
from results.rows import GridParameter, Rows, tidy
from results.selectors import Standing, Status
from results.validation import Problem, Reading, read_rows


def field_name(line: GridParameter, cell: str) -> str:
    return f"p{line.parameter.pk}-{cell}"


def rows_in(data: Mapping[str, str], lines: list[GridParameter], prefix: str = "") -> Rows:
    """The rows that a browser sent."""
    return tidy(
        lines,
        {
            line.key: {key: data.get(prefix + field_name(line, key), "") for key in line.cell_keys}
            for line in lines
        },
    )


def fields_of(
    rows: Rows, lines: Iterable[GridParameter], prefix: str = ""
) -> list[tuple[str, str]]:
    """Names and values that `rows_in` reads back, for carrying rows in hidden fields."""
    return [
        (prefix + field_name(line, key), text)
        for line in lines
        for key, text in rows.get(line.key, {}).items()
    ]


@dataclass(frozen=True)
class Cell:
    """One control of the grid, with what is in it and what is wrong with that."""

    line: GridParameter
    column: Column
    text: str
    problem: Problem | None
    confirmed: Problem | None

    @property
    def name(self) -> str:
        return field_name(self.line, self.column.key)

    @property
    def confirmation_name(self) -> str:
        return field_name(self.line, self.column.confirmation)

    @property
    def shown(self) -> str:
        return self.column.show(self.text)

    @property
    def chosen(self) -> str | None:
        option = self.column.option(self.text)
        return option.text if option else None

    @property
    def note(self) -> Problem | None:
        return self.problem or self.confirmed


class GridRow:
    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self.line = line = reading.line
        self.parameter = line.parameter
        self.values = self._cells(line.values)
        self.uncertainty = self._cells(line.uncertainty)
        self.details = self._cells(line.details)
        self.method, self.remark = self._cells([line.method, line.remark])

    @property
    def names(self) -> str:
        """What a pasted block may call this row, one name to a line."""
        parameter, item = self.parameter, self.parameter.item
        plain = [name for name in (parameter.name, parameter.name_it, parameter.key) if name]
        qualifiers = [text for text in (item.name, item.name_it, parameter.unit) if text]
        qualified = [f"{name} ({text})" for name in plain for text in qualifiers]
        return "\n".join([*plain, *qualified, parameter.full_key])

    def _cells(self, columns: list[Column]) -> list[Cell]:
        problems = {problem.column.key: problem for problem in self.reading.problems}
        confirmed = {doubt.column.key: doubt for doubt in self.reading.confirmed}
        row = self.reading.row
        return [
            Cell(self.line, c, row.get(c.key, ""), problems.get(c.key), confirmed.get(c.key))
            for c in columns
        ]

    def value(self, replicate: int) -> Decimal | None:
        return next((e.value for e in self.reading.entries if e.replicate == replicate), None)

    @property
    def noted(self) -> list[Cell]:
        cells = [*self.values, *self.uncertainty, self.method, *self.details, self.remark]
        return [cell for cell in cells if cell.note]

    @property
    def is_answered(self) -> bool:
        return self.line.is_answered(self.reading.row)


class Grid:
    """Rows of text, checked and laid out for a template."""

    def __init__(self, lines: list[GridParameter], rows: Rows) -> None:
        self.rows = [GridRow(reading) for reading in read_rows(lines, rows)]
        self.has_details = any(line.details for line in lines)

    @cached_property
    def faulty(self) -> list[Cell]:
        return [cell for row in self.rows for cell in row.noted if cell.problem]

    @cached_property
    def totals(self) -> list[Total]:
        """Each composition's sum, once for every replicate."""
        replicates = max((len(row.values) for row in self.rows), default=0)
        return [
            total
            for n in range(1, replicates + 1)
            for total in totals_of(
                ((row.parameter, row.value(n)) for row in self.rows), replicate=n
            )
        ]

    @property
    def answered(self) -> list[GridRow]:
        return [row for row in self.rows if row.is_answered]

    @property
    def width(self) -> int:
        """The table's columns. Besides the figures it has parameter, method and remarks."""
        figures = max((len(row.values + row.uncertainty) for row in self.rows), default=0)
        return figures + self.has_details + 3


class ExtensionForm(ReasonForm):
    until = LocalTimeField(label=_("New deadline"))
    field_order = ["until", "reason"]


class ProgressFilter(SearchForm):
    status = forms.ChoiceField(
        label=_("Status"), required=False, choices=[("", _("All")), *Status.choices]
    )

    def narrow(self, standings: list[Standing]) -> list[Standing]:
        if not self.is_valid():
            return standings
        code, status = self.cleaned_data["q"].casefold(), self.cleaned_data["status"]
        return [s for s in standings if code in s.code.casefold() and status in ("", s.status)]
