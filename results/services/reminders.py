"""One reminder before each deadline, for laboratories that still have something to submit."""

from datetime import datetime, time, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from core import audit, outbox
from enrolment.models import Enrolment
from results.models import Reminder, Sheet, Submission
from schemes.models import Round, Stage
from schemes.services.stages import lock_round

NOTICE = timedelta(days=3)
MORNING = time(8)


def reminder_time(deadline: datetime) -> datetime:
    """Counted on the organiser's calendar, so a change of the clocks does not shift it."""
    return timezone.make_aware(datetime.combine(timezone.localdate(deadline) - NOTICE, MORNING))


@transaction.atomic
def remind_participants(*, round_: Round) -> int:
    """Mail the round's reminders that are due, and say how many laboratories got one."""
    round_ = lock_round(round_.pk)
    now = timezone.now()
    if round_.stage != Stage.OPEN:
        return 0
    sent = set(
        Reminder.objects.filter(enrolment__round=round_).values_list("enrolment", "deadline")
    )
    behind = (
        round_.enrolments.active()
        .annotate(
            submitted=Exists(Submission.objects.filter(enrolment=OuterRef("pk"))),
            drafted=Exists(
                Sheet.objects.filter(enrolment=OuterRef("pk"), has_unsubmitted_changes=True)
            ),
        )
        .filter(Q(submitted=False) | Q(drafted=True))
        .prefetch_related("laboratory__users")
    )
    due = [
        enrolment
        for enrolment in behind
        if reminder_time(enrolment.deadline) <= now < enrolment.deadline
        and (enrolment.pk, enrolment.deadline) not in sent
        and enrolment.laboratory.recipients()
    ]
    for enrolment in due:
        _remind(enrolment, now)
    return len(due)


def _remind(enrolment: Enrolment, now: datetime) -> None:
    Reminder.objects.create(enrolment=enrolment, deadline=enrolment.deadline, sent_at=now)
    audit.record(
        "results.reminded", actor=None, subject=enrolment, deadline=enrolment.deadline.isoformat()
    )
    outbox.queue(
        "results/reminder",
        to=enrolment.laboratory.recipients(),
        about=enrolment,
        context={"enrolment": enrolment},
    )
