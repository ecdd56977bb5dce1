"""Mail is written to the database with the change that it announces, and sent by a worker."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from email.utils import formataddr
from typing import Any, Protocol

from celery import shared_task
from django.conf import settings
from django.core.mail import EmailMessage
from django.db import models
from django.template import Context, Engine
from django.utils import timezone, translation

from core import documents, organiser
from core.broker import wake_after_commit
from core.models import Document, Organiser, OutboxMessage

MAX_ATTEMPTS = 12
SENDING_TIME = timedelta(minutes=5)
# The link in such a mail is as good as a password, so the body is not kept once it is sent.
OPENS_AN_ACCOUNT = {"accounts/invitation", "accounts/password_reset"}


class Recipient(Protocol):
    @property
    def pk(self) -> int | None: ...
    @property
    def email(self) -> str: ...
    @property
    def language(self) -> str: ...


@dataclass(frozen=True)
class Address:
    """A recipient who has no account."""

    email: str
    language: str
    pk: None = None


def queue(
    kind: str,
    *,
    to: Iterable[Recipient],
    about: models.Model | None = None,
    context: Mapping[str, Any] | None = None,
    attachments: Sequence[Document] = (),
) -> None:
    """Queue `templates/mail/<kind>.txt` for each recipient, in that recipient's language.

    The template's first line is the subject. `about` files the mail under its `round_id` and
    `laboratory_id`, as in the audit trail.
    """
    sender = organiser.current()
    for recipient in to:
        subject, body = _write(kind, recipient, sender, context or {})
        message = OutboxMessage.objects.create(
            kind=kind,
            to=recipient.email,
            user_id=recipient.pk,
            round_id=getattr(about, "round_id", None),
            laboratory_id=getattr(about, "laboratory_id", None),
            subject=subject,
            body=body,
        )
        message.attachments.add(*attachments)
        wake_after_commit(send_message, message.pk)


def _write(
    kind: str, recipient: Recipient, sender: Organiser, context: Mapping[str, Any]
) -> tuple[str, str]:
    engine = Engine.get_default()
    variables = Context({**context, "recipient": recipient, "organiser": sender}, autoescape=False)
    with translation.override(recipient.language or settings.LANGUAGE_CODE):
        text = engine.get_template(f"mail/{kind}.txt").render(variables)
        signature = engine.get_template("mail/signature.txt").render(variables)
    subject, _, body = text.strip().partition("\n")
    return " ".join(subject.split())[:255], f"{body.strip()}\n\n{signature.strip()}\n"


def send_again(message: OutboxMessage) -> None:
    """Give an unsent message fresh attempts. A sent one stays on record, and a copy goes."""
    if message.state == OutboxMessage.State.SENT:
        attachments = list(message.attachments.all())
        copied = ("kind", "to", "user_id", "round_id", "laboratory_id", "subject", "body")
        message = OutboxMessage.objects.create(**{name: getattr(message, name) for name in copied})
        message.attachments.add(*attachments)
    else:
        message.state, message.due_at = OutboxMessage.State.WAITING, timezone.now()
        message.attempts, message.error = 0, ""
        message.save(update_fields=["state", "due_at", "attempts", "error"])
    wake_after_commit(send_message, message.pk)


def _due() -> models.QuerySet[OutboxMessage]:
    return OutboxMessage.objects.filter(
        state=OutboxMessage.State.WAITING, due_at__lte=timezone.now()
    )


@shared_task
def send_message(message_id: int) -> None:
    """Try once. After a failure the wait doubles, from one minute, until the attempts run out."""
    if not _due().filter(pk=message_id).update(due_at=timezone.now() + SENDING_TIME):
        return
    message = OutboxMessage.objects.get(pk=message_id)
    message.attempts += 1
    try:
        _as_email(message).send()
    except Exception as error:
        message.error = f"{type(error).__name__}: {error}"
        message.due_at = timezone.now() + timedelta(minutes=2 ** (message.attempts - 1))
        if message.attempts >= MAX_ATTEMPTS:
            message.state = OutboxMessage.State.FAILED
    else:
        message.state, message.sent_at, message.error = OutboxMessage.State.SENT, timezone.now(), ""
        if message.kind in OPENS_AN_ACCOUNT:
            message.body = ""
    message.save(update_fields=["attempts", "error", "due_at", "state", "sent_at", "body"])


def _as_email(message: OutboxMessage) -> EmailMessage:
    sender = organiser.current()
    return EmailMessage(
        subject=message.subject,
        body=message.body,
        from_email=formataddr((" ".join(sender.name.split()), settings.DEFAULT_FROM_EMAIL)),
        to=[message.to],
        reply_to=[sender.email] if sender.email else [],
        attachments=[
            (document.filename, documents.read(document), document.content_type)
            for document in message.attachments.all()
        ],
    )


@shared_task
def send_due_mail() -> None:
    for message_id in list(_due().values_list("pk", flat=True)):
        send_message(message_id)
