"""Mail is written to the database with the change that it announces, and sent by a worker."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from email.utils import formataddr
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import Any, Protocol

from celery import shared_task
from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import models
from django.template import Context, Engine
from django.utils import timezone, translation

from core import documents, organiser
from core.broker import wake_after_commit
from core.models import Document, Organiser, OutboxMessage

MAX_ATTEMPTS = 12
PERMANENT_REPLY = 500  # RFC 5321, 4.2.1: lower codes ask the sender to try again
SENDING_TIME = timedelta(minutes=5)
PAUSE = timedelta(minutes=1)
PATIENCE = timedelta(days=7)
"""Until a message is this old, a failure that may pass costs it no attempt."""
# The link in such a mail is as good as a password, so the body is not kept once it is sent.
OPENS_AN_ACCOUNT = {"accounts/invitation", "accounts/password_reset"}
UNSENT_MAIL_BACKENDS = ("filebased", "console", "dummy")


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


def has_mail_server() -> bool:
    """Without one, a message counts as sent though it reaches nobody."""
    return not any(name in settings.EMAIL_BACKEND for name in UNSENT_MAIL_BACKENDS)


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
    return _header(subject)[:255], f"{body.strip()}\n\n{signature.strip()}\n"


def _header(text: str) -> str:
    """One line, with nothing that a mail reader would decode as an RFC 2047 encoded word."""
    return " ".join(text.split()).replace("=?", "= ?")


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


@shared_task(name="core.outbox.send_message")
def send_message(message_id: int) -> None:
    """Try once. While the mail server is out of reach, all mail waits and loses no attempt."""
    if not _due().filter(pk=message_id).update(due_at=timezone.now() + SENDING_TIME):
        return
    row = OutboxMessage.objects.filter(pk=message_id)  # gone if its reader has left meanwhile
    if (message := row.first()) is None:
        return
    try:
        server = get_connection()
        server.open()
    except Exception as error:
        # Otherwise each message in turn would hold a worker until the connection timed out.
        waiting = _due() | row
        waiting.update(due_at=timezone.now() + PAUSE, error=_describe(error))
        return
    try:
        email = _as_email(message)
        email.connection = server
        email.send()
    except Exception as error:
        _postpone(message, error)
    else:
        message.state, message.sent_at, message.error = OutboxMessage.State.SENT, timezone.now(), ""
        message.attempts += 1
        if message.kind in OPENS_AN_ACCOUNT:
            message.body = ""
    outcome = ("attempts", "error", "due_at", "state", "sent_at", "body")
    row.update(**{name: getattr(message, name) for name in outcome})
    with suppress(OSError):
        server.close()


def _postpone(message: OutboxMessage, error: Exception) -> None:
    """With each attempt lost the wait doubles, until the attempts run out."""
    now = timezone.now()
    age, message.error = now - message.created_at, _describe(error)
    if _may_pass(error) and age < PATIENCE:
        message.due_at = now + min(max(age / 4, PAUSE), 30 * PAUSE)
        return
    message.due_at = now + PAUSE * 2**message.attempts
    message.attempts += 1
    if message.attempts >= MAX_ATTEMPTS:
        message.state = OutboxMessage.State.FAILED


def _may_pass(error: Exception) -> bool:
    """Whether the trouble is the mail server's or the document store's, not this message's."""
    if isinstance(error, SMTPRecipientsRefused):
        return all(code < PERMANENT_REPLY for code, _text in error.recipients.values())
    if isinstance(error, SMTPDataError):
        return error.smtp_code < PERMANENT_REPLY
    return isinstance(error, OSError) and not isinstance(error, documents.DamagedDocument)


def _describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _as_email(message: OutboxMessage) -> EmailMessage:
    sender = organiser.current()
    return EmailMessage(
        subject=message.subject,
        body=message.body,
        from_email=formataddr((_header(sender.name), settings.DEFAULT_FROM_EMAIL)),
        to=[message.to],
        reply_to=[sender.email] if sender.email else [],
        attachments=[
            (document.filename, documents.read(document), document.content_type)
            for document in message.attachments.all()
        ],
    )


@shared_task(name="core.outbox.send_due_mail")
def send_due_mail() -> None:
    for message_id in list(_due().values_list("pk", flat=True)):
        send_message(message_id)
