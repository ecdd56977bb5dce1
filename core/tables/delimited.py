"""Text separated by tabs, semicolons or commas."""

import codecs
import csv
import io
from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.tables.table import Problem, Table, TableError

Grid = Iterator[tuple[int, list[str]]]
"""Rows of cells, each with its number in the file. Every file format is read into grids."""

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def grids(data: bytes, table: Table) -> list[Grid]:
    """The text split by each possible separator. The header decides which one is right."""
    text = _decode(data, table)
    return [_split(text, separator, table) for separator in "\t;,"]


def _decode(data: bytes, table: Table) -> str:
    if data.startswith(_SPREADSHEETS):
        cause = _("This is a spreadsheet or an archive. Save the table as CSV.")
        raise TableError([Problem(table.file, cause)])
    encoding = next((name for marks, name in _MARKS if data.startswith(marks)), "utf-8-sig")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        cause = _("The file is not UTF-8 and was read as Windows-1252. Check accents and units.")
        table.warnings.append(Problem(table.file, cause))
    if "\0" in text:
        cause = _("This is not a text file. Save the table as CSV in UTF-8.")
        raise TableError([Problem(table.file, cause)])
    return text.removesuffix("\x1a")


def _split(text: str, separator: str, table: Table) -> Grid:
    # A closing NUL reveals an unclosed quote; `strict` would also refuse a space after a quote.
    lines = io.StringIO(text + "\n\0", newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == ["\0"]:
                return
            if cells and cells[-1].endswith("\0"):
                break
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        pass
    cause = _("A quotation mark is never closed, or a cell is far too long.")
    raise TableError([*table.problems, Problem(table.file, cause, number)])
