"""Keeping the register of subcontractors, and entrusting a round's work to them."""

from collections.abc import Iterable, Mapping
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core import audit, documents
from core.errors import BadInput, Refused
from core.verdicts import require
from schemes.models import Round
from schemes.models.subcontractors import Activity, Qualification, Subcontractor
from schemes.permissions import BEFORE_DISPATCH
from schemes.services.editing import save_values
from schemes.services.stages import lock_round
from schemes.subcontracting import (
    all_qualified,
    can_assign_subcontractors,
    can_manage_subcontractors,
)


@transaction.atomic
def save_subcontractor(
    *, actor: User, name: str, contact: str = "", subcontractor: Subcontractor | None = None
) -> Subcontractor:
    require(can_manage_subcontractors(actor))
    action = "subcontractor.changed" if subcontractor else "subcontractor.added"
    subcontractor = subcontractor or Subcontractor()
    save_values(subcontractor, {"name": name.strip(), "contact": contact})
    audit.record(action, actor=actor, subject=subcontractor)
    return subcontractor


@transaction.atomic
def qualify(
    *,
    subcontractor: Subcontractor,
    actor: User,
    activities: Iterable[str],
    starts_on: date,
    ends_on: date,
    evidence: str,
    pdf: bytes | None = None,
) -> list[Qualification]:
    """Record a qualification for each activity, all on the same evidence."""
    require(can_manage_subcontractors(actor))
    chosen, now = [Activity(activity) for activity in activities], timezone.now()
    if not chosen:
        raise BadInput(_("Tick at least one activity."))
    if ends_on < starts_on:
        raise BadInput(_("A qualification cannot end before it begins."))
    if not evidence.strip():
        raise BadInput(_("Describe the evidence."))
    document = documents.store(pdf, filename=f"qualification_{starts_on}.pdf") if pdf else None
    made = [
        subcontractor.qualifications.create(
            activity=activity,
            starts_on=starts_on,
            ends_on=ends_on,
            evidence=evidence.strip(),
            document=document,
            recorded_by=actor,
            recorded_at=now,
        )
        for activity in chosen
    ]
    details = {"activities": chosen, "starts_on": starts_on, "ends_on": ends_on}
    audit.record("subcontractor.qualified", actor=actor, subject=subcontractor, **details)
    return made


@transaction.atomic
def withdraw_qualification(*, qualification: Qualification, actor: User, reason: str) -> None:
    """It no longer holds from today. It still stands for the days before."""
    require(can_manage_subcontractors(actor))
    if not reason.strip():
        raise BadInput(_("Give a reason."))
    standing = Qualification.objects.filter(pk=qualification.pk, withdrawn_on=None)
    if not standing.update(withdrawn_on=timezone.localdate(), withdrawal_reason=reason.strip()):
        raise Refused(_("This qualification has already been withdrawn."))
    audit.record(
        "subcontractor.qualification_withdrawn", actor=actor, subject=qualification, reason=reason
    )


@transaction.atomic
def assign_subcontractors(
    *, round_: Round, actor: User, work: Mapping[str, Iterable[Subcontractor]]
) -> None:
    """Set who does each activity. One that is left out is done by the organiser.

    Qualification is checked at dispatch or, for work entrusted after it, here.
    """
    round_ = lock_round(round_.pk)
    require(can_assign_subcontractors(actor, round_))
    wanted = [(Activity(key), one.pk) for key, chosen in work.items() for one in chosen]
    present = {(one.activity, one.subcontractor_id): one for one in round_.subcontracts.all()}
    if set(wanted) == set(present):
        return
    round_.subcontracts.filter(
        pk__in=[one.pk for key, one in present.items() if key not in wanted]
    ).delete()
    added = [
        round_.subcontracts.create(activity=activity, subcontractor_id=pk)
        for activity, pk in wanted
        if (activity, pk) not in present
    ]
    if round_.stage not in BEFORE_DISPATCH:
        require(all_qualified(added, timezone.localdate()))
    audit.record("round.subcontracted", actor=actor, subject=round_, work=wanted)
