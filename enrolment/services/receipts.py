"""A laboratory's receipts. Each is rendered on its first download, and kept as it was then."""

from collections.abc import Mapping

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from accounts.models import Laboratory, User
from core import documents, organiser
from core.errors import Refused
from core.models import Document
from core.pdf import render_pdf
from core.verdicts import require
from enrolment.models import Adhesion, Enrolment
from enrolment.models.participation import YearAdhesion
from enrolment.permissions import can_read_receipts
from enrolment.selectors import adhesion_behind

TITLES = {
    "adhesion": gettext_lazy("Adhesion receipt"),
    "enrolment": gettext_lazy("Enrolment receipt"),
    "cancellation": gettext_lazy("Cancellation receipt"),
}


def adhesion_receipt(*, adhesion: Adhesion | YearAdhesion, actor: User) -> Document:
    require(can_read_receipts(actor, adhesion))
    if isinstance(adhesion, YearAdhesion):
        stem, subject = f"{adhesion.scheme.code}_{adhesion.year}", str(adhesion)
    else:
        stem, subject = adhesion.round.file_stem, str(adhesion.round)
    facts = {"adhesion": adhesion, "subject": subject}
    return documents.store_once(
        adhesion,
        "receipt",
        lambda: _render("adhesion", stem, str(adhesion.pk), adhesion.laboratory, facts),
    )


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
    round_ = enrolment.round
    facts = {"enrolment": enrolment, "round": round_, "adhesion": adhesion_behind(enrolment)}
    return _render(kind, round_.file_stem, enrolment.code, enrolment.laboratory, facts)


def _render(
    kind: str, stem: str, serial: str, laboratory: Laboratory, facts: Mapping[str, object]
) -> Document:
    stem, language = f"{stem}_{kind}", laboratory.language
    content = render_pdf(
        f"enrolment/{kind}_receipt.html",
        {
            "title": TITLES[kind],
            "identifier": f"{stem}_{serial}",
            "laboratory": laboratory,
            **facts,
        },
        organiser=organiser.current(),
        language=language,
    )
    return documents.store(content, filename=f"{stem}.pdf", language=language)
