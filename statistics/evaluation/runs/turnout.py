"""Which of a round's laboratories have submitted."""

from dataclasses import dataclass
from datetime import datetime

from results.models import Submission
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
    enrolled = round_.enrolments.active()
    codes = {enrolment.code for enrolment in enrolled}
    submissions = Submission.objects.current().filter(enrolment__round=round_)
    sent = set(submissions.values_list("enrolment__code", flat=True))
    drafts = set(
        enrolled.filter(sheet__has_unsubmitted_changes=True).values_list("code", flat=True)
    )
    return Turnout(
        submitted=sorted(sent),
        changed_since=sorted(sent & drafts),
        draft_only=sorted(drafts - sent),
        silent=sorted(codes - sent - drafts),
        last_deadline=max((enrolment.deadline for enrolment in enrolled), default=round_.deadline),
    )
