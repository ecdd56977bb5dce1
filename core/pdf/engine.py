"""WeasyPrint, which may load the product's own assets and nothing else."""

import gc

from django.contrib.staticfiles import finders
from weasyprint import HTML
from weasyprint.urls import URLFetcher, URLFetcherResponse

ASSETS = "https://assets.invalid/"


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
        return HTML(string=html, base_url=ASSETS, url_fetcher=AssetFetcher()).write_pdf()
    finally:
        gc.enable()
