"""A laboratory's receipts. Each is rendered on its first download, and kept as it was then."""

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import User
from core import documents, organiser
from core.errors import Refused
from core.models import Document
from core.pdf import render_pdf
from core.verdicts import require
from enrolment.models import Enrolment
from enrolment.permissions import can_read_receipts
from enrolment.selectors import adhesion_behind

TITLES = {
    "enrolment": gettext_lazy("Enrolment receipt"),
    "cancellation": gettext_lazy("Cancellation receipt"),
}


def enrolment_receipt(*, enrolment: Enrolment, actor: User) -> Document:
    require(can_read_receipts(actor, enrolment))
    return documents.store_once(enrolment, "receipt", lambda: _issue("enrolment", enrolment))


def cancellation_receipt(*, enrolment: Enrolment, actor: User) -> Document:
    require(can_read_receipts(actor, enrolment))
    if enrolment.state != Enrolment.State.CANCELLED:
        raise Refused(_("This enrolment has not been cancelled."))
    return documents.store_once(
        enrolment, "cancellation_receipt", lambda: _issue("cancellation", enrolment)
    )


def _issue(kind: str, enrolment: Enrolment) -> Document:
    stem, language = f"{enrolment.round.file_stem}_{kind}", enrolment.laboratory.language
    content = render_pdf(
        f"enrolment/{kind}_receipt.html",
        {
            "title": TITLES[kind],
            "identifier": f"{stem}_{enrolment.code}",
            "enrolment": enrolment,
            "round": enrolment.round,
            "laboratory": enrolment.laboratory,
            "adhesion": adhesion_behind(enrolment),
        },
        organiser=organiser.current(),
        language=language,
    )
    return documents.store(content, filename=f"{stem}.pdf", language=language)
