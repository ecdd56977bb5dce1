"""From a laboratory's table to rows of the grid. The figures are left for `results.validation`."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from core.tables import Problem, Row, Table, TableError, fold, read_table
from results.rows import Column, Line
from results.uploads.names import Names, same_unit
from schemes.models import Round

_DESCRIPTIVE = {"round", "material", "parameter", "unit", "digits", "replicate"}
_ANSWERS = ("value", "uncertainty", "coverage_factor", "remark")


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
    lines: list[Line]
    cells: dict[str, dict[str, Source]] = field(default_factory=dict)


def read_upload(round_: Round, data: bytes, file: str) -> Upload:
    """Bad rows are noted in the table. A file that cannot be used at all raises `TableError`."""
    names = Names(round_)
    table = read_table(data, file=file, required=(), optional=names.headings)
    if not table.rows:
        table.check()
        raise TableError([Problem(file, _("The table has no rows under its header."))])
    reader = _Reader(names, table)
    reader.check_round(str(round_))
    for row in table.rows:
        reader.add(row)
    if not reader.upload.cells and not table.problems:
        raise TableError([Problem(file, _("The file holds no results or remarks."))])
    return reader.upload


def _headings_in(table: Table, names: Names) -> dict[str, str]:
    """The file's heading for each column that it has."""
    found: dict[str, str] = {}
    faults = []
    for heading in filter(None, table.rows[0].cells):
        if (key := names.column(heading)) is None:
            # The reader's own warning would list every spelling of every heading.
            table.warnings[:] = [w for w in table.warnings if w.column != heading]
            table.warnings.append(Problem(table.file, _("This column is ignored."), None, heading))
        elif found.setdefault(key, heading) != heading:
            cause = _("This column means the same as “%(other)s”. Keep one of them.")
            faults.append(Problem(table.file, cause % {"other": found[key]}, None, heading))
    if not {"parameter", "value"} <= found.keys():
        cause = _("The header must name the columns “Parameter” and “Result”.")
        faults.append(Problem(table.file, cause))
    if faults:
        raise TableError(faults)
    return found


class _Reader:
    def __init__(self, names: Names, table: Table) -> None:
        self.upload = Upload(table, names.lines)
        self._names = names
        self._headings = _headings_in(table, names)
        self._first_rows: dict[tuple[str, str], int] = {}

    def check_round(self, reference: str) -> None:
        heading = self._headings.get("round")
        for row in self.upload.table.rows if heading else []:
            if (given := row[heading or ""]) and fold(given) != fold(reference):
                cause = _(
                    "This file is for the round “%(given)s”, not “%(round)s”. "
                    "Download this round’s template."
                ) % {"given": given[:80], "round": reference}
                raise TableError([Problem(row.table.file, cause, row.number, heading)])

    def add(self, row: Row) -> None:
        texts = {key: row.read(heading, str) or "" for key, heading in self._headings.items()}
        if not any(text for key, text in texts.items() if key.startswith(_ANSWERS)):
            return  # a skipped parameter, or a heading between groups
        line = row.read(
            self._headings["parameter"],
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
                self._keep(row, self._headings[key], line, columns[key], text)
            elif text and key not in _DESCRIPTIVE:
                cause = _("The round does not ask this for %(parameter)s, so the cell is ignored.")
                row.warn(self._headings[key], cause % {"parameter": line})

    def _check_unit(self, row: Row, line: Line, unit: str) -> None:
        if unit and not same_unit(unit, line.parameter.unit):
            cause = _(
                "The unit of %(parameter)s is “%(unit)s”, not “%(given)s”. "
                "Convert the result and correct the unit."
            )
            details = {"parameter": line, "unit": line.parameter.unit or "—", "given": unit[:80]}
            row.reject(self._headings["unit"], cause % details)

    def _replicate(self, row: Row, line: Line, number: str) -> Column | None:
        """Where the row's result goes, in a file that may give each replicate its own row."""
        columns = {str(n): column for n, column in enumerate(line.values, start=1)}
        if (column := columns.get(number.lstrip("0") if number else "1")) is None:
            cause = _("“%(text)s” is not a replicate of this round. Write one of: %(numbers)s.")
            details = {"text": number[:80], "numbers": ", ".join(columns)}
            row.reject(self._headings["replicate"], cause % details)
        return column

    def _is_duplicate(self, row: Row, line: Line, replicate: Column) -> bool:
        first = self._first_rows.setdefault((line.key, replicate.key), row.number)
        if first != row.number:
            cause = _("Row %(row)s already gives %(parameter)s. Keep one of the two rows.")
            row.reject(self._headings["parameter"], cause % {"row": first, "parameter": line})
        return first != row.number

    def _keep(self, row: Row, heading: str, line: Line, column: Column, written: str) -> None:
        source = Source(row.number, heading, written, self._names.option(column, written))
        first = self.upload.cells.setdefault(line.key, {}).setdefault(column.key, source)
        if first.text != source.text:
            cause = _("Row %(row)s gives “%(text)s” for the same parameter. The two must agree.")
            row.reject(heading, cause % {"row": first.row, "text": first.written[:80]})
