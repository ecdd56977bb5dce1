"""Accounts: making one, a user's own changes, and the administrator's."""

from collections.abc import Collection

from allauth.account.models import EmailAddress
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from accounts.models import Role, User
from accounts.permissions import can_administer
from accounts.services.revocation import revoke_unbacked, withhold_mail, withhold_staff_mail
from accounts.services.sessions import end_sessions
from accounts.services.tokens import revoke_unbacked_tokens
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require


def normalised(email: str) -> str:
    """The one spelling in which an address is stored, and in which allauth looks it up."""
    return email.strip().lower()


def user_with(email: str) -> User | None:
    return User.objects.filter(email__iexact=normalised(email)).first()


def new_user(*, email: str, name: str, password: str, language: str = "") -> User:
    """A step of other services: an account with no rights, whose address counts as proven."""
    user = User(email=normalised(email), name=name.strip(), language=language)
    user.set_password(password)
    problems = []
    try:
        user.full_clean(validate_constraints=False)
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in User._meta.fields}
        problems += [f"{labels[key]}: {' '.join(said)}" for key, said in error.message_dict.items()]
    try:
        validate_password(password, user)
    except ValidationError as error:
        problems += error.messages
    if problems:
        raise BadInput("\n".join(problems))
    user.save()
    EmailAddress.objects.create(user=user, email=user.email, primary=True, verified=True)
    return user


@transaction.atomic
def create_first_administrator(*, email: str, name: str, password: str) -> User:
    """Open a new portal. Every later account comes by invitation."""
    if User.objects.administrators().exists():
        raise Refused(_("The portal already has an administrator, who can invite others."))
    user = new_user(email=email, name=name, password=password)
    user.is_administrator = True
    user.save(update_fields=["is_administrator"])
    audit.record("user.first_administrator", actor=None, subject=user)
    return user


def _lock_administrators() -> set[User]:
    """So that two administrators cannot remove each other at the same moment."""
    return set(User.objects.administrators().select_for_update(no_key=True))


def lock_staff(user: User) -> User:
    """The account as it is now, under the locks of `change_staff` and in their order."""
    _lock_administrators()
    return User.objects.select_for_update(no_key=True).get(pk=user.pk)


@transaction.atomic
def change_staff(*, actor: User, user: User, roles: Collection[str], is_active: bool) -> None:
    """Set a person's roles, and whether they may sign in. One administrator always remains."""
    administrators = _lock_administrators()
    require(can_administer(actor) and actor in administrators)
    if administrators == {user} and not (is_active and Role.ADMINISTRATOR in roles):
        raise Refused(_("This is the only administrator. Give someone else that role first."))
    held = {role: role in roles for role in Role.values}
    before = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if before.anonymised_at:
        raise Refused(_("This account has been anonymised."))
    User.objects.filter(pk=user.pk).update(is_active=is_active, **held)
    if not is_active:
        end_sessions(user)  # or restoring the account would revive them
        withhold_mail(Q(user_id=user.pk))
    else:
        withhold_staff_mail(user, before.roles, roles)
    revoke_unbacked(actor, user.pk)
    revoke_unbacked_tokens(actor, user.pk)
    audit.record("user.roles_set", actor=actor, subject=user, is_active=is_active, **held)


@transaction.atomic
def update_profile(*, actor: User, name: str, language: str) -> None:
    actor.name, actor.language = name, language
    actor.save(update_fields=["name", "language"])
    audit.record("user.profile_changed", actor=actor, subject=actor, language=language)


@transaction.atomic
def change_password(*, user: User, password: str) -> None:
    """For allauth, once it has checked the old password or the reset link."""
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record("user.password_changed", actor=user, subject=user)
    outbox.queue("accounts/password_changed", to=[user])
