"""OpenDocument spreadsheets, in which each cell carries its value and the text it shows."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from core.tables import cells, limits
from core.tables.archive import pieces
from core.tables.cells import Cell, Sheet

CONTENT = "content.xml"


def sheets(archive: ZipFile) -> list[Sheet]:
    """All sheets lie in one part, so they are read together and share the limit on cells."""
    found: list[Sheet] = []
    rows: list[tuple[int, Sequence[Cell]]] = []
    number, count = 1, 0
    for element in pieces(archive, CONTENT, {"table-row"}, {"table", "style"}):
        if element.tag == "table":
            rows, number = [], 1
            found.append(Sheet(element.get("table:name", ""), rows.__iter__))
            limits.check_sheets(len(found))
        elif element.tag == "table-row":
            repeats = _repeats(element, "rows")
            if row := _row(element, number):
                limits.check_place(number + repeats - 1)
                limits.check_cells(count := count + repeats * len(row))
                rows += [(number + offset, row) for offset in range(repeats)]
            number += repeats
    return found


def _repeats(element: Element, of: str) -> int:
    return max(1, int(element.get(f"table:number-{of}-repeated", 1)))


def _row(row: Element, number: int) -> list[Cell]:
    found: list[Cell] = []
    column = 0
    for element in row:
        repeats = _repeats(element, "columns")
        if element.tag == "table-cell" and (cell := _cell(element)):
            limits.check_place(number, column + repeats)
            found += [*[""] * (column - len(found)), *[cell] * repeats]
        column += repeats
    return found


def _cell(element: Element) -> Cell:
    shown = "\n".join(map(_text, element.findall("p")))
    if element.get("calcext:value-type") == "error":
        return cells.error_cell(shown)
    match kind := element.get("office:value-type"):
        case "date" | "time":
            return cells.date_cell(element.get("office:date-value", ""))
        case "boolean":
            return element.get("office:boolean-value", "").upper()
        case "float" | "currency" | "percentage":
            if shown.startswith(("#", "Err:")) and shown.strip("#"):
                return cells.error_cell(shown)
            x = float(element.attrib["office:value"])
            return _number(x, shown[:100].strip(), "%" if kind == "percentage" else "")
        case None if "table:formula" in element.attrib and element.find("p") is None:
            return cells.uncalculated_cell()
    return cells.text_cell(shown or element.get("office:string-value", ""))


def _text(element: Element) -> str:
    if element.tag in ("s", "tab", "line-break"):
        return "\n" if element.tag == "line-break" else " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _number(x: float, shown: str, percent: str) -> Cell:
    """The number in whichever format gives the digits shown, whatever the language's marks."""
    bound = f'"{shown[0]}"' if shown.startswith(("<", ">", "≤", "≥")) else ""
    if match := re.search(r"([0-9][0-9.,'\s]*?)(?:[.,]([0-9]+))?(E[+-]?[0-9]+)?[^0-9]*$", shown):
        whole, decimals, exponent = match.groups("")
        start = "0" * len(whole) if whole.isdecimal() else "0"
        code = f"{bound}{start}.{'0' * len(decimals)}" if decimals else bound + start
        cell = cells.number_cell(x, code + ("E+00" if exponent else "") + percent)
        if exponent or _figures(cells.text_of(cell)) == _figures(whole + decimals):
            return cell
    return cells.number_cell(x, f"{bound}General{percent}")


def _figures(text: str) -> str:
    return re.sub("[^0-9]", "", text).lstrip("0")
