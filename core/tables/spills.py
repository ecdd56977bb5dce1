"""Numbers that a comma-separated file has split at their comma: 835,2 as 835 and then 2.

Two whole numbers side by side prove nothing, so a row is judged by its width, by what the second
column is for, and by what the other rows have in it.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.tables.cells import CommaLine, text_of
from core.tables.headers import FIGURE_COLUMNS, NAMING_COLUMNS, WHOLE_COLUMNS
from core.tables.table import Row

_WHOLE = re.compile(r"([<>≤≥]=? ?)?[-+−]?[0-9]+")
_THOUSANDS = re.compile(r"[-+−]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+")
_REST = re.compile(r"[0-9]{1,6}(?:[eE][-+]?[0-9]+| ?%)?|[0-9]{3}\.[0-9]+")
_LABELS = (*NAMING_COLUMNS, *WHOLE_COLUMNS)

IsWhole = Callable[[Row], bool | None]
"""Whether a row expects no decimals. With None for "not known", a doubt is only a warning."""


@dataclass(frozen=True, slots=True)
class _Pair:
    """Two cells with a bare comma between them, which together would read as one number."""

    index: int
    whole: str
    rest: str

    @property
    def details(self) -> dict[str, str]:
        return {"whole": self.whole[:40], "rest": self.rest[:40]}


@dataclass(frozen=True, slots=True)
class Spills:
    """Judges the rows under a header of `names`, whose line has `width` cells."""

    names: Sequence[str]
    width: int
    known: Collection[str]
    is_whole: IsWhole

    def sound_rows(self, lines: Sequence[tuple[Row, CommaLine]]) -> Iterator[Row]:
        """The rows that may be read. The others are noted as problems, and doubts as warnings."""
        found = [(row, line, list(self._pairs(line))) for row, line in lines]
        # Some programs end every row with a comma, but not the header.
        widths = {line.width for _row, line, pairs in found if not pairs}
        settled = {
            index for _row, line, pairs in found for index in self._before_numbers(line, pairs)
        }
        doubted: set[int] = set()
        for row, line, pairs in found:
            if pairs and line.width > self.width and line.width not in widths:
                self._reject(row, max(pairs, key=self._likelihood))
                continue
            suspects = [
                pair
                for pair in pairs
                if self._is_suspect(pair, line)
                and not (pair.index in settled and self._is_figure(pair.index + 1))
            ]
            unsettled = (p for p in suspects if p.index not in settled or self._is_remark(p))
            if spill := next((p for p in unsettled if self._is_out_of_place(p, row)), None):
                self._reject(row, spill)
                continue
            for pair in suspects:
                if pair.index not in doubted and not self.is_whole(row):
                    doubted.add(pair.index)
                    self._warn(row, pair)
            yield row

    def _pairs(self, line: CommaLine) -> Iterator[_Pair]:
        texts = [text_of(cell) for cell in line]
        for index, (name, whole, rest) in enumerate(
            zip(self.names, texts, texts[1:], strict=False)
        ):
            if (
                name
                and name not in _LABELS
                and rest[:1].isdecimal()
                and (_WHOLE.fullmatch(whole) or _THOUSANDS.fullmatch(whole))
                and f"{whole},{rest}" in line.text
            ):
                yield _Pair(index, whole, rest)

    def _before_numbers(self, line: CommaLine, pairs: list[_Pair]) -> Iterator[int]:
        """The columns after which this row has a number that cannot have spilt from them."""
        split = {pair.index for pair in pairs}
        if line.width <= self.width or not pairs:
            for index, cell in enumerate(line[1:]):
                if index not in split and _REST.fullmatch(text_of(cell)):
                    yield index

    def _is_figure(self, index: int) -> bool:
        name = self.names[index]
        return name in self.known and name.rstrip("_0123456789") in FIGURE_COLUMNS

    def _is_remark(self, pair: _Pair) -> bool:
        return self.names[pair.index + 1] == "remark"

    def _likelihood(self, pair: _Pair) -> tuple[bool, bool]:
        return bool(_REST.fullmatch(pair.rest)), self._is_figure(pair.index)

    def _is_suspect(self, pair: _Pair, line: CommaLine) -> bool:
        match, name = _WHOLE.fullmatch(pair.whole), self.names[pair.index]
        if not match or not _REST.fullmatch(pair.rest):
            return False
        if name in ("k", "coverage_factor") and pair.whole in ("2", "3"):
            return False
        if not pair.rest.strip("0") and len(line) == pair.index + 2:
            return False  # 835,0 is 835 either way, and has pushed nothing along
        return self._is_figure(pair.index) or (bool(match[1]) and name in self.known)

    def _is_out_of_place(self, pair: _Pair, row: Row) -> bool:
        """Whether the second cell is unlike anything that its column is for."""
        name, is_padded = self.names[pair.index + 1], bool(re.match("0[0-9]", pair.rest))
        if self._is_figure(pair.index + 1):
            return is_padded
        if name in _LABELS and name in self.known:
            return False
        if name == "method" and len(pair.rest) > 3 and not is_padded and pair.whole != "0":
            return False  # a standard's bare number, such as 4052
        return self.is_whole(row) is False

    def _reject(self, row: Row, pair: _Pair) -> None:
        cause = _(
            "“%(whole)s” and the next cell look like one number, %(whole)s,%(rest)s, split at its "
            "comma. Write it with a decimal point and no thousands separator. If they are two "
            "cells, put quotation marks around the first."
        )
        name = self.names[pair.index]
        row.reject(name if name in self.known else None, cause % pair.details)

    def _warn(self, row: Row, pair: _Pair) -> None:
        cause = _(
            "“%(whole)s” and “%(rest)s” were read as two cells. If %(whole)s,%(rest)s is one "
            "number, write it with a decimal point, here and in the other rows."
        )
        row.warn(self.names[pair.index], cause % pair.details)
