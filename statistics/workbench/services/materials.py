"""The laboratory's register of reference materials. Like its studies, it is private."""

from django.db import transaction
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.permissions import acts_for
from core import documents
from core.errors import Refused
from core.verdicts import require
from workbench.models.studies import RegisteredMaterial


def lock_material(material: RegisteredMaterial) -> RegisteredMaterial:
    """The entry as it is now, held until the transaction ends."""
    if current := RegisteredMaterial.objects.select_for_update().filter(pk=material.pk).first():
        return current
    raise Refused(_("This reference material has been removed."))


@transaction.atomic
def save_material(
    *, material: RegisteredMaterial, actor: User, pdf: bytes | None = None
) -> RegisteredMaterial:
    """Add or change an entry. Without `pdf`, it keeps the certificate that it has."""
    require(acts_for(actor, material.laboratory_id))
    if material.pk:
        material.document = lock_material(material).document
    if pdf:
        filename = f"certificate_{slugify(str(material))[:100]}.pdf"
        material.document = documents.store(pdf, filename=filename)
    material.updated_by, material.updated_at = actor, timezone.now()
    material.save()
    return material


@transaction.atomic
def delete_material(*, material: RegisteredMaterial, actor: User) -> None:
    require(acts_for(actor, material.laboratory_id))
    material.delete()
