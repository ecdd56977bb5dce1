"""Text separated by tabs, semicolons or commas."""

import codecs
import csv
import re
from collections.abc import Iterator
from functools import partial

from django.utils.translation import gettext as _

from core.tables import limits
from core.tables.cells import CommaLine, Grid, Sheet, text_cell
from core.tables.limits import Unreadable
from core.tables.table import Problem, Table

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_DECLARED = re.compile(r'"?sep=([^\w"\n])"?[;,\t ]*\n', re.IGNORECASE)
_MARKUP = re.compile(r"\s*<(?:\?xml|!doctype|html|table)", re.IGNORECASE)


def sheets(data: bytes, table: Table) -> list[Sheet]:
    """The text split by each possible separator. The header decides which one is right."""
    text = _decode(data, table).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text or text.startswith("%PDF"):
        raise Unreadable(_("This is not a text file. Save the table as CSV in UTF-8."))
    if _MARKUP.match(text):
        raise limits.damaged()
    limits.check_place(text.rstrip("\n").count("\n") + 1)
    separators = "\t;,"
    if declared := _DECLARED.match(text):
        separators, text = declared[1], text[declared.end() - 1 :]
    return [Sheet("", partial(_split, text, separator)) for separator in separators]


def _encoding(data: bytes) -> str:
    for marks, name in _MARKS:
        if data.startswith(marks):
            return name
    # Without its mark, UTF-16 shows by the zero in every other byte of Latin text.
    start = data[:200]
    for name, zeros in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if zeros.count(0) > len(start) / 3:
            return name
    return "utf-8-sig"


def _decode(data: bytes, table: Table) -> str:
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
        cause = _("The file is not UTF-8 and was read as Windows-1252. Check accents and units.")
        table.warnings.append(Problem(table.file, cause))
    return text.removesuffix("\x1a")


def _split(text: str, separator: str) -> Grid:
    number, start, end = 1, 0, 0

    def lines() -> Iterator[str]:
        nonlocal end
        for match in re.finditer(".*\n|.+", text.rstrip("\n")):
            end = match.end()
            if end - start > limits.MAX_LINE_LENGTH:
                raise csv.Error
            yield match[0]
        # A closing NUL reveals an unclosed quote; `strict` would also refuse a space after one.
        yield "\0"

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if cells == ["\0"] and start == end:
                return
            if cells and cells[-1].endswith("\0"):
                break
            width = len(cells)
            while cells and not cells[-1]:
                cells.pop()
            row = [text_cell(cell) for cell in cells]
            yield number, CommaLine(row, text[start:end], width) if separator == "," else row
            number, start = reader.line_num + 1, end
    except csv.Error:
        pass
    raise Unreadable(_("A quotation mark is never closed, or a cell is far too long."), number)
