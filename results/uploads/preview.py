"""What the grid would be with a file's rows in it, and what stands in the way.

A parameter that the file answers takes its figures and remarks from the file alone, and keeps
the drop-downs that the file leaves empty. Every other parameter stays as it is.
"""

from collections.abc import Collection
from dataclasses import dataclass

from core import tables
from core.numbers import NumberError, format_value, read_decimal
from results import validation
from results.columns import Column
from results.composition import Total
from results.forms import Grid, field_name
from results.rows import GridParameter, Row, Rows, move_to_remark, tidy
from results.uploads.reading import Source, Upload

CENSORED, IMPLAUSIBLE = "censored", "implausible"


@dataclass(frozen=True)
class Question:
    """An offer to move a limit to the remarks, or a request to confirm an unusual value."""

    name: str
    problem: validation.Problem
    source: Source
    is_accepted: bool

    @property
    def is_move(self) -> bool:
        return self.problem.code == CENSORED


@dataclass(frozen=True)
class Change:
    column: Column
    source: Source | None
    before: str
    after: str
    problem: validation.Problem | None

    @property
    def is_changed(self) -> bool:
        return self.before != self.after

    @property
    def is_faulty(self) -> bool:
        return self.problem is not None and self.problem.code not in (CENSORED, IMPLAUSIBLE)


@dataclass(frozen=True)
class ChangedLine:
    line: GridParameter
    cells: list[Change]


class Preview:
    """`accepted` names the questions to which the laboratory has said yes."""

    def __init__(self, upload: Upload, current: Rows, accepted: Collection[str] = ()) -> None:
        self.file = upload.table.file
        self.warnings = upload.table.warnings
        self.faults = list(upload.table.problems)
        self.questions: list[Question] = []
        self.changes: list[ChangedLine] = []
        self.kept: list[GridParameter] = []  # answered in the grid, and not in the file
        self.grid_problems: list[validation.Problem] = []  # in the lines that are kept
        self.rows = dict(current)
        self._lines = upload.lines
        self._accepted = accepted
        for line in upload.lines:
            before = current.get(line.key, {})
            if sources := upload.cells.get(line.key):
                self._take(line, before, sources)
            elif line.is_answered(before):
                self.kept.append(line)
                self.grid_problems += validation.read_row(line, before).problems
        self.faults.sort(key=lambda fault: fault.row or 0)

    @property
    def may_save(self) -> bool:
        return not self.faults and all(q.is_accepted for q in self.questions if q.is_move)

    @property
    def may_submit(self) -> bool:
        is_settled = all(question.is_accepted for question in self.questions)
        return is_settled and not self.faults and not self.grid_problems

    @property
    def changed(self) -> int:
        return sum(any(cell.is_changed for cell in change.cells) for change in self.changes)

    @property
    def totals(self) -> list[Total]:
        return [total for total in Grid(self._lines, self.rows).totals if total.given]

    def _take(self, line: GridParameter, before: Row, sources: dict[str, Source]) -> None:
        row = self._ask(line, _overlaid(line, before, sources), sources)
        self.rows[line.key] = row
        problems = {p.column.key: p for p in validation.read_row(line, row).problems}
        for key, problem in problems.items():
            if problem.code not in (CENSORED, IMPLAUSIBLE):
                self.faults.append(self._placed(problem, sources, key))
        cells = [
            Change(
                column,
                sources.get(column.key),
                _shown(line, column, before),
                _shown(line, column, row),
                problems.get(column.key),
            )
            for column in line.columns
            if any(column.key in cells for cells in (sources, before, row))
        ]
        self.changes.append(ChangedLine(line, cells))

    def _ask(self, line: GridParameter, row: Row, sources: dict[str, Source]) -> Row:
        """The row with the laboratory's answers applied."""
        # A move goes to the head of the remarks, so the last replicate is moved first.
        asked = []
        for problem in reversed(validation.read_row(line, row).problems):
            if problem.code not in (CENSORED, IMPLAUSIBLE):
                continue
            column = problem.column
            name = f"{problem.code}-{field_name(line, column.key)}"
            asked.append(Question(name, problem, sources[column.key], name in self._accepted))
            if name in self._accepted and problem.code == CENSORED:
                row = move_to_remark(row, column.key)
            elif name in self._accepted:
                row = row | {column.confirmation: row[column.key]}
        self.questions += reversed(asked)
        return row

    def _placed(
        self, problem: validation.Problem, sources: dict[str, Source], key: str
    ) -> tables.Problem:
        if source := sources.get(key):
            return tables.Problem(self.file, problem.message, source.row, source.column)
        row = min(source.row for source in sources.values())
        return tables.Problem(self.file, problem.message, row, problem.column.label)


def _overlaid(line: GridParameter, before: Row, sources: dict[str, Source]) -> Row:
    # A confirmation repeats its value, so one that is kept cannot confirm a different figure.
    lasting = [c.key for c in (line.method, *line.details)] + [c.confirmation for c in line.values]
    row = {key: before[key] for key in lasting if key in before}
    row |= {key: source.text for key, source in sources.items()}
    return tidy([line], {line.key: row}).get(line.key, {})


def _shown(line: GridParameter, column: Column, row: Row) -> str:
    """One spelling for a cell, so that 835,2 is no change from 835.2."""
    text = row.get(column.key, "")
    if column in (*line.values, *line.uncertainty):
        try:
            return format_value(read_decimal(text))
        except NumberError:
            return text
    return column.show(text)
