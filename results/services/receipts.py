"""The PDF receipt of a submission."""

from django.utils import translation
from django.utils.translation import gettext as _

from core import documents, organiser
from core.models import Document
from core.pdf import render_pdf
from results.models import Submission
from results.selectors import statement_of


def receipt_of(submission: Submission) -> Document:
    """Rendered when first asked for, in the laboratory's language, and the same ever after."""
    return documents.store_once(submission, "receipt", lambda: _render(submission))


def _render(submission: Submission) -> Document:
    enrolment = submission.enrolment
    language = enrolment.laboratory.language
    identifier = f"{enrolment.round.file_stem}_results_v{submission.number}"
    with translation.override(language):
        context = {
            "title": _("Receipt for results"),
            "identifier": identifier,
            "submission": submission,
            "enrolment": enrolment,
            "statement": statement_of(submission),
        }
    content = render_pdf(
        "results/receipt.html", context, organiser=organiser.current(), language=language
    )
    return documents.store(content, filename=f"{identifier}.pdf", language=language)
