"""Excel 97-2003 workbooks, through xlrd, which tells each cell's format and errors."""

import io
import struct
from functools import partial

import xlrd

from core.tables import cells, limits
from core.tables.cells import Cell, Grid, Sheet

_RECORD = struct.Struct("<HH")
_SHEET_START = 0x809
_CELL_RECORDS = {0x006, 0x0D6, 0x0FD, 0x201, 0x203, 0x204, 0x205, 0x27E}
_CELL_RUN_RECORDS = {0x0BD, 0x0BE}


def sheets(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    limits.check_sheets(book.nsheets)
    _check_extent(book.mem[book.base : book.base + book.stream_len])
    visible_first = sorted(book.sheets(), key=lambda sheet: sheet.visibility)
    return [Sheet(sheet.name, partial(_grid, book, sheet)) for sheet in visible_first]


def _check_extent(stream: bytes) -> None:
    """Count the cells before xlrd makes room for each row up to its last one."""
    widths: dict[int, int] = {}
    position = count = 0
    while position + 8 <= len(stream):
        kind, length = _RECORD.unpack_from(stream, position)
        if kind == _SHEET_START:
            widths = {}
        elif kind in _CELL_RECORDS or kind in _CELL_RUN_RECORDS:
            row, column = _RECORD.unpack_from(stream, position + 4)
            if kind in _CELL_RUN_RECORDS:
                (column,) = struct.unpack_from("<H", stream, position + 2 + length)
            if (more := column + 1 - widths.get(row, 0)) > 0:
                widths[row] = column + 1
                limits.check_cells(count := count + more)
        position += 4 + length


def _grid(book: xlrd.Book, sheet: xlrd.sheet.Sheet) -> Grid:
    for index in range(sheet.nrows):
        yield index + 1, [_cell(book, cell) for cell in sheet.row(index)]


def _cell(book: xlrd.Book, cell: xlrd.sheet.Cell) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return cells.error_cell(xlrd.error_text_from_code.get(cell.value, ""))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return cells.text_cell(cell.value)
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    code = "dmy" if cell.ctype == xlrd.XL_CELL_DATE else (style and style.format_str) or ""
    epoch = cells.EPOCH_1904 if book.datemode else cells.EPOCH_1900
    return cells.number_cell(cell.value, code, epoch)
