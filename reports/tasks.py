"""Rendering the RdP. It takes long, so it holds no lock: the services check again afterwards."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from django.conf import settings
from django.utils import timezone, translation

from core import jobs, organiser
from core.models import Job
from core.pdf.cache import PartCache
from core.pdf.workers import Workers
from evaluation.runs.services import store_outcomes
from reports.corrections.next_supplement import revision_in
from reports.covers import cover_of
from reports.models import Report
from reports.rdp import render_rdp
from reports.rdp.precision import render_precision
from reports.rdp.supplement import render_supplement
from reports.services import reports as services


@jobs.handler(services.DRAFT)
def make_draft(job: Job, language: str) -> None:
    report = Report.objects.filter(job=job, state=Report.State.DRAFTING).first()
    if report is None:
        return
    if report.evaluation.finished_at is None:  # a supplement's, which has no job of its own
        store_outcomes(evaluation=report.evaluation, outcomes=revision_in(report).evaluate())
        report.evaluation.refresh_from_db()

    def progress(done: int, total: int) -> None:
        jobs.report_progress(job, done / total)

    content = render_report(report, language, timezone.now(), progress)
    services.store_draft(report=report, content=content, language=language)


@jobs.handler(services.ISSUE)
def issue(job: Job) -> None:
    report = Report.objects.filter(job=job, state=Report.State.ISSUING).first()
    if report is None or (actor := report.authorised_by) is None:
        return
    now = timezone.now()
    contents: dict[str, bytes] = {}

    def progress(done: int, total: int) -> None:
        jobs.report_progress(job, (len(contents) + done / total) / len(settings.LANGUAGES))

    for language, _name in settings.LANGUAGES:
        contents[language] = render_report(report, language, now, progress)
    with translation.override(actor.language or settings.LANGUAGE_CODE):  # for a refusal's text
        services.issue(report=report, actor=actor, contents=contents, at=now)
    _renderer(report).clear()


def _renderer(report: Report) -> Workers:
    """Every draft of a round's RdP, and then its issue, reuse the parts that have not changed."""
    return Workers(PartCache(f"round-{report.round_id}"))


def render_report(
    report: Report, language: str, now: datetime, progress: Callable[[int, int], None]
) -> bytes:
    inputs, cover = report.evaluation.frozen_inputs, cover_of(report, now)
    if cover.amendment:
        progress(0, 1)
        return render_supplement(
            revision_in(report),
            report.evaluation.frozen_outcomes,
            cover=cover,
            amendment=cover.amendment,
            organiser=organiser.current(),
            language=language,
        )
    render = (
        render_precision
        if inputs.collaborative
        else partial(render_rdp, renderer=_renderer(report))
    )
    return render(
        inputs,
        report.evaluation.frozen_outcomes,
        cover=cover,
        organiser=organiser.current(),
        language=language,
        progress=progress,
    )
