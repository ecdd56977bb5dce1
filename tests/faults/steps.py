"""A tiny round, brought to the step at which something is to go wrong."""

from django.urls import reverse

from core.models import AuditEntry, OutboxMessage
from evaluation.runs.services import close_round
from reports.services.reports import request_draft
from results.services.sheets import submit
from schemes.models import Stage
from tests import factories

LABORATORIES = 9


def reported_round():
    round_ = factories.make_round(parameters=[factories.DENSITY])
    for tenths in range(LABORATORIES):
        factories.submit(factories.enrol(round_), density=f"835.{tenths}")
    return round_


def close(round_):
    return close_round(round_=round_, actor=round_.coordinator, confirm_early=True)


def drafted_report():
    round_ = reported_round()
    close(round_)
    report = request_draft(round_=round_, actor=round_.coordinator)
    report.refresh_from_db()
    assert report.state == "draft", report.job.error
    report.coordinator = round_.coordinator
    return report


def send_density(enrolment, value="835.2"):
    parameter = enrolment.round.parameters.get()
    row = {"value": value, "method": parameter.reference_method.designation}
    actor = enrolment.laboratory.users.get()
    return submit(enrolment=enrolment, actor=actor, rows={parameter.full_key: row})


def times(action):
    return AuditEntry.objects.filter(action=action).count()


def download(client, report):
    return client.get(reverse("reports:download", args=[report.pk, "en"]))


def _traces_of_issue(report):
    report.refresh_from_db()
    return (
        report.state == "issued",
        report.round.stage == Stage.PUBLISHED,
        report.documents.count(),
        times("report.issued"),
        OutboxMessage.objects.filter(kind="reports/published").count(),
    )


def assert_not_issued(report):
    assert _traces_of_issue(report) == (False, False, 0, 0, 0)


def assert_issued_once(report):
    assert _traces_of_issue(report) == (True, True, 2, 1, LABORATORIES), report.job.error
