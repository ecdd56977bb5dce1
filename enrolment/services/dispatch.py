"""Sending out the material, which opens the round for results."""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import User
from core.verdicts import ALLOWED, Verdict, refusal, require
from enrolment.models.shipments import Shipment
from enrolment.services.announced import can_change_round, tell
from enrolment.shipments import parcels_in
from schemes.instructions import is_outdated
from schemes.material import clearance
from schemes.models import Round, Stage
from schemes.permissions import BEFORE_DISPATCH
from schemes.services.stages import lock_round, move
from schemes.subcontracting import all_qualified, subcontracts_of


@dataclass(frozen=True)
class Condition:
    label: str
    verdict: Verdict
    route: str  # the round's page on which it is put right
    is_for_coordinator: bool = False


def conditions(round_: Round, now: datetime) -> list[Condition]:
    """All that dispatch needs. No reason holds a figure or a laboratory's name."""
    qualified = all_qualified(subcontracts_of(round_), timezone.localdate(now))
    return [
        Condition(_("Enrolment"), _enrolled(round_), "enrolment:participants"),
        Condition(_("Dates"), _in_time(round_, now), "enrolment:dates"),
        Condition(_("Homogeneity and stability"), clearance(round_), "schemes:material_checks"),
        Condition(_("Qualification of subcontractors"), qualified, "schemes:round_subcontractors"),
        Condition(_("ISTRU"), instructed(round_), "enrolment:instructions", True),
    ]


def _enrolled(round_: Round) -> Verdict:
    if round_.stage != Stage.ENROLLED or not round_.enrolments.active().exists():
        return refusal(_("The laboratories must be enrolled before dispatch."))
    return ALLOWED


def _in_time(round_: Round, now: datetime) -> Verdict:
    if round_.deadline <= now:
        return refusal(_("The deadline for results has passed. Change the dates first."))
    if round_.testing_ends_on and round_.testing_ends_on < timezone.localdate(now):
        return refusal(_("The last day for testing has passed. Change the dates first."))
    return ALLOWED


def instructed(round_: Round) -> Verdict:
    if not (latest := round_.instructions.first()):
        return refusal(_("The coordinator must issue the ISTRU before dispatch."))
    if is_outdated(latest, round_):
        return refusal(
            _(
                "The round has changed since its ISTRU was issued. "
                "The coordinator must issue a revision before dispatch."
            )
        )
    return ALLOWED


def can_prepare_dispatch(user: User, round_: Round) -> Verdict:
    verdict = can_change_round(user, round_)
    if verdict and round_.stage not in BEFORE_DISPATCH:
        return refusal(_("The material has already been dispatched."))
    return verdict


def can_dispatch_round(user: User, round_: Round) -> Verdict:
    if not (verdict := can_prepare_dispatch(user, round_)):
        return verdict
    unmet = [one.verdict.reason for one in conditions(round_, timezone.now()) if not one.verdict]
    return refusal("\n".join(unmet)) if unmet else ALLOWED


@transaction.atomic
def dispatch_round(*, round_: Round, actor: User) -> Round:
    """Record where each parcel went, open the grid and send each participant the ISTRU."""
    round_ = lock_round(round_.pk)
    require(can_dispatch_round(actor, round_))
    istru = round_.instructions.prefetch_related("documents")[0]
    move(round_=round_, to=Stage.OPEN, actor=actor, revision=istru.revision)
    # A parcel with no address stays unstored, and takes the one that its laboratory then gives.
    Shipment.objects.bulk_create(parcel for parcel in parcels_in(round_) if parcel.has_address)
    for enrolment in round_.enrolments.active().prefetch_related("laboratory__users"):
        tell(enrolment, "enrolment/dispatched", enclosing=istru)
    return round_
