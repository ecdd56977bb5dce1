"""Issuing a round's ISTRU, and who may read it."""

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from accounts.models.people import LaboratoryQuerySet
from core import audit, documents
from core.errors import BadInput, Refused
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require
from enrolment.services.announced import tell
from schemes.instructions import (
    Content,
    filename,
    is_outdated,
    next_revision,
    render_instructions,
)
from schemes.models import Instructions, Round, RoundKind, Stage
from schemes.permissions import can_correct_round, staffs
from schemes.readiness import gaps
from schemes.services.stages import lock_round


def can_download_instructions(user: User, round_: Round) -> Verdict:
    may = staffs(user, round_) or are_offered_instructions(Laboratory.objects.of(user), round_)
    return ALLOWED if may else DENIED


def are_offered_instructions(laboratories: LaboratoryQuerySet, round_: Round) -> bool:
    """Whether any of them is enrolled or a member. A commissioned round's go by e-mail only."""
    if round_.kind == RoundKind.COMMISSIONED:
        return False
    is_enrolled = round_.enrolments.active().filter(laboratory__in=laboratories).exists()
    return is_enrolled or laboratories.members_on(timezone.localdate()).exists()


def can_issue_instructions(user: User, round_: Round) -> Verdict:
    if not (verdict := can_correct_round(user, round_)):
        return verdict
    if round_.stage == Stage.DRAFT:
        return refusal(_("Announce the round before issuing its ISTRU."))
    if missing := gaps(round_):
        return refusal("\n".join(gap.text for gap in missing))
    latest = round_.instructions.first()
    if latest and not is_outdated(latest, round_):
        return refusal(_("The round has not changed since its ISTRU was issued."))
    return ALLOWED


def issue_instructions(*, round_: Round, actor: User, change: str = "") -> Instructions:
    """Issue the ISTRU in every language. A revision says what changed, and goes out by mail.

    The PDFs are rendered before the transaction, so that nobody's results wait for them.
    """
    now = timezone.now()
    round_ = Round.objects.select_related("scheme").get(pk=round_.pk)
    require(can_issue_instructions(actor, round_))
    content, revision = Content.of(round_), next_revision(round_)
    if revision and not change.strip():
        raise BadInput(_("Say what has changed since the last revision."))
    pdfs = {
        language: render_instructions(
            content, revision=revision, language=language, issued_at=now, change=change
        )
        for language, _name in settings.LANGUAGES
    }
    with transaction.atomic():
        round_ = lock_round(round_.pk)
        require(can_issue_instructions(actor, round_))
        if (Content.of(round_).hash, next_revision(round_)) != (content.hash, revision):
            raise Refused(_("The round changed while its ISTRU was being made. Issue it again."))
        issued = round_.instructions.create(
            revision=revision,
            change=change,
            content_hash=content.hash,
            issued_by=actor,
            issued_at=now,
        )
        for language, pdf in pdfs.items():
            name = filename(round_, revision, language)
            issued.documents.add(documents.store(pdf, filename=name, language=language))
        audit.record("instructions.issued", actor=actor, subject=issued, revision=revision)
        if revision:
            for enrolment in round_.enrolments.active().prefetch_related("laboratory__users"):
                tell(enrolment, "enrolment/instructions_revised", enclosing=issued, issued=issued)
    return issued
