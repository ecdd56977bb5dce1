"""The laboratories' results, in blocks side by side, with one line of text for each row.

A table cell costs as much to lay out as a whole line does. So figures, which are all equally
wide, are lined up with spaces of that width, and the method ends at a tab stop. Only what is
neither gets a box of its own.
"""

import math
import re
from collections.abc import Sequence
from html import escape
from string import digits

from django.utils.html import conditional_escape, strip_tags
from django.utils.safestring import SafeString, mark_safe

from reports.rdp.tables import FIGURE_SPACE, PUNCTUATION_SPACE, Alignment, Column, table

# Lengths are in ems of the `.listing` rule in rdp.css, and glyph widths are Inter's.
EM_IN_PIXELS = 9.5
PAGE_WIDTH = 69.2
BLOCK_GAP = 1.05
MARK_WIDTH = 0.6
DIGIT = 0.6477
POINT = 0.2756

MOST_BLOCKS = 3
SHORTEST_BLOCK = 4
TALLEST_BLOCK = 42
"""What fits on a page under the charts. A longer list is cut into bands."""
BAND = 10
SINGLE_BAND = 5
"""A block as wide as the page is ruled more often, to lead the eye along its rows."""

_HEADS = {Alignment.TEXT: "num", Alignment.NUMBER: "num", Alignment.SIGNAL: "num flag"}
_FIGURES = re.compile(f"[0-9−<>.,{FIGURE_SPACE}{PUNCTUATION_SPACE}]*")
_POINTS = re.compile(f"[.,{PUNCTUATION_SPACE}]")
_WIDEST = (
    (re.compile(r"[ .,:;/()fijlrtI]"), 0.42),
    (re.compile(r"[0-9a-ln-vx-zà-ùEFLPS-]"), DIGIT),
    (re.compile(r"[A-LN-VX-Z]"), 0.77),
)


