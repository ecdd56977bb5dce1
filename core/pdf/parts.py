"""A long document, typeset in parts that know nothing of each other.

Its templates extend `pdf/base.html`. A part's HTML says neither where it falls in the document
nor whether that is a draft, so it can be typeset at the same time as the others, and used again.
An empty `<a class="page" href="#anchor">` prints the page of an anchor in any part.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from string import digits
from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core.models import Organiser
from core.pdf import render_html
from core.pdf.binding import bind
from core.pdf.renderers import Renderer

Part = tuple[str, Mapping[str, Any]]
"""A template and its context."""


def render_in_parts(
    parts: Sequence[Part],
    *,
    draft: bool,
    organiser: Organiser,
    language: str,
    renderer: Renderer,
    progress: Callable[[int, int], object],
) -> bytes:
    """The first part is the front, which gives the document its title and its chapters."""
    with translation.override(language):
        footer = f"{_('Page')} {{page}} {pgettext('page n of N', 'of')} {{pages}}"
    sheets: list[Part] = [("pdf/sheet.html", {"sample": footer.format(page=digits, pages=0)})]
    if draft:
        sheets.append(("pdf/sheet.html", {}))
    steps = len(parts) + len(sheets) + 1

    def sources() -> Iterator[str]:
        for number, (template, context) in enumerate([*parts, *sheets], 1):
            place = {
                "is_part": True,
                "has_blank_page": number > 1,
                "continues": number < len(parts),
            }
            yield render_html(
                template, {**context, **place}, organiser=organiser, language=language
            )

    pdfs = renderer(sources(), lambda ready: progress(ready, steps))
    front, *rest = pdfs[: len(parts)]
    watermark = pdfs[-1] if draft else None
    pdf = bind(front, rest, sample=pdfs[len(parts)], footer=footer, watermark=watermark)
    progress(steps, steps)
    return pdf
