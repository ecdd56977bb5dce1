"""Long tables in the leanest markup: one node for each cell, and widths known beforehand."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

from django.utils.html import conditional_escape, strip_tags
from django.utils.safestring import SafeString, mark_safe

FIGURE_SPACE = "\u2007"
PUNCTUATION_SPACE = "\u2008"
LINE_LENGTH = 118
"""Roughly how many characters fit across the page."""
ROOMY_LENGTH = 80
"""A table that needs fewer is not stretched any further."""
GUTTER = 4

_FRACTION = re.compile(r"[.,]\d+$")


class Alignment(StrEnum):
    """How a column is set. The values are classes in rdp.css."""

    TEXT = ""
    NUMBER = "num"
    SIGNAL = "signal"


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    cells: Sequence[str]
    kind: Alignment = Alignment.TEXT

    @property
    def width(self) -> int:
        """In characters. Long text gives way to figures, which must not wrap."""
        longest = max(map(len, self.cells))
        if self.kind == Alignment.TEXT:
            longest = min(longest, 28)
        return max(longest, *map(len, strip_tags(self.heading).split()), 4) + GUTTER


def numbers(heading: str, figures: Iterable[str]) -> Column:
    """A column of formatted numbers, padded with spaces to line up on the decimal mark."""
    texts = list(figures)
    tails = [len(match[0]) if (match := _FRACTION.search(text)) else 0 for text in texts]
    blank = PUNCTUATION_SPACE + FIGURE_SPACE * max(tails, default=0)
    cells = [text and text + blank[tail:-1] for text, tail in zip(texts, tails, strict=True)]
    return Column(heading, cells, Alignment.NUMBER)


def table(*columns: Column, last: Column | None = None) -> SafeString:
    """The columns that have something in them, then `last`, which takes up any spare room."""
    shown = [column for column in columns if any(column.cells)]
    if not shown:
        return SafeString()
    sized = list(shown)
    if last:
        shown.append(last)
    needed = sum(column.width for column in shown)
    whole = max(needed, ROOMY_LENGTH) if last else needed
    widths = "".join(f'<col style="width:{100 * c.width / whole:.1f}%">' for c in sized)
    head = "".join(f'<th class="{c.kind}">{conditional_escape(c.heading)}</th>' for c in shown)
    cells = [[_cell(text, column.kind) for text in column.cells] for column in shown]
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    return mark_safe(
        f'<table class="data{" dense" if needed > LINE_LENGTH else ""}">{widths}'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def _cell(text: str, kind: Alignment) -> str:
    shown = conditional_escape(text)
    if not text or kind == Alignment.TEXT:
        return f"<td>{shown}</td>"
    classes = f"{kind} {shown}" if kind == Alignment.SIGNAL else kind
    return f'<td class="{classes}">{shown}</td>'
