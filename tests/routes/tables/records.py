from django.db import transaction

from core import audit, outbox
from core.models import OutboxMessage
from tests.routes.harness import (
    ADMINISTRATOR,
    COORDINATOR,
    COORDINATORS,
    EXPERT,
    LAB,
    SECRETARIAT,
    Route,
)

POSTMASTERS = {SECRETARIAT, ADMINISTRATOR, *COORDINATORS}


def prepare(world):
    user, enrolment = world.users[LAB], world.enrolment(world.open)
    with transaction.atomic():
        for action in ("enrolment.enrolled", "results.draft_saved", "something.new"):
            audit.record(action, actor=user, subject=enrolment, reason=world.lab.name)
        audit.record("laboratory.changed", actor=user, subject=world.lab)
        audit.record("user.password_changed", actor=user, subject=user)
    context = {"round": world.open, "participant": enrolment}
    outbox.queue("enrolment/dispatched", to=[user], about=enrolment, context=context)
    world.failed_mail = OutboxMessage.objects.latest("id")
    world.failed_mail.state, world.failed_mail.error = "failed", f"SMTPError: {user.email}"
    world.failed_mail.save()


ROUTES = [
    Route("round_audit", lambda w: [w.open.pk], get={SECRETARIAT, COORDINATOR, EXPERT}),
    Route("audit", get={SECRETARIAT, ADMINISTRATOR}),
    Route("outbox", get=POSTMASTERS),
    Route(
        "outbox_resend",
        lambda w: [w.failed_mail.pk],
        post={SECRETARIAT, ADMINISTRATOR, COORDINATOR},
    ),
    Route("outbox_resend_failures", post=POSTMASTERS),
]
