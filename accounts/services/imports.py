"""Adding many members at once."""

from django.db import transaction

from accounts.member_list import read_members
from accounts.models import Laboratory, User
from accounts.permissions import can_keep_laboratories
from accounts.services.invitations import invite_colleague
from accounts.services.laboratories import save_laboratory, save_membership
from core.verdicts import require


@transaction.atomic
def import_members(*, actor: User, content: bytes, file: str, language: str) -> list[Laboratory]:
    """Add each row's laboratory and membership, and invite its manager. All or none."""
    require(can_keep_laboratories(actor))
    added = []
    for member in read_members(content, file=file, language=language).members:
        laboratory = save_laboratory(
            actor=actor,
            name=member.name,
            address=member.address,
            tax_id=member.tax_id,
            language=member.language,
        )
        save_membership(
            actor=actor, laboratory=laboratory, starts_on=member.starts_on, ends_on=member.ends_on
        )
        if member.email:
            invite_colleague(
                actor=actor,
                laboratory=laboratory,
                email=member.email,
                language=member.language,
                is_manager=True,
            )
        added.append(laboratory)
    return added
