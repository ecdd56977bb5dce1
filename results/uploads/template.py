"""The workbook that a laboratory fills in. It names neither the laboratory nor its code."""

import io
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_range_abs

from results.columns import Column
from results.rows import GridParameter, Rows
from results.uploads.names import Names
from schemes.models import Round

CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_HEADER_ROW = 3
_LISTS = "Lists"
_WIDEST = 45
_TEXT_FORMAT = 49  # built into every spreadsheet


def template_of(round_: Round, rows: Rows) -> bytes:
    """Empty but for the drop-downs, which start as `rows` has them."""
    names = Names(round_)
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        writer = _Writer(book, names, str(round_))
        writer.head(f"{round_} · {round_.scheme.local.name}")
        for number, line in enumerate(names.lines, start=_HEADER_ROW + 1):
            writer.line(number, line, rows.get(line.key, {}))
    return output.getvalue()


def _columns_of(lines: list[GridParameter]) -> list[Column]:
    """Every column that some line has, with the remarks last."""
    columns = {column.key: column for line in lines for column in line.columns}
    return sorted(columns.values(), key=lambda column: column.key == "remark")


class _Writer:
    """Every cell is written as a string, so that no name can become a formula."""

    def __init__(self, book: Any, names: Names, reference: str) -> None:
        self._names, self._reference = names, reference
        self._columns = _columns_of(names.lines)
        self._sheet = book.add_worksheet(_("Results"))
        self._lists = book.add_worksheet(_LISTS)
        self._lists.hide()
        self._ranges: dict[tuple[str, ...], str] = {}
        self._widths: dict[int, int] = {}
        # As text, a cell keeps its trailing zeros and is never turned into a date.
        cell = {"num_format": _TEXT_FORMAT, "border": 1, "border_color": "#C8CED6"}
        self._title = book.add_format({"bold": True, "font_size": 14})
        self._heading = book.add_format(
            cell | {"bold": True, "bg_color": "#1F3A5F", "font_color": "#FFFFFF"}
        )
        self._fixed = book.add_format(cell | {"bg_color": "#EEF1F5"})
        self._open = book.add_format(cell)

    def head(self, title: str) -> None:
        sheet = self._sheet
        sheet.write_string(0, 0, title, self._title)
        advice = _(
            "Fill in the white cells, with a decimal comma or point. Leave empty what you did "
            "not test. A limit such as “<0.5” goes in the remarks."
        )
        sheet.write_string(1, 0, advice)
        headings = [self._names.labels[key] for key in ("material", "parameter", "unit", "digits")]
        headings += [*(column.label for column in self._columns), _("Round")]
        for index, heading in enumerate(headings):
            self._write(_HEADER_ROW, index, heading, self._heading)
        sheet.freeze_panes(_HEADER_ROW + 1, 2)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.set_landscape()
        sheet.set_paper(9)  # A4
        sheet.fit_to_pages(1, 0)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})

    def line(self, number: int, line: GridParameter, row: dict[str, str]) -> None:
        material, name = str(line.parameter.item), str(line.parameter)
        if self._names.matching(name, material) != [line]:
            material = line.parameter.item.key
        if self._names.matching(name, material) != [line]:
            name = line.key
        fixed = [material, name, line.parameter.unit, line.digits]
        for index, text in enumerate(fixed):
            self._write(number, index, text, self._fixed)
        own = {column.key: column for column in line.columns}
        for index, key in enumerate((c.key for c in self._columns), start=len(fixed)):
            column = own.get(key)
            chosen = column.show(row.get(key, "")) if column and column.options else ""
            self._write(number, index, chosen, self._open if column else self._fixed)
            if column and column.options:
                self._offer(number, index, tuple(option.label for option in column.options))
            elif key == "remark":
                self._widen(index, _WIDEST)
        self._write(number, len(fixed) + len(self._columns), self._reference, self._fixed)

    def _write(self, number: int, index: int, text: str, style: Any) -> None:
        if text:
            self._sheet.write_string(number, index, text, style)
        else:
            self._sheet.write_blank(number, index, None, style)
        self._widen(index, len(text))

    def _widen(self, index: int, length: int) -> None:
        self._widths[index] = max(self._widths.get(index, 12), min(length + 3, _WIDEST))
        self._sheet.set_column(index, index, self._widths[index])

    def _offer(self, number: int, index: int, labels: tuple[str, ...]) -> None:
        """A list kept in the cell's rule could hold neither a comma nor over 255 characters."""
        if labels not in self._ranges:
            place = len(self._ranges)
            for position, label in enumerate(labels):
                self._lists.write_string(position, place, label)
            self._ranges[labels] = f"={_LISTS}!{xl_range_abs(0, place, len(labels) - 1, place)}"
        rule = {"validate": "list", "source": self._ranges[labels]}
        self._sheet.data_validation(number, index, number, index, rule)
        self._widen(index, max(map(len, labels)))
