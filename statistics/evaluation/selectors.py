"""Questions about a round that is being closed or reviewed."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import Exists, OuterRef

from results.models import Sheet, Submission
from schemes.models import Round


@dataclass(frozen=True)
class Turnout:
    """Where a round's laboratories stand, by code."""

    submitted: list[str]
    changed_since: list[str]  # they have submitted, then saved changes without submitting them
    draft_only: list[str]
    silent: list[str]
    last_deadline: datetime  # the round's, or the latest extension

    @property
    def missing(self) -> int:
        return len(self.draft_only) + len(self.silent)

    @property
    def enrolled(self) -> int:
        return len(self.submitted) + self.missing

    def is_early(self, now: datetime) -> bool:
        return now <= self.last_deadline


def turnout(round_: Round) -> Turnout:
    drafts = Sheet.objects.filter(enrolment=OuterRef("pk"), has_unsubmitted_changes=True)
    rows = list(
        round_.enrolments.active().annotate(
            sent=Exists(Submission.objects.filter(enrolment=OuterRef("pk"))), draft=Exists(drafts)
        )
    )
    return Turnout(
        submitted=[row.code for row in rows if row.sent],
        changed_since=[row.code for row in rows if row.sent and row.draft],
        draft_only=[row.code for row in rows if not row.sent and row.draft],
        silent=[row.code for row in rows if not row.sent and not row.draft],
        last_deadline=max((row.deadline for row in rows), default=round_.deadline),
    )
