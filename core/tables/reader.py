"""From a file's bytes to rows under named columns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path

from django.utils.translation import gettext as _

from core.tables import formats, limits
from core.tables.cells import Cell, CommaLine, Sheet, Special, text_of
from core.tables.headers import DATE_COLUMNS, Columns
from core.tables.spills import IsWhole, Spills
from core.tables.table import Problem, Row, Table, TableError

HEADER_WITHIN = 30
"""A title and notes may stand above the header, which is looked for in this many filled rows."""


@dataclass(frozen=True, slots=True)
class _Header:
    sheet: Sheet
    number: int
    cells: Sequence[Cell]
    names: list[str]


def read_table_file(
    path: Path | str,
    *,
    required: Sequence[str],
    optional: Sequence[str] = (),
    is_whole: IsWhole = lambda _row: None,
) -> Table:
    """`read_table` for a command's file. A script cannot answer a doubt, so it gets a warning."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(limits.MAX_BYTES + 1)
    except OSError as error:
        cause = _("The file cannot be read (%(cause)s).") % {"cause": error.strerror}
        raise TableError([Problem(str(path), cause)]) from error
    return read_table(data, file=str(path), required=required, optional=optional, is_whole=is_whole)


def read_table(
    data: bytes,
    *,
    file: str,
    required: Sequence[str],
    optional: Sequence[str] = (),
    aliases: Mapping[str, Sequence[str]] | None = None,
    dates: Collection[str] = DATE_COLUMNS,
    is_whole: IsWhole = lambda _row: False,
) -> Table:
    """Read the named columns (lower case, with underscores), in any order, case or spacing.

    `aliases` adds headings to those in `headers.ALIASES`. A date cell is refused, except in the
    columns `dates`, where it reads as 2026-12-31. Empty rows are skipped. A fault of the whole
    file raises TableError at once; a fault of one row is noted in the table, for `Table.check`.
    A number split at its comma is such a fault; `is_whole` tells the rows that expect no decimals.
    """
    table = Table(file)
    known = [*required, *optional]
    reader = _Reader(table, required, known, Columns(known, aliases or {}), dates, is_whole)
    try:
        reader.read(formats.sheets(data, table), is_workbook=formats.is_workbook(data))
    except limits.Unreadable as error:
        raise TableError([*table.problems, Problem(file, error.cause, error.row)]) from error
    return table


@dataclass(frozen=True, slots=True)
class _Reader:
    table: Table
    required: Sequence[str]
    known: Sequence[str]
    columns: Columns
    dates: Collection[str]
    is_whole: IsWhole

    def read(self, sheets: list[Sheet], *, is_workbook: bool) -> None:
        headers = self._headers(sheets)
        header = max(headers, key=self._rank)
        complete = [one for one in headers if self._is_complete(one, best=header)]
        if is_workbook and complete:
            header = complete[0]
            for other in complete[1:]:
                cause = _("Only the sheet “%(read)s” was read, and not “%(other)s”.")
                details = {"read": header.sheet.name, "other": other.sheet.name}
                self.table.warnings.append(Problem(self.table.file, cause % details))
        self._check_header(header)
        lines = []
        for number, cells in header.sheet.grid():
            if number <= header.number or self._repeats(header, cells):
                continue
            row = self._row(header, number, cells, is_workbook=is_workbook)
            if row and isinstance(cells, CommaLine):
                lines.append((row, cells))
            elif row:
                self.table.rows.append(row)
        if isinstance(header.cells, CommaLine):
            spills = Spills(header.names, header.cells.width, self.known, self.is_whole)
            self.table.rows += spills.sound_rows(lines)

    def _headers(self, sheets: list[Sheet]) -> list[_Header]:
        """In each sheet, the row that names most of the columns; the earliest of equals."""
        headers: list[_Header] = []
        fault = None
        for sheet in sheets:
            rows = []
            try:
                for number, cells in islice(sheet.grid(), HEADER_WITHIN):
                    names = self.columns.named_by(map(text_of, cells))
                    rows.append(_Header(sheet, number, cells, names))
            except limits.Unreadable as error:
                # A wrong separator can break the quoting. The right one is read again in full.
                if sheet.name and not rows and not headers:
                    raise
                fault = error
            headers += [max(rows, key=self._rank)] if rows else []
        if not headers:
            raise fault or limits.Unreadable(_("The file is empty."))
        return headers

    def _is_complete(self, header: _Header, *, best: _Header) -> bool:
        """It names the required columns or, where none are, most of those that the best names."""
        if self.required:
            return set(self.required) <= set(header.names)
        return 2 * self._rank(header)[1] > self._rank(best)[1]

    def _rank(self, header: _Header) -> tuple[int, int, int]:
        return (
            sum(name in header.names for name in self.required),
            sum(name in header.names for name in self.known),
            -header.number,
        )

    def _check_header(self, header: _Header) -> None:
        row, columns = Row(self.table, header.number, {}), {"columns": ", ".join(self.known)}
        for name in self.known:
            if name in self.required and name not in header.names:
                cause = _("This column is missing. The header must name: %(columns)s.")
                row.reject(name, cause % {"columns": ", ".join(self.required)})
            if header.names.count(name) > 1:
                pairs = zip(header.cells, header.names, strict=True)
                headings = ", ".join(f"“{text_of(cell)}”" for cell, own in pairs if own == name)
                cause = _("This column appears more than once, as %(headings)s. Keep only one.")
                row.reject(name, cause % {"headings": headings})
        self.table.check()
        for name in header.names:
            if name and name not in self.known:
                row.warn(name, _("This column is ignored. Those read are: %(columns)s.") % columns)

    def _repeats(self, header: _Header, cells: Sequence[Cell]) -> bool:
        """Whether this is the header again, where two files were joined."""
        first = text_of(cells[0]).casefold() == text_of(header.cells[0]).casefold()
        return first and self.columns.named_by(map(text_of, cells)) == header.names

    def _row(
        self, header: _Header, number: int, cells: Sequence[Cell], *, is_workbook: bool
    ) -> Row | None:
        pairs = list(zip_longest(header.names, cells, fillvalue=""))
        special = {
            name: cell for name, cell in pairs if isinstance(cell, Special) and name in self.known
        }
        faults = {
            name: cell.fault
            for name, cell in special.items()
            if cell.fault and not (cell.is_date and name in self.dates)
        }
        texts = {name: text_of(cell) for name, cell in pairs}
        numbers = tuple(name for name, cell in special.items() if cell.is_number)
        row = Row(self.table, number, texts, numbers, tuple(faults))
        # A nameless first column is a row index. Text anywhere else has slipped out of its column.
        if any(cell and not name for name, cell in pairs[1:]):
            if not is_workbook:
                cause = _(
                    "This row has more cells than the header has names. Put quotation marks "
                    "around a cell that contains the separator or a decimal comma."
                )
                row.reject(None, cause)
                return None
            row.warn(None, _("A cell that has no heading is ignored."))
        for name, cell in special.items():
            if name in faults:
                self.table.problems.append(Problem(self.table.file, cell.fault, number, name))
            elif cell.caution:
                row.warn(name, cell.caution)
        return row if not is_workbook or any(row[name] for name in self.known) else None
