"""Typeset parts, bound into one PDF whose page numbers, links and bookmarks run through it."""

import io
from collections.abc import Sequence
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, Fit, NameObject, TextStringObject

from core.pdf.marks import FOOTER, Mark
from core.pdf.stamps import FONT, WATERMARK, StampFont, add_stream, add_watermark


def bind(
    front: bytes, rest: Sequence[bytes], *, sample: bytes, footer: str, watermark: bytes | None
) -> bytes:
    """`footer` holds `{page}` and `{pages}`. `sample` is a PDF with all of its characters.

    Each of the `rest` begins with a blank page, which is dropped, and its bookmarks go under the
    front's last one.
    """
    document = _Document()
    chapter = document.begin(front)
    for part in rest:
        document.append(part, under=chapter)
    document.stamp(sample, footer, watermark)
    output = io.BytesIO()
    document.writer.write(output)
    return output.getvalue()


class _Document:
    def __init__(self) -> None:
        self.writer = PdfWriter()
        self.page_of: dict[str, int] = {}
        self._readers: list[PdfReader] = []  # pypdf tells them apart by id(), so they must live

    def begin(self, front: bytes) -> Any:
        """Returns the last chapter's bookmark."""
        reader = PdfReader(io.BytesIO(front))
        self.writer.pdf_header = reader.pdf_header
        self.writer.add_metadata(dict(reader.metadata or {}))
        self.writer.root_object[NameObject("/Lang")] = reader.root_object["/Lang"]
        return self._add(reader, skip=0, under=None)

    def append(self, part: bytes, *, under: Any) -> None:
        self._add(PdfReader(io.BytesIO(part)), skip=1, under=under)

    def _add(self, reader: PdfReader, *, skip: int, under: Any) -> Any:
        self._readers.append(reader)
        _name_fonts_apart(reader, len(self._readers))
        offset = len(self.writer.pages) - skip
        for page in reader.pages[skip:]:
            self.writer.add_page(page)
        for anchor, place in reader.named_destinations.items():
            index = offset + (reader.get_destination_page_number(place) or 0)
            if anchor not in self.page_of:
                self.page_of[anchor] = index + 1
                target = ArrayObject(
                    [self.writer.pages[index].indirect_reference, *place.dest_array[1:]]
                )
                self.writer.add_named_destination_array(TextStringObject(anchor), target)
        return self._bookmark(reader, reader.outline, offset, under)

    def _bookmark(self, reader: PdfReader, outline: list[Any], offset: int, parent: Any) -> Any:
        last = None
        for entry in outline:
            if isinstance(entry, list):
                self._bookmark(reader, entry, offset, last)
            else:
                index = offset + (reader.get_destination_page_number(entry) or 0)
                fit = Fit.xyz(entry.left, entry.top, 0)
                last = self.writer.add_outline_item(
                    title=entry.title, page_number=index, parent=parent, fit=fit
                )
        return last

    def stamp(self, sample: bytes, footer: str, watermark: bytes | None) -> None:
        font = StampFont(self.writer, sample)
        drawing = add_watermark(self.writer, watermark) if watermark else None
        save_state = add_stream(self.writer, b"q\n")
        pages: list[Any] = list(self.writer.pages)
        for number, page in enumerate(pages, 1):
            text = footer.format(page=number, pages=len(pages))
            operators = ["\nQ", *self._resolve_marks(page, font, text)]
            page["/Resources"]["/Font"][FONT] = font.font
            if drawing:
                page["/Resources"]["/XObject"][WATERMARK] = drawing
                operators.append(f"{WATERMARK} Do")
            stamps = add_stream(self.writer, "\n".join(operators).encode())
            contents = [save_state, page.raw_get("/Contents"), stamps]
            page[NameObject("/Contents")] = ArrayObject(contents)

    def _resolve_marks(self, page: Any, font: StampFont, footer: str) -> list[str]:
        """Point the page's links at their anchors, and return what fills its blanks."""
        operators, links = [], ArrayObject()
        for reference in page.get("/Annots", ()):
            link = reference.get_object()
            mark = Mark.at(link["/A"].get("/URI", "")) if "/A" in link else None
            if mark and mark.size:
                text = footer if mark.anchor == FOOTER else str(self.page_of[mark.anchor])
                _left, top, right, foot = link["/Rect"]
                operators.append(font.fill(mark, text, right=right, foot=min(top, foot)))
            elif mark is None:
                links.append(reference)
            elif mark.anchor != FOOTER:
                del link["/A"]
                link[NameObject("/Dest")] = TextStringObject(mark.anchor)
                links.append(reference)
        page[NameObject("/Annots")] = links
        return operators


def _name_fonts_apart(reader: PdfReader, part: int) -> None:
    """Each part embeds its own subset of a font, and a printer may mix up two of one name."""
    tag = "".join(chr(ord("A") + int(digit)) for digit in f"{part:04}")
    page: Any = reader.pages[0]
    for reference in page["/Resources"]["/Font"].values():
        font = reference.get_object()
        name = NameObject(f"/{tag}{font['/BaseFont'][1 + len(tag) :]}")
        font[NameObject("/BaseFont")] = name
        for descendant in (each.get_object() for each in font.get("/DescendantFonts", ())):
            descendant[NameObject("/BaseFont")] = name
            descendant["/FontDescriptor"][NameObject("/FontName")] = name
