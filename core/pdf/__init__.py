"""Documents as PDF, from templates that extend `pdf/base.html`."""

import base64
from collections.abc import Mapping
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from core.models import Organiser


def logo_url(organiser: Organiser) -> str:
    encoded = base64.b64encode(organiser.logo).decode()
    return f"data:image/png;base64,{encoded}" if encoded else ""


def render_pdf(
    template: str, context: Mapping[str, Any], *, organiser: Organiser, language: str
) -> bytes:
    """Render a template that extends `pdf/base.html`."""
    # WeasyPrint is slow to load, and most processes never make a PDF.
    from core.pdf.engine import typeset

    with translation.override(language):
        html = render_to_string(
            template,
            {**context, "organiser": organiser, "logo": logo_url(organiser), "language": language},
        )
    return typeset(html)
