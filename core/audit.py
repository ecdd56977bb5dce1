"""The append-only audit trail."""

from django.db import models, transaction

from core.models import AuditEntry


def record(
    action: str, *, actor: models.Model | None, subject: models.Model, **data: object
) -> AuditEntry:
    """Note a change, inside the transaction that makes it.

    The entry is filed under the subject's `round_id` and `laboratory_id`, where it has them.
    `data` takes ids, dates and reasons: never a name, an address, a code or a result.
    """
    if not transaction.get_connection().in_atomic_block:
        raise RuntimeError(f"{action} must be recorded in the transaction that makes the change")
    return AuditEntry.objects.create(
        action=action,
        actor_id=actor.pk if actor else None,
        subject_type=subject._meta.label_lower,
        subject_id=subject.pk,
        round_id=getattr(subject, "round_id", None),
        laboratory_id=getattr(subject, "laboratory_id", None),
        data=data,
    )
