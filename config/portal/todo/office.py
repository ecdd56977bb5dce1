"""Staff work that belongs to no one round's stage: appeals, and mail that did not go."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.models import User
from config.portal.records import mail
from config.portal.todo.task import Task
from reports.appeals import selectors as appeals


def tasks(user: User) -> Iterator[Task]:
    waiting = [
        (_("Decide a complaint or appeal"), appeals.awaiting_decision(user)),
        (_("Carry out an upheld appeal"), appeals.awaiting_action(user)),
    ]
    if user.is_secretariat:
        waiting.append((_("Assign a complaint or appeal"), appeals.awaiting_assignment()))
    for title, cases in waiting:
        for case in cases:
            yield Task(title, _("Open"), case.get_absolute_url(), detail=case.reference)
    if mail.can_read_outbox(user) and mail.messages_for(user).filter(mail.IN_TROUBLE).exists():
        yield Task(_("Some mail has not been delivered"), _("Open"), reverse("outbox"))
