"""Changing who acts for a laboratory. People join through `invitations`."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Affiliation, User
from accounts.permissions import can_keep_laboratories, can_manage_users
from accounts.services.laboratories import lock_laboratory
from accounts.services.revocation import revoke_unbacked, withhold_mail
from accounts.services.tokens import revoke_unbacked_tokens
from core import audit, outbox
from core.errors import Refused
from core.verdicts import require


@transaction.atomic
def set_manager(*, actor: User, affiliation: Affiliation, is_manager: bool) -> None:
    affiliation = _lock(actor, affiliation)
    if not is_manager:
        _keep_a_manager(actor, affiliation)
    affiliation.is_manager = is_manager
    affiliation.save(update_fields=["is_manager"])
    revoke_unbacked(actor, affiliation.user_id)
    audit.record(
        "laboratory.manager_set",
        actor=actor,
        subject=affiliation.laboratory,
        user=affiliation.user_id,
        is_manager=is_manager,
    )


@transaction.atomic
def remove_colleague(*, actor: User, affiliation: Affiliation) -> None:
    """End a user's access to a laboratory. The account stays, because records point at it."""
    affiliation = _lock(actor, affiliation)
    _keep_a_manager(actor, affiliation)
    user, laboratory = affiliation.user, affiliation.laboratory
    affiliation.delete()
    revoke_unbacked(actor, user.pk)
    revoke_unbacked_tokens(actor, user.pk)
    withhold_mail(Q(user_id=user.pk, laboratory_id=laboratory.pk))
    audit.record("laboratory.user_removed", actor=actor, subject=laboratory, user=user.pk)
    outbox.queue(
        "accounts/removed", to=[user], about=laboratory, context={"laboratory": laboratory}
    )


def _lock(actor: User, affiliation: Affiliation) -> Affiliation:
    laboratory = lock_laboratory(affiliation.laboratory_id)
    require(can_manage_users(actor, laboratory))
    if current := laboratory.affiliations.filter(pk=affiliation.pk).first():
        return current
    raise Refused(_("This person no longer acts for the laboratory."))


def _keep_a_manager(actor: User, leaving: Affiliation) -> None:
    """Only the secretariat, which can name another, may leave a laboratory with no manager."""
    managers = leaving.laboratory.affiliations.filter(is_manager=True, user__is_active=True)
    if not can_keep_laboratories(actor) and not managers.exclude(pk=leaving.pk).exists():
        raise Refused(_("The laboratory needs a manager. Make a colleague manager first."))
