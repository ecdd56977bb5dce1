"""Where a laboratory's test material is sent."""

from django.db import transaction
from django.utils.translation import gettext as _

from accounts.models import DeliveryAddress, Laboratory, User
from accounts.permissions import can_keep_addresses
from accounts.services.laboratories import lock_laboratory
from core import audit
from core.errors import Refused
from core.verdicts import require


@transaction.atomic
def save_address(
    *,
    actor: User,
    laboratory: Laboratory,
    existing: DeliveryAddress | None = None,
    addressee: str,
    address: str,
    contact: str = "",
    telephone: str = "",
    in_use: bool,
) -> DeliveryAddress:
    """Add a delivery address, or change the one given. Putting one in use retires the last."""
    laboratory = lock_laboratory(laboratory.pk)
    require(can_keep_addresses(actor, laboratory))
    saved = lock_address(existing) if existing else DeliveryAddress(laboratory=laboratory)
    if in_use:
        laboratory.delivery_addresses.update(in_use=False)
    saved.addressee, saved.address, saved.in_use = addressee, address, in_use
    saved.contact, saved.telephone = contact, telephone
    saved.save()
    action = "delivery_address.changed" if existing else "delivery_address.added"
    audit.record(action, actor=actor, subject=saved, in_use=in_use)
    return saved


@transaction.atomic
def remove_address(*, actor: User, existing: DeliveryAddress) -> None:
    require(can_keep_addresses(actor, lock_laboratory(existing.laboratory_id)))
    existing = lock_address(existing)
    audit.record("delivery_address.removed", actor=actor, subject=existing, in_use=existing.in_use)
    existing.delete()


def lock_address(existing: DeliveryAddress) -> DeliveryAddress:
    """The address as it is now, under its laboratory's lock."""
    laboratory = lock_laboratory(existing.laboratory_id)
    if current := laboratory.delivery_addresses.filter(pk=existing.pk).first():
        return current
    raise Refused(_("This address has been removed."))
