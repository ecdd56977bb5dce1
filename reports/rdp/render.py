"""From a frozen evaluation to the PDF."""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from core.models import Organiser
from core.organiser import from_settings
from core.pdf import render_pdf
from core.pdf.parts import render_in_parts
from core.pdf.renderers import Renderer, in_processes, in_turn
from evaluation.runs.frozen import RoundInputs, RoundOutcomes
from evaluation.scorecard import Scorecard
from reports.rdp.cover import Cover
from reports.rdp.front import front_context, numbered
from reports.rdp.parts import cut
from reports.rdp.sections import Section
from reports.rdp.wording import SYMBOLS, explain_marks

REPORT, PART = "reports/rdp/report.html", "reports/rdp/part.html"


def render_rdp(
    inputs: RoundInputs,
    outcomes: RoundOutcomes,
    *,
    cover: Cover,
    organiser: Organiser,
    language: str,
    progress: Callable[[int, int], object] = lambda _done, _total: None,
    renderer: Renderer = in_turn,
) -> bytes:
    """The RdP as a PDF. The `renderer` sets the parts of a long one; nothing else makes a query."""
    progress(0, 1)
    with translation.override(language):
        context = _context(inputs, outcomes, cover)
    groups = cut(context["sections"])
    if len(groups) == 1:
        whole = {**context, "printed": groups[0]}
        pdf = render_pdf(REPORT, whole, organiser=organiser, language=language)
        progress(1, 1)
        return pdf
    return render_in_parts(
        [(REPORT, context), *((PART, {**context, "printed": group}) for group in groups)],
        draft=cover.draft,
        organiser=organiser,
        language=language,
        renderer=renderer,
        progress=progress,
    )


def render_standalone(inputs: RoundInputs, outcomes: RoundOutcomes, *, title: str) -> bytes:
    """The RdP of results that were read from files, dated today, in the active language."""
    return render_rdp(
        inputs,
        outcomes,
        cover=Cover(identifier=title, date=timezone.localdate()),
        organiser=from_settings(),
        language=translation.get_language() or settings.LANGUAGE_CODE,
        renderer=in_processes,
    )


def _context(inputs: RoundInputs, outcomes: RoundOutcomes, cover: Cover) -> dict[str, Any]:
    comments = cover.local["comments"]
    titles = {
        "design": _("Design, confidentiality and use"),
        "materials": _("Test materials") if cover.materials else "",
        "procedure": _("Statistical procedure"),
        "reading": _("How to read the scores"),
        "comments": _("Comments and recommendations") if comments else "",
        "results": _("Results"),
    }
    chapters = numbered(titles)
    return {
        **results_context(Scorecard(inputs, outcomes), chapter=chapters["results"].number),
        **front_context(cover, _("Round report"), chapters),
        "materials": cover.materials,
    }


def results_context(scorecard: Scorecard, *, chapter: int) -> dict[str, object]:
    """What the summary table and the parameters' sections are printed from."""
    cards, traits = scorecard.parameters, scorecard.settings.traits
    return {
        **SYMBOLS,
        "settings": scorecard.settings,
        "traits": traits,
        "gives_en": scorecard.gives_en,
        "spread": SYMBOLS[traits.spread],
        "sigma_varies": any(card.sigma_varies for card in cards),
        "marks": explain_marks(result for card in cards for result in card.results),
        "engine_version": scorecard.outcomes.engine_version,
        "sections": [Section(card, f"{chapter}.{n}") for n, card in enumerate(cards, 1)],
        "totals": scorecard.totals,
    }
