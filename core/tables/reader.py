"""From a file's bytes to rows under named columns."""

import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path

from django.utils.translation import gettext as _

from core.tables import delimited
from core.tables.table import Problem, Row, Table, TableError, fold

HEADER_WITHIN = 30
"""A title and notes may stand above the header, which is looked for in this many rows."""


@dataclass(frozen=True, slots=True)
class _Header:
    number: int
    names: list[str]
    grid: int


def read_table_file(
    path: Path | str, *, required: Sequence[str], optional: Sequence[str] = ()
) -> Table:
    """`read_table` for a file on disk."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        cause = _("The file cannot be read (%(cause)s).") % {"cause": error.strerror}
        raise TableError([Problem(str(path), cause)]) from error
    return read_table(data, file=str(path), required=required, optional=optional)


def read_table(
    data: bytes, *, file: str, required: Sequence[str], optional: Sequence[str] = ()
) -> Table:
    """Read the named columns (lower case, with underscores), in any order, case or spacing.

    Empty rows are skipped. A fault of the whole file raises TableError at once; a fault of one
    row is noted in the table, for `Table.check`.
    """
    table = Table(file)
    known = [*required, *optional]
    header = _find_header(delimited.grids(data, Table(file)), required, known)
    if header is None:
        raise TableError([Problem(file, _("The file is empty."))])
    _check_header(table, header, required, known)
    for number, cells in delimited.grids(data, table)[header.grid]:
        cells = [cell.strip() for cell in cells]
        if number > header.number and any(cells):
            _add_row(table, header, number, cells)
    return table


def _column_name(cell: str) -> str:
    return re.sub(r"[ _-]+", "_", fold(cell.replace("\ufeff", "")))


def _find_header(
    grids: Sequence[delimited.Grid], required: Collection[str], known: Collection[str]
) -> _Header | None:
    """The row that names most of the columns; the earliest of equals."""
    candidates = []
    for index, grid in enumerate(grids):
        # A wrong separator can break the quoting. The right one is read again in full.
        with suppress(TableError):
            for number, cells in islice(grid, HEADER_WITHIN):
                if any(names := [_column_name(cell) for cell in cells]):
                    candidates.append(_Header(number, names, index))
    return max(
        candidates,
        key=lambda header: (
            sum(name in header.names for name in required),
            sum(name in header.names for name in known),
            -header.number,
        ),
        default=None,
    )


def _check_header(
    table: Table, header: _Header, required: Sequence[str], known: Sequence[str]
) -> None:
    row, columns = Row(table, header.number, {}), {"columns": ", ".join(known)}
    for name in known:
        if name in required and name not in header.names:
            cause = _("This column is missing. The header must name: %(columns)s.")
            row.reject(name, cause % {"columns": ", ".join(required)})
        if header.names.count(name) > 1:
            row.reject(name, _("This column appears more than once."))
    table.check()
    for name in header.names:
        if name and name not in known:
            row.warn(name, _("This column is ignored. Those read are: %(columns)s.") % columns)


def _add_row(table: Table, header: _Header, number: int, cells: list[str]) -> None:
    pairs = list(zip_longest(header.names, cells, fillvalue=""))
    if all(_column_name(cell) == name for name, cell in pairs):
        return  # the header again, where two files were joined
    row = Row(table, number, dict(pairs))
    # A nameless first column is a row index. Text anywhere else has slipped out of its column.
    if any(cell and not name for name, cell in pairs[1:]):
        cause = _(
            "This row has more cells than the header has names. "
            "Put quotation marks around a cell that contains the separator or a decimal comma."
        )
        row.reject(None, cause)
    else:
        table.rows.append(row)
