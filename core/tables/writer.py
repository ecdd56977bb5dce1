"""The one writer of CSV and XLSX, for files that people open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache

import xlsxwriter

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
SPREADSHEET_FIGURES = 15
"""A spreadsheet's number holds no more significant figures than these."""
WIDEST_COLUMN = 40

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")


def write_csv(
    header: Iterable[object], rows: Iterable[Iterable[object]], *, decimal_mark: str = "."
) -> bytes:
    """UTF-8, with the mark by which Excel knows the encoding.

    Cells are separated by commas, or by semicolons if the decimal mark is the comma.
    Text that a spreadsheet would run as a formula gets a leading apostrophe. A negative number
    does not, even if it comes as text. A Decimal keeps its digits, and `None` is an empty cell.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_mark == "," else ",")
    for row in (header, *rows):
        writer.writerow(_guarded(_text(value, decimal_mark)) for value in row)
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(header: Sequence[object], rows: Iterable[Iterable[object]]) -> bytes:
    """One sheet, under a header that stays in view and filters.

    Text is stored as text whatever it looks like. A Decimal is a number shown with its own
    decimals, or text if it has more figures than a spreadsheet's number can hold.
    """
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        shown_as = cache(lambda pattern: book.add_format({"num_format": pattern}))
        sheet.set_row(0, None, book.add_format({"bold": True, "bottom": 1}))
        widths = [len(str(heading)) + 2 for heading in header]  # with the filter's button
        lines = (header, *rows)
        for y, row in enumerate(lines):
            for x, value in enumerate(row):
                text = _text(value)
                widths[x] = max(widths[x], len(text))
                if _fits_a_number(value):
                    decimals = "0" * len(text.partition(".")[2])
                    sheet.write_number(y, x, value, shown_as(f"0.{decimals}".rstrip(".")))
                elif isinstance(value, date):
                    sheet.write_datetime(y, x, value, shown_as("yyyy-mm-dd"))
                elif text.startswith("<r>") and text.endswith("</r>"):
                    # XlsxWriter would take it for its own markup, and store it unescaped.
                    sheet.write_rich_string(y, x, text[0], text[1], text[2:])
                elif text:
                    sheet.write_string(y, x, text, shown_as("@") if _FORMULA.match(text) else None)
        for x, width in enumerate(widths):
            sheet.set_column(x, x, min(width, WIDEST_COLUMN) + 2)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(lines) - 1, len(header) - 1)
    return output.getvalue()


def _fits_a_number(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, Decimal | int):
        return False
    return len(Decimal(value).as_tuple().digits) <= SPREADSHEET_FIGURES


def _text(value: object, decimal_mark: str = ".") -> str:
    if isinstance(value, Decimal):
        return format(value, "f").replace(".", decimal_mark)
    return "" if value is None else str(value)


def _guarded(text: str) -> str:
    is_formula = _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text
