"""From a laboratory's table to rows of the grid. The figures are left for `results.validation`."""

from dataclasses import dataclass, field, replace
from functools import partial

from django.utils.translation import gettext as _

from core.numbers import NumberError, read_decimal, read_value
from core.tables import Problem, Row, Table, TableError, fold, read_table, same_unit
from results.columns import Column
from results.rows import GridParameter
from results.uploads.names import Names
from schemes.models import Round

_DESCRIPTIVE = {"round", "material", "parameter", "unit", "digits", "replicate"}
_ANSWERS = ("value", "uncertainty", "coverage_factor", "remark")
_REQUIRED = ("parameter", "value")


@dataclass(frozen=True)
class Source:
    """One cell of the file, and its text as the grid would have it."""

    row: int
    column: str
    written: str
    text: str


@dataclass
class Upload:
    """What a file says about the parameters that it answers, by the keys of line and column."""

    table: Table
    lines: list[GridParameter]
    cells: dict[str, dict[str, Source]] = field(default_factory=dict)


def read_upload(round_: Round, data: bytes, file: str) -> Upload:
    """Bad rows are noted in the table. A file that cannot be used at all raises `TableError`."""
    names = Names(round_)
    optional = [key for key in names.aliases if key not in _REQUIRED]
    table = read_table(
        data,
        file=file,
        required=_REQUIRED,
        optional=optional,
        aliases=names.aliases,
        is_whole=partial(_is_whole, names),
    )
    if not table.rows:
        table.problems = [_labelled(problem, names) for problem in table.problems]
        table.check()
        raise TableError([Problem(file, _("The table has no rows under its header."))])
    reader = _Reader(names, table)
    reader.check_round(str(round_))
    for row in table.rows:
        reader.add(row)
    if not reader.upload.cells and not table.problems:
        raise TableError([Problem(file, _("The file holds no results or remarks."))])
    table.problems = [_labelled(problem, names) for problem in table.problems]
    table.warnings = [_labelled(warning, names) for warning in table.warnings]
    return reader.upload


def _is_whole(names: Names, row: Row) -> bool:
    lines = names.matching(row["parameter"], row["material"])
    return bool(lines) and all(line.parameter.decimals == 0 for line in lines)


def _labelled(problem: Problem, names: Names) -> Problem:
    """With the column as the grid calls it. The reader would list the keys of all the others."""
    if problem.column is None:
        return problem
    if problem.column in names.labels:
        return replace(problem, column=names.labels[problem.column])
    return replace(problem, cause=_("This column is ignored."))


def _unmistakable(stored: str, line: GridParameter) -> str:
    """A spreadsheet's own number has no thousands mark, so 6.550 is respelt as 6.55."""
    try:
        read_value(str(stored), digits=line.parameter.digits, compositional=False)
    except NumberError as error:
        if error.code == "ambiguous":
            return f"{read_decimal(stored).normalize():f}"
    return stored


class _Reader:
    def __init__(self, names: Names, table: Table) -> None:
        self.upload = Upload(table, names.lines)
        self._names = names
        self._first_rows: dict[tuple[str, str], int] = {}

    def check_round(self, reference: str) -> None:
        for row in self.upload.table.rows:
            if (given := row["round"]) and fold(given) != fold(reference):
                cause = _(
                    "This file is for the round “%(given)s”, not “%(round)s”. "
                    "Download this round’s template."
                ) % {"given": given[:80], "round": reference}
                raise TableError([Problem(row.table.file, cause, row.number, _("Round"))])

    def add(self, row: Row) -> None:
        texts = {key: row[key] for key in self._names.labels if key not in row.refused}
        if not any(text for key, text in texts.items() if key.startswith(_ANSWERS)):
            return  # a skipped parameter, or a heading between groups
        line = row.read(
            "parameter",
            lambda name: self._names.line(name, texts.get("material", "")),
            required=True,
        )
        if line is None:
            return
        self._check_unit(row, line, texts.get("unit", ""))
        replicate = self._replicate(row, line, texts.get("replicate", ""))
        if replicate is None or self._is_duplicate(row, line, replicate):
            return
        columns = {column.key: column for column in line.columns} | {"value": replicate}
        for key, text in texts.items():
            if text and key in columns:
                self._keep(row, key, line, columns[key], text)
            elif text and key not in _DESCRIPTIVE:
                cause = _("The round does not ask this for %(parameter)s, so the cell is ignored.")
                row.warn(key, cause % {"parameter": line})

    def _check_unit(self, row: Row, line: GridParameter, unit: str) -> None:
        if unit and not same_unit(unit, line.parameter.unit):
            cause = _(
                "The unit of %(parameter)s is “%(unit)s”, not “%(given)s”. "
                "Convert the result and correct the unit."
            )
            details = {"parameter": line, "unit": line.parameter.unit or "—", "given": unit[:80]}
            row.reject("unit", cause % details)

    def _replicate(self, row: Row, line: GridParameter, number: str) -> Column | None:
        """Where the row's result goes, in a file that may give each replicate its own row."""
        columns = {str(n): column for n, column in enumerate(line.values, start=1)}
        if (column := columns.get(number.lstrip("0") if number else "1")) is None:
            cause = _("“%(text)s” is not a replicate of this round. Write one of: %(numbers)s.")
            details = {"text": number[:80], "numbers": ", ".join(columns)}
            row.reject("replicate", cause % details)
        return column

    def _is_duplicate(self, row: Row, line: GridParameter, replicate: Column) -> bool:
        first = self._first_rows.setdefault((line.key, replicate.key), row.number)
        if first != row.number:
            cause = _("Row %(row)s already gives %(parameter)s. Keep one of the two rows.")
            row.reject("parameter", cause % {"row": first, "parameter": line})
        return first != row.number

    def _keep(self, row: Row, key: str, line: GridParameter, column: Column, written: str) -> None:
        is_number = key in row.numbers and column in line.values
        text = _unmistakable(written, line) if is_number else self._names.option(column, written)
        source = Source(row.number, self._names.labels[key], written, text)
        first = self.upload.cells.setdefault(line.key, {}).setdefault(column.key, source)
        if first.text != source.text:
            cause = _("Row %(row)s gives “%(text)s” for the same parameter. The two must agree.")
            row.reject(key, cause % {"row": first.row, "text": first.written[:80]})
