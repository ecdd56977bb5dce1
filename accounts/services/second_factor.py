"""Turning two-factor sign-in on and off. Allauth asks for the code at sign-in.

The secrets are stored as they are, so a backup restores under any secret key.
"""

from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes
from allauth.mfa.totp.internal.auth import TOTP
from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from accounts.models import User
from accounts.services.sessions import end_sessions
from core import audit, outbox
from core.errors import Refused
from core.verdicts import ALLOWED, DENIED, Verdict, refusal, require

APPS = Authenticator.objects.filter(type=Authenticator.Type.TOTP)


def is_on(user: User) -> bool:
    return APPS.filter(user=user).exists()


def is_on_for(field: str) -> Exists:
    """To annotate rows whose `field` holds a user's id."""
    return Exists(APPS.filter(user=OuterRef(field)))


def is_required(user: User) -> bool:
    return settings.PRODUCTION and user.works_for_organiser


def is_owed(user: User) -> bool:
    return is_required(user) and not is_on(user)


def unused_codes(user: User) -> list[str]:
    codes = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    return codes.wrap().get_unused_codes() if codes else []


def can_change(user: User) -> Verdict:
    return ALLOWED if is_on(user) else refusal(_("Two-factor sign-in is off for this account."))


def can_reset(actor: User, person: User) -> Verdict:
    """The administrator for other staff, the secretariat for laboratories' users."""
    keeps = actor.is_administrator if person.works_for_organiser else actor.is_secretariat
    return can_change(person) if keeps and actor != person else DENIED


@transaction.atomic
def turn_on(*, actor: User, secret: str, session_key: str | None = None) -> None:
    """Other sessions end, because a password alone opened them."""
    if is_on(_locked(actor)):
        raise Refused(_("Two-factor sign-in is already on."))
    TOTP.activate(actor, secret)
    RecoveryCodes.activate(actor)
    end_sessions(actor, but=session_key)
    audit.record("user.second_factor_on", actor=actor, subject=actor)
    _tell(actor, "on")


@transaction.atomic
def renew_codes(*, actor: User) -> None:
    require(can_change(_locked(actor)))
    Authenticator.objects.filter(user=actor, type=Authenticator.Type.RECOVERY_CODES).delete()
    RecoveryCodes.activate(actor)
    audit.record("user.recovery_codes_renewed", actor=actor, subject=actor)
    _tell(actor, "codes")


@transaction.atomic
def turn_off(*, actor: User) -> None:
    require(can_change(_locked(actor)))
    forget(actor)
    audit.record("user.second_factor_off", actor=actor, subject=actor)
    _tell(actor, "off")


@transaction.atomic
def reset(*, actor: User | None, person: User, reason: str) -> None:
    """For someone who has lost phone and codes. With no actor, it is the server's operator."""
    person = _locked(person)
    require(can_reset(actor, person) if actor else can_change(person))
    forget(person)
    end_sessions(person)
    audit.record("user.second_factor_reset", actor=actor, subject=person, reason=reason)
    _tell(person, "reset")


def forget(user: User) -> None:
    """A step of other services."""
    Authenticator.objects.filter(user=user).delete()


def _locked(user: User) -> User:
    return User.objects.select_for_update(no_key=True).get(pk=user.pk)


def _tell(user: User, change: str) -> None:
    outbox.queue("accounts/second_factor", to=[user], context={"change": change})
