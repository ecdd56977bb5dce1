"""Anonymising a departed user. The row stays, so every record that points at it holds."""

import re

from allauth.account.models import EmailAddress
from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from accounts.models import DeliveryAddress, Invitation, Role, User
from accounts.services import second_factor
from accounts.services.revocation import revoke, withhold_mail
from accounts.services.sessions import end_sessions
from accounts.services.tokens import revoke_unbacked_tokens
from config.portal.privacy.export import mail_to
from config.portal.privacy.people import FINISHED, can_anonymise
from core import audit
from core.models import AuditEntry, OutboxMessage
from core.verdicts import require


@transaction.atomic
def anonymise(*, actor: User, person: User) -> None:
    """Issued documents, and what people typed as free text, are left as they are."""
    person = User.objects.select_for_update().get(pk=person.pk)
    require(can_anonymise(actor, person))
    with translation.override(settings.LANGUAGE_CODE):
        name = _("Former user %(number)d") % {"number": person.pk}
    email = f"former-user-{person.pk}@anonymised.invalid"

    _forget_invitations(actor, person, email)
    _forget_mail(person, email)
    _forget_mentions(person, name)
    _forget_as_contact(person)
    end_sessions(person)
    second_factor.forget(person)
    EmailAddress.objects.filter(user=person).delete()
    person.advised_rounds.remove(*person.advised_rounds.exclude(stage__in=FINISHED))

    person.name, person.email, person.language = name, email, ""
    person.is_active, person.last_login, person.anonymised_at = False, None, timezone.now()
    for role in Role.values:
        setattr(person, role, False)
    person.set_unusable_password()
    person.save()
    revoke_unbacked_tokens(actor, person.pk)
    person.api_tokens.update(name="—", last_used_at=None)
    audit.record("user.anonymised", actor=actor, subject=person)


def _forget_invitations(actor: User, person: User, email: str) -> None:
    received = Q(email__iexact=person.email)
    for invitation in Invitation.objects.unanswered().filter(received | Q(sent_by=person)):
        revoke(actor, invitation)
    Invitation.objects.filter(received).update(email=email)


def _forget_mail(person: User, email: str) -> None:
    """That a message was sent stays on record. One not yet sent never will be."""
    withhold_mail(mail_to(person))
    OutboxMessage.objects.filter(mail_to(person)).update(to=email, subject="", body="", error="")


def _forget_mentions(person: User, name: str) -> None:
    """In our copies of mail sent to others. Mail that has yet to go is never reworded."""
    sent = OutboxMessage.objects.filter(state=OutboxMessage.State.SENT)
    for text in filter(None, (person.email, person.name)):
        whole = re.compile(rf"(?<![\w.@-]){re.escape(text)}(?![\w@-])")
        for message in sent.filter(Q(subject__contains=text) | Q(body__contains=text)):
            message.subject = whole.sub(name, message.subject)[:255]
            message.body = whole.sub(name, message.body)
            message.save(update_fields=["subject", "body"])


def _forget_as_contact(person: User) -> None:
    left = AuditEntry.objects.filter(action="laboratory.user_removed", data__user=person.pk)
    DeliveryAddress.objects.filter(
        laboratory__in=left.values("laboratory_id"), contact__iexact=person.name
    ).update(contact="", telephone="")