def listing(codes: Column, methods: Column, *others: Column, marks: Column) -> SafeString:
    """The columns that have something in them. Rows too wide for one line go in a plain table."""
    if not codes.cells:
        return SafeString()
    shown = [column for column in others if any(column.cells)]
    stop = _stop(codes, methods)
    narrowest = stop + sum(_width(column, 1) for column in shown) + MARK_WIDTH
    fitting = int((PAGE_WIDTH + BLOCK_GAP) / (narrowest + BLOCK_GAP))
    if not fitting:
        return table(codes, methods, *shown, last=marks)
    blocks = min(fitting, MOST_BLOCKS, max(1, len(codes.cells) // SHORTEST_BLOCK))
    spare = (PAGE_WIDTH + BLOCK_GAP) / blocks - BLOCK_GAP - narrowest
    gutter = 1 + min(3, int(spare / DIGIT / (len(shown) + 1)))

    code_width, method_width = _code_width(codes), stop - _code_width(codes)
    if len({code.rstrip(digits) for code in codes.cells}) == 1:
        lead = _padded_codes(codes, code_width) if method_width else list(map(escape, codes.cells))
        tab = "\t"
    else:
        lead = [_box(escape(code), code_width) for code in codes.cells]
        # A tab stop is measured from the end of the box before it.
        stop, tab = method_width, "\t" if method_width else ""
    cells = [
        lead,
        [escape(" ".join(method.split())) + tab for method in methods.cells],
        *(_set(column, _width(column, gutter)) for column in shown),
        [mark and f" {escape(mark)}" for mark in marks.cells],
    ]
    lines = ["".join(row).rstrip(FIGURE_SPACE) for row in zip(*cells, strict=True)]
    head = "".join(
        (
            _box(conditional_escape(codes.heading), code_width),
            _box(conditional_escape(methods.heading), method_width) if method_width else "",
            *(
                _box(conditional_escape(c.heading), _width(c, gutter), _HEADS[c.kind])
                for c in shown
            ),
        )
    )
    body = "".join(f"<tr>{''.join(map(_block, band))}</tr>" for band in bands(lines, blocks))
    tall = " tall" if TALLEST_BLOCK / 2 < len(lines) / blocks <= TALLEST_BLOCK else ""
    return mark_safe(
        f'<table class="listing{tall}" style="tab-size:{round(stop * EM_IN_PIXELS)}px">'
        f"<thead><tr>{f'<th>{head}</th>' * blocks}</tr></thead><tbody>{body}</tbody></table>"
    )


def bands(lines: Sequence[str], blocks: int) -> list[list[Sequence[str]]]:
    """The lines in reading order: down a block, across the band, then on to the next band."""
    if blocks == 1:
        size = SINGLE_BAND
    else:
        size = blocks * (TALLEST_BLOCK if len(lines) <= blocks * TALLEST_BLOCK else BAND)
    cut = []
    for start in range(0, len(lines), size):
        band = lines[start : start + size]
        height = math.ceil(len(band) / blocks)
        cut.append([band[block * height : (block + 1) * height] for block in range(blocks)])
    return cut


def _measure(text: str) -> float:
    """The width of figures exactly, and of other text at the most."""
    if _FIGURES.fullmatch(text):
        return len(text) * DIGIT - len(_POINTS.findall(text)) * (DIGIT - POINT)
    return sum(next((em for kind, em in _WIDEST if kind.match(c)), 1.05) for c in text)


def _heading_width(column: Column) -> float:
    """Of its first word, which must not wrap. Letters are narrower than their bounds on average."""
    return 0.95 * _measure(next(iter(strip_tags(column.heading).split()), ""))


def _width(column: Column, gutter: int) -> float:
    """The widest cell, and as many figure spaces as the heading and the gutter need."""
    if column.kind == Alignment.SIGNAL:
        return (2 + gutter) * DIGIT
    widest = max(map(_measure, set(column.cells)))
    if column.kind == Alignment.TEXT:
        widest = math.ceil(widest / DIGIT) * DIGIT
    elif figures := [cell for cell in column.cells if cell and _FIGURES.fullmatch(cell)]:
        exact = _measure(figures[0])
        widest = exact + math.ceil((widest - exact) / DIGIT - 0.01) * DIGIT
    return (
        widest + (max(0, math.ceil((_heading_width(column) - widest) / DIGIT) - 1) + gutter) * DIGIT
    )


def _code_width(codes: Column) -> float:
    widest = max(_heading_width(codes) - DIGIT / 2, *map(_measure, codes.cells))
    return (math.ceil(widest / DIGIT - 0.01) + 1) * DIGIT


def _stop(codes: Column, methods: Column) -> float:
    """Where the method ends. A tab narrower than a space would run on to the next stop."""
    if not any(methods.cells):
        return _code_width(codes)
    widest = max(_heading_width(methods), *map(_measure, set(methods.cells)))
    return _code_width(codes) + widest + 0.45


def _padded_codes(codes: Column, width: float) -> list[str]:
    """Codes that differ only in their closing digits, made equally wide."""
    longest = max(codes.cells, key=len)
    length = len(longest) + int((width - _measure(longest)) / DIGIT + 0.01)
    return [escape(code.ljust(length, FIGURE_SPACE)) for code in codes.cells]


def _set(column: Column, width: float) -> list[str]:
    def cell(text: str) -> str:
        spaces = (width - _measure(text)) / DIGIT
        if _FIGURES.fullmatch(text):
            if abs(spaces - round(spaces)) < 0.01:
                return FIGURE_SPACE * round(spaces) + escape(text)
            if not text:
                return FIGURE_SPACE * round(spaces - POINT / DIGIT) + PUNCTUATION_SPACE
        if column.kind == Alignment.SIGNAL:
            before = FIGURE_SPACE * (round(width / DIGIT) - 2)
            return before + _box(escape(text), 2 * DIGIT, f"signal {escape(text)}")
        return _box(FIGURE_SPACE + escape(text), width, "num")

    return [cell(text) for text in column.cells]


def _block(lines: Sequence[str]) -> str:
    return "<td>" + "\n".join(lines) + "</td>"


def _box(html: str, width: float, classes: str = "") -> str:
    return f'<span class="box {classes}" style="width:{width:.3f}em">{html}</span>'
