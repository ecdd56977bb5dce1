"""The register of laboratories and their periods of membership."""

from datetime import date

from django.db import transaction
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import Laboratory, Membership, User
from accounts.permissions import can_keep_laboratories
from core import audit
from core.errors import BadInput, Refused
from core.verdicts import require


def lock_laboratory(laboratory_id: int) -> Laboratory:
    """Make changes to one laboratory's users and membership take turns."""
    return Laboratory.objects.select_for_update(no_key=True).get(pk=laboratory_id)


@transaction.atomic
def save_laboratory(
    *,
    actor: User,
    laboratory: Laboratory | None = None,
    name: str,
    address: str = "",
    tax_id: str = "",
    language: str = "en",
) -> Laboratory:
    """Add a laboratory, or change the details of the one given."""
    require(can_keep_laboratories(actor))
    saved = lock_laboratory(laboratory.pk) if laboratory else Laboratory()
    saved.name = " ".join(name.split())
    saved.address, saved.tax_id, saved.language = address, tax_id, language
    if Laboratory.objects.filter(name__iexact=saved.name).exclude(pk=saved.pk).exists():
        raise BadInput(_("There is already a laboratory named %(name)s.") % {"name": saved.name})
    saved.save()
    action = "laboratory.changed" if laboratory else "laboratory.created"
    audit.record(action, actor=actor, subject=saved)
    return saved


@transaction.atomic
def save_membership(
    *,
    actor: User,
    laboratory: Laboratory,
    membership: Membership | None = None,
    starts_on: date,
    ends_on: date,
) -> Membership:
    """Record a period of membership, or correct the one given. Periods never overlap."""
    require(can_keep_laboratories(actor))
    laboratory = lock_laboratory(laboratory.pk)
    saved = lock_period(membership) if membership else Membership(laboratory=laboratory)
    if ends_on < starts_on:
        raise BadInput(_("The last day cannot be before the first."))
    others = laboratory.memberships.exclude(pk=saved.pk)
    if clash := others.filter(starts_on__lte=ends_on, ends_on__gte=starts_on).first():
        raise BadInput(
            _("These dates overlap the period from %(first)s to %(last)s.")
            % {"first": date_format(clash.starts_on), "last": date_format(clash.ends_on)}
        )
    if ends_on != saved.ends_on:
        saved.reminded_at, saved.ended_early = None, False
    saved.starts_on, saved.ends_on = starts_on, ends_on
    saved.save()
    record_period("membership.changed" if membership else "membership.added", actor, saved)
    return saved


@transaction.atomic
def remove_membership(*, actor: User, membership: Membership) -> None:
    """Take back a period that was entered by mistake. The audit trail keeps its dates."""
    require(can_keep_laboratories(actor))
    membership = lock_period(membership)
    record_period("membership.removed", actor, membership)
    membership.delete()


def lock_period(membership: Membership) -> Membership:
    """The period as it is now, under its laboratory's lock."""
    laboratory = lock_laboratory(membership.laboratory_id)
    if current := laboratory.memberships.filter(pk=membership.pk).first():
        return current
    raise Refused(_("This period has been removed."))


def record_period(action: str, actor: User, membership: Membership, **more: object) -> None:
    audit.record(
        action,
        actor=actor,
        subject=membership.laboratory,
        membership=membership.pk,
        starts_on=membership.starts_on,
        ends_on=membership.ends_on,
        **more,
    )
