"""The report of a collaborative round: the method's precision, and no scores."""

from collections.abc import Callable

from django.utils import translation
from django.utils.translation import gettext as _

from core.models import Organiser
from core.pdf import render_pdf
from evaluation.frozen import RoundInputs, RoundOutcomes
from evaluation.precision import studies
from reports.rdp.cover import Cover
from reports.rdp.render import Chapter, _text


def render_precision(
    inputs: RoundInputs,
    outcomes: RoundOutcomes,
    *,
    cover: Cover,
    organiser: Organiser,
    language: str,
    progress: Callable[[int, int], object] | None = None,
) -> bytes:
    """Like `render_rdp`, for a collaborative round."""
    with translation.override(language):
        context = _context(inputs, outcomes, cover)
    pdf = render_pdf(
        "reports/precision/report.html", context, organiser=organiser, language=language
    )
    if progress:
        progress(1, 1)
    return pdf


def _context(inputs: RoundInputs, outcomes: RoundOutcomes, cover: Cover) -> dict[str, object]:
    comments = _text(cover, "comments")
    titles = {
        "design": _("Design, confidentiality and use"),
        "materials": _("Test materials"),
        "procedure": _("Statistical procedure"),
        "results": _("Repeatability and reproducibility"),
    }
    if comments:
        titles["comments"] = _("Comments and recommendations")
    return {
        "title": _("Collaborative round report"),
        "identifier": cover.identifier,
        "draft": cover.draft,
        "cover": cover,
        "scheme_name": _text(cover, "scheme_name"),
        "subcontracting": _text(cover, "subcontracting"),
        "comments": comments,
        "chapters": {key: Chapter(key, n, titles[key]) for n, key in enumerate(titles, 1)},
        "studies": studies(inputs, outcomes),
        "laboratories": len({r.lab for p in inputs.parameters for r in p.results}),
        "silent": len(inputs.silent_labs),
        "engine_version": outcomes.engine_version,
    }
