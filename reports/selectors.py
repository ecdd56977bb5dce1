"""Which of a round's reports the pages of `evaluation` link to."""

from reports.models import Report
from reports.permissions import supplement_is_ready
from schemes.models import Round, Stage


def readable_draft(round_: Round) -> Report | None:
    """The draft RdP, or the draft supplement for as long as it says what a new one would."""
    report = Report.objects.under_way(round_)
    if report is None or report.draft is None:
        return None
    if report.number:
        return report if supplement_is_ready(report) else None
    return report if round_.stage == Stage.CLOSED else None


def latest_issued(round_: Round) -> Report | None:
    return round_.reports.issued().first()
