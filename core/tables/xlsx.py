"""Excel workbooks. The XML is read directly, since formats and errors change what a cell says."""

import posixpath
import re
from datetime import date
from functools import partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from core.tables import cells, limits
from core.tables.archive import pieces
from core.tables.cells import Cell, Grid, Sheet

WORKBOOK = "xl/workbook.xml"

# The formats that a workbook uses by number without spelling them out, as far as they matter.
_BUILT_IN = {
    **dict.fromkeys((1, 3, 37, 38, 41), "0"),
    **dict.fromkeys((2, 4, 39, 40, 43), "0.00"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "dmy"),
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
}
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2})_")


def sheets(archive: ZipFile) -> list[Sheet]:
    """The worksheets in their order, hidden ones last."""
    by_id, by_kind = {}, {}
    for link in pieces(archive, "xl/_rels/workbook.xml.rels", {"Relationship"}):
        path = posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
        by_id[link.get("Id")] = by_kind[link.attrib["Type"].rpartition("/")[2]] = path
    epoch, listed = cells.EPOCH_1900, []
    for element in pieces(archive, WORKBOOK, {"sheet", "workbookPr"}, {"definedName"}):
        if element.tag == "sheet":
            listed.append(element)
            limits.check_sheets(len(listed))
        elif element.get("date1904") in ("1", "true"):
            epoch = cells.EPOCH_1904
    strings = _strings(archive, by_kind["sharedStrings"]) if "sharedStrings" in by_kind else []
    formats = _formats(archive, by_kind["styles"]) if "styles" in by_kind else {}
    book = _Book(archive, strings, formats, epoch)
    return [
        Sheet(sheet.get("name", ""), partial(book.grid, by_id[link_id]))
        for sheet in sorted(listed, key=lambda sheet: sheet.get("state", "visible") != "visible")
        for key, link_id in sheet.items()
        if key.endswith(":id")
    ]


def _strings(archive: ZipFile, part: str) -> list[Cell]:
    strings = []
    for element in pieces(archive, part, {"si"}):
        strings.append(_rich_text(element))
        limits.check_cells(len(strings))
    return strings


def _rich_text(element: Element) -> Cell:
    text = "".join(run.text or "" for run in element.findall("t") or element.findall("r/t"))
    return _text(text)


def _text(text: str) -> Cell:
    return cells.text_cell(_ESCAPE.sub(lambda match: chr(int(match[1], 16) or 32), text))


def _formats(archive: ZipFile, part: str) -> dict[int, str]:
    """The number format of each cell style."""
    codes, section = dict(_BUILT_IN), ""
    formats: dict[int, str] = {}
    sections = {"numFmts", "cellStyleXfs", "cellXfs", "dxfs"}
    for element in pieces(archive, part, {"numFmt", "xf", "font", "cellStyle"}, sections):
        if element.tag in sections:
            section = element.tag
        elif (section, element.tag) == ("numFmts", "numFmt"):
            codes[int(element.attrib["numFmtId"])] = element.get("formatCode", "")
        elif (section, element.tag) == ("cellXfs", "xf"):
            formats[len(formats)] = codes.get(int(element.get("numFmtId", 0)), "")
            limits.check_cells(len(formats))
    return formats


def _column(reference: str) -> int:
    column = 0
    for letter in reference.rstrip("0123456789").upper()[:4]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return column


class _Book:
    def __init__(
        self, archive: ZipFile, strings: list[Cell], formats: dict[int, str], epoch: date
    ) -> None:
        self._archive, self._strings, self._formats, self._epoch = archive, strings, formats, epoch

    def grid(self, part: str) -> Grid:
        number = 0
        for row in pieces(self._archive, part, {"row"}):
            number, column = int(row.get("r", number + 1)), 0
            found: list[Cell] = []
            for element in row.findall("c"):
                column = _column(element.get("r", "")) or column + 1
                if cell := self._cell(element):
                    limits.check_place(number, column)
                    if column <= len(found):
                        raise limits.damaged()
                    found += [*[""] * (column - len(found) - 1), cell]
            if found:
                yield number, found

    def _cell(self, element: Element) -> Cell:
        kind, stored = element.get("t", "n"), element.findtext("v")
        if (inline := element.find("is")) is not None:
            return _rich_text(inline)
        if kind == "e":
            return cells.error_cell(stored or "")
        if not stored:
            is_lost = element.find("f") is not None and (kind != "str" or stored is None)
            return cells.uncalculated_cell() if is_lost else ""
        match kind:
            case "s":
                return self._strings[int(stored)]
            case "b":
                return "TRUE" if stored in ("1", "true") else "FALSE"
            case "d":
                return cells.date_cell(stored)
            case "n":
                code = self._formats.get(int(element.get("s", 0)), "")
                return cells.number_cell(float(stored), code, self._epoch)
        return _text(stored)
