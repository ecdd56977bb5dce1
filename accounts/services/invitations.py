"""How people get in. There is no sign-up.

An address with no account gets a link that works once and expires; the invitation keeps only the
hash of its token. An address with an account gets the rights at once, and is told.
"""

import hashlib
import secrets
from collections.abc import Collection
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Affiliation, Invitation, Laboratory, Role, User
from accounts.permissions import (
    acts_for,
    can_administer,
    can_keep_laboratories,
    can_manage_invitation,
    can_manage_users,
)
from accounts.services.laboratories import lock_laboratory
from accounts.services.revocation import revoke, withhold_link
from accounts.services.users import new_user, normalised, user_with
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require

LIFETIME = timedelta(days=14)


@transaction.atomic
def invite_colleague(
    *, actor: User, laboratory: Laboratory, email: str, language: str, is_manager: bool = False
) -> Invitation | User:
    """Return the invitation that was sent, or the existing user who was added."""
    laboratory = lock_laboratory(laboratory.pk)
    require(can_manage_users(actor, laboratory))
    if user := user_with(email):
        if acts_for(user, laboratory.pk):
            raise Refused(_("This person already acts for the laboratory."))
        _keep_staff_out(user, sender=actor)
    offer = Invitation(
        email=normalised(email), language=language, laboratory=laboratory, is_manager=is_manager
    )
    return _offer(actor, offer, user)


@transaction.atomic
def invite_staff(
    *, actor: User, email: str, language: str, roles: Collection[str]
) -> Invitation | User:
    """Return the invitation that was sent, or the existing user who was given the roles."""
    require(can_administer(actor))
    names = [role for role in Role.values if role in roles]
    if not names:
        raise BadInput(_("Choose at least one role."))
    offer = Invitation(email=normalised(email), language=language, role_names=names)
    return _offer(actor, offer, user_with(email))


@transaction.atomic
def resend_invitation(*, actor: User, invitation: Invitation) -> None:
    """Send a new link with a new expiry. The earlier link stops working."""
    _send("invitation.resent", actor, _lock(actor, invitation))


@transaction.atomic
def revoke_invitation(*, actor: User, invitation: Invitation) -> None:
    revoke(actor, _lock(actor, invitation))


def open_invitation(token: str) -> Invitation | None:
    """The invitation that a link stands for, while the link works."""
    unexpired = Invitation.objects.unanswered().filter(expires_at__gt=timezone.now())
    return unexpired.filter(token_hash=_hash(token)).first()


@transaction.atomic
def accept_as_new_user(*, token: str, name: str, password: str, language: str) -> User:
    """Make the account. If the address has got one meanwhile, that one is left untouched."""
    invitation = _use(token)
    if user_with(invitation.email):
        raise Refused(_("This address now has an account. Open the link in the e-mail again."))
    user = new_user(email=invitation.email, name=name, password=password, language=language)
    _grant("invitation.accepted", user, invitation, user)
    return user


@transaction.atomic
def accept_as_existing_user(*, token: str) -> None:
    """Add the rights to an account made since the invitation was sent. It signs nobody in."""
    invitation = _use(token)
    user = User.objects.get_by_natural_key(invitation.email)
    if invitation.laboratory_id:
        _keep_staff_out(user, sender=invitation.sent_by)
    _grant("invitation.accepted", user, invitation, user)


def _keep_staff_out(user: User, *, sender: User | None) -> None:
    """Acting for a laboratory shows its code, which coordinators and experts must not know."""
    if user.works_for_organiser and not (sender and can_keep_laboratories(sender)):
        raise Refused(_("Only the secretariat can add this address."))


def _offer(actor: User, offer: Invitation, user: User | None) -> Invitation | User:
    unanswered = Invitation.objects.unanswered().select_for_update()
    for earlier in unanswered.filter(email=offer.email, laboratory=offer.laboratory):
        revoke(actor, earlier)
    if user is None:
        _send("invitation.sent", actor, offer)
        return offer
    _grant("user.added", actor, offer, user)
    outbox.queue("accounts/added", to=[user], about=offer, context={"offer": offer, "by": actor})
    return user


def _send(action: str, actor: User, invitation: Invitation) -> None:
    token = secrets.token_urlsafe(32)
    invitation.token_hash, invitation.sent_by = _hash(token), actor
    invitation.expires_at = timezone.now() + LIFETIME
    invitation.save()
    withhold_link(invitation)
    audit.record(action, actor=actor, subject=invitation, expires_at=invitation.expires_at)
    outbox.queue(
        "accounts/invitation",
        to=[outbox.Address(invitation.email, invitation.language)],
        about=invitation,
        context={"offer": invitation, "by": actor, "token": token},
    )


def _grant(action: str, actor: User, offer: Invitation, user: User) -> None:
    """Give what is offered, and take nothing away."""
    if not user.is_active:
        raise Refused(_("This account has been deactivated. Only an administrator can restore it."))
    if offer.laboratory:
        affiliation = Affiliation.objects.get_or_create(user=user, laboratory=offer.laboratory)[0]
        affiliation.is_manager |= offer.is_manager
        affiliation.save(update_fields=["is_manager"])
    for role in offer.role_names:
        setattr(user, role, True)
    user.save(update_fields=offer.role_names)
    audit.record(
        action,
        actor=actor,
        subject=offer.laboratory or user,
        user=user.pk,
        invitation=offer.pk,
        is_manager=offer.is_manager,
        roles=offer.role_names,
    )


def _lock(actor: User, invitation: Invitation) -> Invitation:
    require(can_manage_invitation(actor, invitation))
    unanswered = Invitation.objects.unanswered().select_for_update()
    if current := unanswered.filter(pk=invitation.pk).first():
        return current
    raise Refused(_("This invitation has already been accepted or revoked."))


def _use(token: str) -> Invitation:
    """Spend a token. Of two requests at once, the update lets one through."""
    now = timezone.now()
    usable = Invitation.objects.unanswered().filter(token_hash=_hash(token), expires_at__gt=now)
    if not usable.update(accepted_at=now):
        raise Refused(_("This invitation no longer works"))
    return Invitation.objects.get(token_hash=_hash(token))


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
