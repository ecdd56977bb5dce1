"""Drafting and issuing an RdP or a supplement. The rendering in between is in `tasks`."""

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
from evaluation.runs.publication import publish_evaluation, supersede
from evaluation.runs.services import add_evaluation
from reports import covers
from reports.corrections.next_supplement import NextSupplement
from reports.corrections.services import carry_out
from reports.models import Report
from reports.permissions import can_correct, can_draft, can_publish
from reports.rdp.cover import Amendment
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
    job = _queue_draft(actor, language)
    return _redraft(
        round_, actor, evaluation=evaluation, job=job, comments=comments, comments_it=comments_it
    )


@transaction.atomic
def request_supplement(
    *, round_: Round, actor: User, comments: str = "", comments_it: str = "", language: str = ""
) -> Report:
    """Queue a new evaluation with the pending corrections, and a draft of their supplement."""
    round_ = lock_round(round_.pk)
    require(can_correct(actor, round_))
    if not (coming := NextSupplement(round_)):
        raise Refused(_("There is no correction and no withdrawal to issue a supplement for."))
    job = _queue_draft(actor, language)
    return _redraft(
        round_,
        actor,
        coming.amendment,
        evaluation=add_evaluation(round_, coming.revision.inputs, job, actor),
        job=job,
        comments=comments,
        comments_it=comments_it,
    )


def _queue_draft(actor: User, language: str) -> Job:
    return jobs.queue(DRAFT, language=language or actor.language or settings.LANGUAGE_CODE)


def _redraft(
    round_: Round, actor: User, amendment: Amendment | None = None, **fields: object
) -> Report:
    report, _created = Report.objects.update_or_create(
        round=round_,
        number=amendment.number if amendment else 0,
        defaults={"state": Report.State.DRAFTING, "draft": None, "authorised_by": None, **fields},
    )
    report.cover = covers.freeze(report, amendment)
    report.save(update_fields=["cover"])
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
    report = Report.objects.get(pk=report.pk)  # with nothing cached from before the rendering
    require(can_publish(actor, report.round, report))
    coming = NextSupplement(report.round) if report.number else None
    if coming:
        carry_out(coming.corrections, supplement=report, actor=actor, at=at)
        supersede(evaluation=report.evaluation, actor=actor, at=at)
    else:
        publish_evaluation(evaluation=report.evaluation, actor=actor, at=at)
    issued = {
        language: documents.store(content, filename=report.filename(language), language=language)
        for language, content in contents.items()
    }
    report.documents.add(*issued.values())
    report.state, report.issued_at = Report.State.ISSUED, at
    report.save(update_fields=["state", "issued_at"])
    audit.record("report.issued", actor=actor, subject=report)
    _tell_participants(report, issued, at, coming)


def _is_still_owed(report: Report) -> bool:
    """Lock the round, and tell whether the report is as it was when its job began."""
    lock_round(report.round_id)
    return Report.objects.filter(pk=report.pk, job=report.job_id, state=report.state).exists()


def _tell_participants(
    report: Report, issued: Mapping[str, Document], at: datetime, supplement: NextSupplement | None
) -> None:
    """A supplement also goes to a laboratory whose results it withdraws."""
    round_ = report.round
    withdrawn = supplement.withdrawn if supplement else []
    outcomes = report.evaluation.frozen_outcomes
    effects = supplement.revision.effects(outcomes, withdrawn) if supplement else []
    moved = {movement.lab for effect in effects for movement in effect.movements}
    told = round_.enrolments.active() | round_.enrolments.filter(code__in=withdrawn)
    by_mail = round_.kind == RoundKind.COMMISSIONED
    members = set(
        Laboratory.objects.members_on(timezone.localdate(at)).values_list("pk", flat=True)
    )
    for enrolment in told.prefetch_related("laboratory__users"):
        laboratory = enrolment.laboratory
        outbox.queue(
            "reports/supplement" if supplement else "reports/published",
            to=laboratory.recipients(),
            about=enrolment,
            context={
                "round": round_,
                "enrolment": enrolment,
                "report": report,
                "has_moved": enrolment.code in moved,
                "is_attached": by_mail,
                "is_member": laboratory.pk in members,
            },
            attachments=[issued[laboratory.language]] if by_mail else [],
        )
