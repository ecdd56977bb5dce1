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
    return typeset(render_html(template, context, organiser=organiser, language=language))


def render_html(
    template: str, context: Mapping[str, Any], *, organiser: Organiser, language: str
) -> str:
    with translation.override(language):
        return render_to_string(
            template,
            {**context, "organiser": organiser, "logo": logo_url(organiser), "language": language},
        )


def typeset(html: str) -> bytes:
    # WeasyPrint is slow to load, and most processes never make a PDF.
    from core.pdf import engine

    return engine.typeset(html)
