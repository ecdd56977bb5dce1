"""HTML to PDF with WeasyPrint, which may load the product's own assets and nothing else."""

import base64
from collections.abc import Mapping
from typing import Any

from django.contrib.staticfiles import finders
from django.template.loader import render_to_string
from django.utils import translation
from weasyprint import HTML
from weasyprint.urls import URLFetcher, URLFetcherResponse

from core.models import Organiser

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
        return URLFetcherResponse(url, open(path, "rb"), kind)  # noqa: PTH123, SIM115


def logo_url(organiser: Organiser) -> str:
    encoded = base64.b64encode(organiser.logo).decode()
    return f"data:image/png;base64,{encoded}" if encoded else ""


def render_pdf(
    template: str, context: Mapping[str, Any], *, organiser: Organiser, language: str
) -> bytes:
    """Render a template that extends `pdf/base.html`."""
    with translation.override(language):
        html = render_to_string(
            template,
            {**context, "organiser": organiser, "logo": logo_url(organiser), "language": language},
        )
    return HTML(string=html, base_url=ASSETS, url_fetcher=AssetFetcher()).write_pdf()
