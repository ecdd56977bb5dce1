"""The report of a collaborative round: the method's precision, and no scores."""

from collections.abc import Callable

from django.utils import translation
from django.utils.translation import gettext as _

from core.models import Organiser
from core.pdf import render_pdf
from evaluation.runs.frozen import RoundInputs, RoundOutcomes
from evaluation.scorecard import Scorecard
from reports.rdp.cover import Cover
from reports.rdp.front import front_context, numbered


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
        context = _context(Scorecard(inputs, outcomes), cover)
    pdf = render_pdf(
        "reports/precision/report.html", context, organiser=organiser, language=language
    )
    if progress:
        progress(1, 1)
    return pdf


def _context(scorecard: Scorecard, cover: Cover) -> dict[str, object]:
    titles = {
        "design": _("Design, confidentiality and use"),
        "materials": _("Test materials"),
        "procedure": _("Statistical procedure"),
        "results": _("Repeatability and reproducibility"),
        "comments": _("Comments and recommendations") if cover.local["comments"] else "",
    }
    return {
        **front_context(cover, _("Collaborative round report"), numbered(titles)),
        "studies": scorecard.studies,
        "laboratories": scorecard.totals["laboratories"],
        "silent": scorecard.totals["silent"],
        "engine_version": scorecard.outcomes.engine_version,
    }
