"""Making and ending API tokens."""

import secrets
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import ApiToken, Laboratory, User
from accounts.models.tokens import digest_of
from accounts.permissions import acts_for
from accounts.services.laboratories import lock_laboratory
from core import audit
from core.errors import BadInput
from core.verdicts import require

PREFIX = "prova_"  # lets a scanner recognise a secret that has leaked into a repository


def can_hold_token(user: User, laboratory_id: int | None) -> bool:
    has_right = acts_for(user, laboratory_id) if laboratory_id else user.works_for_organiser
    return user.is_active and has_right


@transaction.atomic
def create_token(
    *, actor: User, laboratory: Laboratory | None, name: str, lifetime: timedelta | None
) -> tuple[ApiToken, str]:
    """The token and its secret, which cannot be had again."""
    # Locked, so that no token is made behind the removal that should have revoked it.
    laboratory = laboratory and lock_laboratory(laboratory.pk)
    actor = User.objects.select_for_update(no_key=True).get(pk=actor.pk)
    require(can_hold_token(actor, laboratory.pk if laboratory else None))
    now = timezone.now()
    if ApiToken.objects.usable(now).filter(user=actor, laboratory=laboratory, name=name).exists():
        raise BadInput(_("You already have a token of this name. Revoke it, or choose another."))
    secret = PREFIX + secrets.token_urlsafe(32)
    token = ApiToken.objects.create(
        user=actor,
        laboratory=laboratory,
        name=name,
        digest=digest_of(secret),
        created_at=now,
        expires_at=None if lifetime is None else now + lifetime,
    )
    expiry = token.expires_at and token.expires_at.isoformat()
    audit.record("token.created", actor=actor, subject=token, expires_at=expiry)
    return token, secret


@transaction.atomic
def revoke_token(*, actor: User, token: ApiToken) -> None:
    require(ApiToken.objects.visible_to(actor).filter(pk=token.pk).exists())
    _revoke(actor, token, timezone.now())


def revoke_unbacked_tokens(actor: User, holder_id: int) -> None:
    """A step of services that take a right away: giving it back must not revive a token."""
    holder, now = User.objects.get(pk=holder_id), timezone.now()
    for token in holder.api_tokens.filter(revoked_at=None):
        if not can_hold_token(holder, token.laboratory_id):
            _revoke(actor, token, now)


def _revoke(actor: User, token: ApiToken, now: datetime) -> None:
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=now):
        audit.record("token.revoked", actor=actor, subject=token, user=token.user_id)
