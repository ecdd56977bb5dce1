"""The one writer of CSV, for files that people open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal

_FORMULA = re.compile(r"[\t\r\n]|\s*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+([.,][0-9]+)?([eE][+-]?[0-9]+)?")


def write_csv(header: Iterable[object], rows: Iterable[Iterable[object]]) -> bytes:
    """Comma-separated UTF-8, with the mark by which Excel knows the encoding.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. A negative number
    does not, even if it comes as text. A Decimal keeps its digits, and `None` is an empty cell.
    """
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> str:
    if value is None:
        return ""
    text = format(value, "f") if isinstance(value, Decimal) else str(value)
    is_formula = _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text)
    return f"'{text}" if is_formula else text
