"""Zipped XML, which XLSX and ODS both are, read piece by piece in little memory."""

import io
import zipfile
from collections.abc import Collection, Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from django.utils.translation import gettext as _

from core.tables import limits

_CHUNK = 2**14
_MAX_PIECE_BYTES = limits.MB
_MAX_DEPTH = 64
_MAX_PARTS = 5_000


def open_archive(data: bytes) -> zipfile.ZipFile:
    """zipfile never unpacks more than a part declares, so the declared sizes can be trusted."""
    if data.count(b"PK\x01\x02") > _MAX_PARTS:
        raise limits.damaged()
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = archive.infolist()
    if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
        raise limits.damaged()
    if sum(part.file_size for part in parts) > limits.MAX_UNPACKED_BYTES:
        cause = _("The spreadsheet is larger than %(most)s MB when unpacked.")
        raise limits.Unreadable(cause % {"most": limits.MAX_UNPACKED_BYTES // limits.MB})
    return archive


def pieces(
    archive: zipfile.ZipFile, part: str, whole: Collection[str], openings: Collection[str] = ()
) -> Iterator[Element]:
    """The elements named in `whole`, and the bare start tags of `openings`, without prefixes."""
    collector = _Collector(whole, openings)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = collector.start
    parser.EndElementHandler = collector.end
    parser.CharacterDataHandler = collector.data
    parser.StartDoctypeDeclHandler = _refuse_doctype
    pending = 0
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            parser.Parse(chunk)
            pending = 0 if collector.found else pending + len(chunk)
            if pending > _MAX_PIECE_BYTES:
                raise limits.Unreadable(_("A row or a cell of the spreadsheet is far too long."))
            yield from collector.found
            collector.found.clear()
        parser.Parse(b"", True)
        yield from collector.found


def _refuse_doctype(*_declaration: object) -> None:
    """No spreadsheet has one, and its entities could expand without end."""
    raise limits.damaged()


class _Collector:
    def __init__(self, whole: Collection[str], openings: Collection[str]) -> None:
        self.found: list[Element] = []
        self._whole, self._openings = whole, openings
        self._builder: TreeBuilder | None = None
        self._depth = self._piece_depth = 0

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise limits.damaged()
        if self._builder is None and tag in self._whole:
            self._builder, self._piece_depth = TreeBuilder(), self._depth
        if self._builder is not None:
            self._builder.start(tag, attributes)
        elif tag in self._openings:
            self.found.append(Element(tag, attributes))

    def end(self, name: str) -> None:
        if self._builder is not None:
            element = self._builder.end(name.rpartition(":")[2])
            if self._depth == self._piece_depth:
                self.found.append(element)
                self._builder = None
        self._depth -= 1

    def data(self, text: str) -> None:
        if self._builder is not None:
            self._builder.data(text)
