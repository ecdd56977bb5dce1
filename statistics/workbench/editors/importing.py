"""Pasted cells and uploaded files, as text for the form's boxes, which then judge each value."""

import csv
import io

from django.utils import translation
from django.utils.translation import gettext as _

from core.errors import BadInput
from core.tables import read_table
from core.tables.headers import Columns
from workbench.editors.layout import Box

Texts = dict[str, str]

GAP = "?"


def read_file(data: bytes, file: str, boxes: tuple[Box, ...]) -> tuple[list[Texts], list[str]]:
    """The rows under a header, and the reader's warnings."""
    headings = {box.heading or box.name: box for box in boxes}
    required = [name for name, box in headings.items() if box.required or box.is_list]
    table = read_table(
        data,
        file=file,
        required=required,
        optional=[name for name in headings if name not in required],
        aliases=_aliases(boxes),
        dates=("date", "expires"),
    )
    table.check()
    rows = [{box.name: row[name] for name, box in headings.items()} for row in table.rows]
    if not rows:
        raise BadInput(_("There are no rows under the header."))
    return _gathered(rows, boxes), [str(warning) for warning in table.warnings]


def read_pasted(text: str, boxes: tuple[Box, ...]) -> tuple[list[Texts], list[str]]:
    """Without a header, cells fill the columns in order, and a list takes all that are left."""
    try:
        reader = csv.reader(io.StringIO(text, newline=""), delimiter="\t" if "\t" in text else ";")
        lines = [[cell.strip() for cell in line] for line in reader]
    except csv.Error as error:
        raise BadInput(_("A quotation mark is never closed, or a cell is far too long.")) from error
    if _is_header(next(filter(any, lines), []), boxes):
        return read_file(text.encode(), _("Pasted cells"), boxes)
    rows, last = [], len(boxes) - 1
    for number, cells in enumerate(lines, start=1):
        if any(cells[last + 1 :]) and not boxes[last].is_list:
            message = _("Line %(line)d has more cells than the table's %(columns)d columns.")
            raise BadInput(message % {"line": number, "columns": len(boxes)})
        if any(cells):
            texts = [*(cells + [""] * last)[:last], joined(*cells[last:])]
            rows.append({box.name: cell for box, cell in zip(boxes, texts, strict=True)})
    return _gathered(rows, boxes), []


def joined(*texts: str) -> str:
    return "; ".join(filter(None, texts))


def _aliases(boxes: tuple[Box, ...]) -> dict[str, list[str]]:
    """A column may also be headed as on the page, in either language."""
    aliases = {box.heading or box.name: [box.name] for box in boxes}
    for language in ("en", "it"):
        with translation.override(language):
            for box in boxes:
                aliases[box.heading or box.name].append(str(box.label))
    return aliases


def _is_header(cells: list[str], boxes: tuple[Box, ...]) -> bool:
    aliases = _aliases(boxes)
    return sum(name in aliases for name in Columns(aliases, aliases).named_by(cells)) > 1


def _gathered(rows: list[Texts], boxes: tuple[Box, ...]) -> list[Texts]:
    """Lines that differ only in their lists make one row, as do the determinations of a sample."""
    if not any(box.is_list for box in boxes):
        return rows
    groups: dict[tuple[str, ...], list[Texts]] = {}
    key: tuple[str, ...] = ()
    for row in rows:
        own = tuple(row[box.name] for box in boxes if not box.is_list)
        key = own if any(own) else key  # a sheet often names a sample on its first line only
        groups.setdefault(key, []).append(row)
    lists = [box.name for box in boxes if box.is_list]
    return [
        group[0] | {name: _column(group, name, lists) for name in lists}
        for group in groups.values()
    ]


def _column(rows: list[Texts], name: str, lists: list[str]) -> str:
    """Closing a gap beside another list's value would shift the later pairs, so it is marked."""
    cells = [row[name] for row in rows if any(row[other] for other in lists)]
    while cells and not cells[-1]:
        cells.pop()
    return joined(*(cell or GAP for cell in cells))
