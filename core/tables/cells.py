"""What a cell says, whichever format it came in."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from django.utils.translation import gettext as _

from core.tables import limits


@dataclass(frozen=True, slots=True)
class Special:
    """A cell that is more than its text. A `fault` refuses it, and a `caution` is a warning."""

    text: str
    is_number: bool = False
    is_date: bool = False
    fault: str = ""
    caution: str = ""


Cell = str | Special
Grid = Iterator[tuple[int, Sequence[Cell]]]
"""Rows of cells, each with its number in the file. Every file format is read into grids."""


class CommaLine(list[Cell]):
    """A row of a comma-separated file, with its `text` and its `width` in cells, empty or not."""

    __slots__ = ("text", "width")

    def __init__(self, cells: Sequence[Cell], text: str, width: int) -> None:
        super().__init__(cells)
        self.text, self.width = text, width


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    grid: Callable[[], Grid]


EPOCH_1900, EPOCH_1904 = date(1899, 12, 30), date(1904, 1, 1)

_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)
_INVISIBLE = re.compile("[\u200b-\u200f\u2060\ufeff]")
_ERROR = re.compile(
    r"#(?:DIV/0!|N/[AD]|NUM!|NULLO?!|N[AO]ME\?|R[EI]F!|VAL(?:UE|ORE)!|SPILL!|CALC!|###+)|Err:\d{3}"
)
_KEPT_AS_TEXT = re.compile(r"""="([^"]*)"|'([=+\-@].*|[0-9.,]+)""")
_NOISY = re.compile(r"-?(?=[0-9.,]{16,25}$)[0-9]+[.,][0-9]*(?:0{7}|9{7})[0-9]{1,4}")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]')
_PATTERN = re.compile(r"[#,?]*(0*)(?:\.(0*)([#?]*))?(e[+-][0#]+)?")


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.text


def text_cell(text: str) -> Cell:
    """Text, trimmed and composed, and rid of what spreadsheets and programs wrap it in."""
    if len(text) > limits.MAX_CELL_LENGTH:
        return Special("…", fault=limits.too_long())
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = text.replace("\0", " ").strip()  # PostgreSQL cannot store a NUL
    if match := _KEPT_AS_TEXT.fullmatch(text):
        return (match[1] or match[2] or "").strip()
    if _ERROR.fullmatch(text):
        return error_cell(text)
    if _NOISY.fullmatch(text):
        return Special(f"{_without_noise(float(text.replace(',', '.'))):f}", is_number=True)
    return text


def error_cell(text: str) -> Special:
    cause = _("The spreadsheet shows the error %(error)s here. Mend the formula or type the value.")
    text = text[:20] or "#N/A"
    return Special(text, fault=cause % {"error": text})


def uncalculated_cell() -> Special:
    cause = _("This formula has no stored result. Open the file in a spreadsheet and save it.")
    return Special("=", fault=cause)


def date_cell(text: str) -> Special:
    cause = _(
        "The spreadsheet has turned this cell into a date or a time. "
        "Format it as text or as a number, and type it again."
    )
    return Special(text[:10] or "?", is_date=True, fault=cause)


def number_cell(x: float, code: str, epoch: date = EPOCH_1900) -> Cell:
    """A stored number, with the digits that its format `code` (such as 0.00) displays."""
    if not math.isfinite(x):
        return error_cell("#NUM!")
    shape = _shape(code, x < 0)
    if shape.is_date:
        return date_cell(str(epoch + timedelta(days=int(x))) if 1 <= x < 10**6 else "")
    stored = _without_noise(x).scaleb(2 if shape.suffix else 0)
    shown = shape.round(stored)
    text = shape.prefix + f"{shown:f}".zfill(shape.width) + shape.suffix
    if shown == stored:
        return Special(text, is_number=True)
    details = {"stored": f"{stored:f}{shape.suffix}", "shown": text}
    if not shown:
        cause = _("The cell holds %(stored)s but shows %(shown)s. Show more decimals.")
        return Special(details["stored"], fault=cause % details)
    cause = _("The cell holds %(stored)s and was read as it is shown, %(shown)s.")
    return Special(text, is_number=True, caution=cause % details)


def _without_noise(x: float) -> Decimal:
    """Spreadsheets keep 15 figures, and a subtraction can spoil the last three of those."""
    short = Decimal(f"{x:.12g}").normalize()
    if x % 1 and len(short.as_tuple().digits) <= 10:
        return short
    return Decimal(f"{x or 0:.15g}").normalize()


@dataclass(frozen=True, slots=True)
class _Shape:
    """What a number format does to a figure. With no `decimals`, all digits are shown."""

    is_date: bool = False
    prefix: str = ""
    suffix: str = ""
    width: int = 0
    decimals: range | None = None
    scientific: bool = False

    def round(self, value: Decimal) -> Decimal:
        if self.decimals is None:
            return value
        scale = value.adjusted() if self.scientific else 0
        steps = (Decimal(1).scaleb(scale - count) for count in self.decimals)
        forms = [value.quantize(step, context=_EXACT) for step in steps]
        return next(form for form in forms if form == forms[-1])


@lru_cache(maxsize=256)
def _shape(code: str, negative: bool) -> _Shape:
    code = code[:255].lower()
    sections = _LITERAL.sub("", code).split(";")
    section = sections[1] if negative and len(sections) > 1 else sections[0]
    if re.search("[dmyhs]", section.replace("standard", "")):
        return _Shape(is_date=True)
    # A format can put "<" before a figure, which then is a bound and not a result.
    bound = re.match(r'["\\ ]*([<>≤≥])', code)
    prefix, suffix = bound[1] if bound else "", "%" if "%" in section else ""
    match = _PATTERN.fullmatch(pattern := section.strip(" %()+-"))
    if not match or not re.search("[0#]$", pattern) or re.search(r"\[[<>=]", code):
        return _Shape(prefix=prefix, suffix=suffix)
    whole, fixed, optional, exponent = match.groups("")
    decimals = range(len(fixed), len(fixed + optional) + 1)
    return _Shape(False, prefix, suffix, len(whole), decimals, bool(exponent))
