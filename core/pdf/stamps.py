"""Text and a watermark added to finished pages, with no further layout."""

import io
import re
from collections.abc import Iterator
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DecodedStreamObject, IndirectObject, NameObject

from core.pdf.marks import Mark

FONT, WATERMARK = NameObject("/Stamp"), NameObject("/Watermark")

_GLYPH = re.compile(rb"<(\w{4})> <(\w{4})>")


def add_stream(writer: PdfWriter, content: bytes, entries: Any = ()) -> IndirectObject:
    stream = DecodedStreamObject()
    stream.set_data(content)
    stream.update(entries)
    return writer._add_object(stream)  # pypdf has no public way to add an object


def add_watermark(writer: PdfWriter, sheet: bytes) -> IndirectObject:
    """The sheet's first page, as a drawing that every page can refer to."""
    page: Any = PdfReader(io.BytesIO(sheet)).pages[0]
    entries = {
        NameObject("/Type"): NameObject("/XObject"),
        NameObject("/Subtype"): NameObject("/Form"),
        NameObject("/BBox"): page.mediabox,
        NameObject("/Resources"): page["/Resources"].clone(writer).indirect_reference,
    }
    return add_stream(writer, page.get_contents().get_data(), entries)


class StampFont:
    """The font of a sample sheet, which can set any text made of the sheet's characters."""

    def __init__(self, writer: PdfWriter, sample: bytes) -> None:
        page: Any = PdfReader(io.BytesIO(sample)).pages[0]
        (font,) = (each.get_object() for each in page["/Resources"]["/Font"].values())
        self.font = font.clone(writer).indirect_reference
        characters = font["/ToUnicode"].get_data().partition(b"beginbfchar")[2]
        self._glyphs = {
            chr(int(code, 16)): int(glyph, 16) for glyph, code in _GLYPH.findall(characters)
        }
        self._widths = dict(_widths(font["/DescendantFonts"][0]["/W"]))

    def fill(self, blank: Mark, text: str, *, right: float, foot: float) -> str:
        """The operators that set the text flush right in the blank."""
        glyphs = [self._glyphs[character] for character in text]
        left = right - blank.size * sum(self._widths[glyph] for glyph in glyphs) / 1000
        return (
            f"BT {' '.join(map(str, blank.colour))} rg {FONT} {blank.size} Tf "
            f"{left:.2f} {foot + blank.rise:.2f} Td "
            f"<{''.join(f'{glyph:04x}' for glyph in glyphs)}> Tj ET"
        )


def _widths(runs: list[Any]) -> Iterator[tuple[int, float]]:
    for first, widths in zip(runs[::2], runs[1::2], strict=True):
        yield from enumerate(widths, first)
