from typing import IO

from django.db import transaction

from accounts.logo import as_png
from accounts.models import User
from accounts.permissions import can_administer
from core import audit, locks, organiser
from core.models import Organiser
from core.verdicts import require


def lock_organiser() -> Organiser:
    """The details as they are now. Until the first save there is no row to lock."""
    locks.hold(Organiser, 1)
    return organiser.current()


@transaction.atomic
def save_organiser(
    *,
    actor: User,
    name: str,
    address: str,
    email: str,
    accreditation: str,
    new_logo: IO[bytes] | None = None,
    remove_logo: bool = False,
) -> None:
    """Set what pages, mail and new documents say of the organiser."""
    require(can_administer(actor))
    saved = lock_organiser()
    saved.name, saved.address, saved.email = name, address, email
    saved.accreditation = accreditation
    if new_logo or remove_logo:
        saved.logo = as_png(new_logo) if new_logo else b""
    saved.save()
    audit.record(
        "organiser.changed", actor=actor, subject=saved, logo_changed=bool(new_logo or remove_logo)
    )
