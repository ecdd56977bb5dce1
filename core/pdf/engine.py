"""WeasyPrint, which may load the product's own assets and nothing else."""

import gc
from typing import Any

from django.contrib.staticfiles import finders
from weasyprint import HTML, Document
from weasyprint.urls import URLFetcher, URLFetcherResponse

from core.pdf.marks import Mark

ASSETS = "https://assets.invalid/"
POINTS_PER_PIXEL = 0.75


class AssetFetcher(URLFetcher):
    """Serves `static/` and embedded images. It opens no connection and no other file."""

    def fetch(self, url: str, headers: object = None) -> URLFetcherResponse:
        if url.startswith("data:image/"):
            return super().fetch(url)
        path = finders.find(url.removeprefix(ASSETS)) if url.startswith(ASSETS) else None
        if not path:
            raise ValueError("A document may load only the product's own assets")
        kind = {"Content-Type": "text/css; charset=utf-8"} if url.endswith(".css") else {}
        return URLFetcherResponse(url, open(path, "rb"), kind)  # noqa: PTH123


def typeset(html: str) -> bytes:
    gc.disable()  # layout makes many objects and frees few, so collecting meanwhile is wasted
    try:
        return _typeset(html)
    finally:
        gc.enable()


def _typeset(html: str) -> bytes:
    source = HTML(string=html, base_url=ASSETS, url_fetcher=AssetFetcher())
    document = source.render()
    if "data-part" in source.etree_element.attrib:
        _mark_links_to_other_parts(document)
    return document.write_pdf()


def _mark_links_to_other_parts(document: Document) -> None:
    """WeasyPrint would drop them, since their anchors are not in this document."""
    anchors = {anchor for page in document.pages for anchor in page.anchors}
    for page in document.pages:
        for index, (kind, anchor, area, box) in enumerate(page.links):
            if kind == "internal" and (_is_blank(box) or anchor not in anchors):
                page.links[index] = ("external", _mark(anchor, area[3], box).address, area, box)


def _is_blank(box: Any) -> bool:
    return box.element_tag == "a::after" and box.style["visibility"] == "hidden"


def _mark(anchor: str, foot: float, box: Any) -> Mark:
    if not _is_blank(box):
        return Mark(anchor)
    return Mark(
        anchor,
        size=box.style["font_size"] * POINTS_PER_PIXEL,
        rise=(foot - box.position_y - box.baseline) * POINTS_PER_PIXEL,
        colour=tuple(box.style["color"].to("srgb").coordinates),
    )
