"""Drafting and issuing a round's RdP. The rendering between these steps is in `tasks`."""

from collections.abc import Mapping
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, User
from core import audit, documents, jobs, outbox
from core.errors import Refused
from core.models import Document, Job
from core.verdicts import require
from evaluation.models import Evaluation
from evaluation.services.publication import publish_evaluation
from reports.models import Report
from reports.permissions import can_draft, can_publish
from schemes.models import Round, RoundKind
from schemes.permissions import coordinates
from schemes.services.stages import lock_round

DRAFT = "reports.draft"
ISSUE = "reports.issue"


@transaction.atomic
def request_draft(
    *, round_: Round, actor: User, comments: str = "", comments_it: str = "", language: str = ""
) -> Report:
    """Queue a draft of the latest evaluation, by default in the actor's language.

    It replaces any earlier draft, and so also serves to retry one that failed.
    """
    round_ = lock_round(round_.pk)
    report, evaluation = Report.objects.rdp_of(round_), Evaluation.objects.latest_of(round_)
    require(can_draft(actor, round_, report, evaluation))
    report, _created = Report.objects.update_or_create(
        round=round_,
        number=0,
        defaults={
            "evaluation": evaluation,
            "state": Report.State.DRAFTING,
            "comments": comments,
            "comments_it": comments_it,
            "draft": None,
            "authorised_by": None,
            "job": jobs.queue(DRAFT, language=language or actor.language or settings.LANGUAGE_CODE),
        },
    )
    audit.record("report.draft_requested", actor=actor, subject=report)
    return report


@transaction.atomic
def store_draft(*, report: Report, content: bytes, language: str) -> None:
    if _is_still_owed(report):
        filename = report.filename(language, draft=True)
        report.draft = documents.store(content, filename=filename, language=language)
        report.state = Report.State.DRAFT
        report.save(update_fields=["draft", "state"])
        audit.record("report.drafted", actor=None, subject=report)


@transaction.atomic
def publish(*, report: Report, actor: User, draft_id: int | None = None) -> None:
    """Authorise the draft and queue its issue, or queue that again after a failure.

    `draft_id` is the document that the actor read, in case a colleague has replaced it since.
    """
    round_ = lock_round(report.round_id)
    report = Report.objects.select_related("job").get(pk=report.pk)
    require(coordinates(actor, round_))
    is_under_way = report.state == Report.State.ISSUING and report.job.state != Job.State.FAILED
    if is_under_way or report.state == Report.State.ISSUED:
        return
    require(can_publish(actor, round_, report))
    if draft_id not in (None, report.draft_id):
        raise Refused(_("A newer draft has been made. Go back and read it before publishing."))
    report.state, report.authorised_by, report.job = Report.State.ISSUING, actor, jobs.queue(ISSUE)
    report.save(update_fields=["state", "authorised_by", "job"])
    audit.record("report.authorised", actor=actor, subject=report)


@transaction.atomic
def issue(*, report: Report, actor: User, contents: Mapping[str, bytes], at: datetime) -> None:
    """Issue the report rendered in each language, publish its scores and tell the participants."""
    if not _is_still_owed(report):
        return
    publish_evaluation(evaluation=report.evaluation, actor=actor, at=at)
    issued = {
        language: documents.store(content, filename=report.filename(language), language=language)
        for language, content in contents.items()
    }
    report.documents.add(*issued.values())
    report.state, report.issued_at = Report.State.ISSUED, at
    report.save(update_fields=["state", "issued_at"])
    audit.record("report.issued", actor=actor, subject=report)
    _tell_participants(report, issued, at)


def _is_still_owed(report: Report) -> bool:
    """Lock the round, and tell whether the report is as it was when its job began."""
    lock_round(report.round_id)
    return Report.objects.filter(pk=report.pk, job=report.job_id, state=report.state).exists()


def _tell_participants(report: Report, issued: Mapping[str, Document], at: datetime) -> None:
    round_ = report.round
    by_mail = round_.kind == RoundKind.COMMISSIONED
    members = set(
        Laboratory.objects.members_on(timezone.localdate(at)).values_list("pk", flat=True)
    )
    for enrolment in round_.enrolments.active().prefetch_related("laboratory__users"):
        laboratory = enrolment.laboratory
        outbox.queue(
            "reports/published",
            to=laboratory.recipients(),
            about=enrolment,
            context={
                "round": round_,
                "enrolment": enrolment,
                "is_attached": by_mail,
                "is_member": laboratory.pk in members,
            },
            attachments=[issued[laboratory.language]] if by_mail else [],
        )
