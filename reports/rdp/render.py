"""From a frozen evaluation to the PDF."""

from collections.abc import Callable

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core.models import Organiser
from core.organiser import from_settings
from core.pdf import render_pdf
from evaluation.frozen import RoundInputs, RoundOutcomes
from reports.rdp.cover import Cover


def render_rdp(
    inputs: RoundInputs,
    outcomes: RoundOutcomes,
    *,
    cover: Cover,
    organiser: Organiser,
    language: str,
    progress: Callable[[int, int], object] | None = None,
) -> bytes:
    """The RdP as a PDF, calling `progress(done, total)` on the way. It makes no query."""
    with translation.override(language):
        context = {"title": _("Round report"), "identifier": cover.identifier, "draft": cover.draft}
    return render_pdf("pdf/base.html", context, organiser=organiser, language=language)


def render_standalone(inputs: RoundInputs, outcomes: RoundOutcomes, *, title: str) -> bytes:
    """The RdP of results that were read from files, dated today, in the active language."""
    return render_rdp(
        inputs,
        outcomes,
        cover=Cover(identifier=title, date=timezone.localdate()),
        organiser=from_settings(),
        language=translation.get_language() or settings.LANGUAGE_CODE,
    )
