"""The outbox as one user may read it, and sending a message again."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import BooleanField, Case, Q, QuerySet, When
from django.utils.translation import gettext as _

from accounts.models import Affiliation, User
from accounts.permissions import acts_for
from config.portal.records.kinds import FOR_COORDINATORS, FOR_SECRETARIAT, KINDS, ON_A_CASE, UNKNOWN
from config.portal.records.readers import Reader, reader_of
from core import audit, outbox
from core.models import OutboxMessage
from core.verdicts import ALLOWED, Verdict, refusal, require
from schemes.models import Round

State = OutboxMessage.State
IN_TROUBLE = Q(state=State.FAILED) | Q(state=State.WAITING) & ~Q(error="")


@dataclass(frozen=True)
class Letter:
    """What a template may show of a message."""

    pk: int
    at: datetime
    what: object
    round: Round | None
    to: str
    subject: str
    body: str
    state: State
    attempts: int
    error: str
    next_attempt: datetime | None
    can_resend: bool


def can_read_outbox(user: User) -> bool:
    return user.is_secretariat or user.is_coordinator or user.is_administrator


def messages_for(user: User) -> QuerySet[OutboxMessage]:
    """The messages that the user may know of, each marked `is_addressed` if its address shows.

    The administrator answers for the mail server, so sees how every message fared. A coordinator
    sees only what goes to a whole round: the number of copies of a mail to one laboratory would
    tell that laboratory's codes apart from round to round.
    """
    outside = Q(laboratory_id=None, round_id=None)
    staff_invitation = outside & Q(kind="accounts/invitation")
    listed = addressed = Q(pk__in=[])
    if user.is_coordinator:
        circulars = [name for name, kind in KINDS.items() if kind.is_circular]
        listed |= Q(
            kind__in=circulars, round_id__in=Round.objects.coordinated_by(user).values("pk")
        )
    if user.is_secretariat:
        addressed |= Q(laboratory_id__isnull=False)
        addressed |= Q(user_id__in=Affiliation.objects.values("user"))
        listed |= addressed | ~outside
    if user.is_administrator:
        addressed |= staff_invitation
        addressed |= Q(laboratory_id=None, user_id__in=User.objects.staff().values("pk"))
        listed = Q()
    is_addressed = Case(
        When(addressed & Q(kind__in=list(KINDS)), then=True),
        default=False,
        output_field=BooleanField(),
    )
    return OutboxMessage.objects.filter(listed).annotate(is_addressed=is_addressed).order_by("-id")


def letters(user: User, messages: Iterable[OutboxMessage]) -> list[Letter]:
    messages = list(messages)
    staffed = Round.objects.staffed_by(user).select_related("scheme").prefetch_related("items")
    rounds = {r.pk: r for r in staffed.filter(pk__in={message.round_id for message in messages})}
    reader = reader_of(user, None)
    return [_letter(message, reader, rounds.get(message.round_id or 0)) for message in messages]


def _letter(message: OutboxMessage, reader: Reader, round_: Round | None) -> Letter:
    kind, is_addressed = KINDS.get(message.kind, UNKNOWN), _is_addressed(message)
    if message.laboratory_id:
        reader &= Reader.SECRETARIAT
    is_open = is_addressed and bool(kind.text & reader)
    is_retried = message.state == State.WAITING and bool(message.error)
    return Letter(
        pk=message.pk,
        at=message.created_at,
        what=kind.label,
        round=round_,
        to=message.to if is_addressed else "",
        subject=message.subject if is_open else "",
        body=message.body if is_open else "",
        state=State(message.state),
        attempts=message.attempts,
        # A server's answer may quote the address or the text, so others get only its type.
        error=message.error if is_open else _error_type(message.error),
        next_attempt=message.due_at if is_retried else None,
        can_resend=bool(_is_resendable(message)),
    )


def _is_addressed(message: OutboxMessage) -> bool:
    return bool(vars(message)["is_addressed"])


def _error_type(error: str) -> str:
    name, colon, _answer = error.partition(":")
    return name if colon and name.isidentifier() else ""


def _is_resendable(message: OutboxMessage) -> Verdict:
    if not message.body:
        return refusal(_("The text of this message is no longer kept, so it cannot be resent."))
    if message.state == State.WAITING and not message.error:
        return refusal(_("This message is already waiting to be sent."))
    if message.state == State.SENT and not _is_addressed(message):
        return refusal(_("This message has already been sent."))
    return ALLOWED


def can_resend(message: OutboxMessage) -> Verdict:
    """For a message from `messages_for`. It must not follow someone who has left."""
    verdict = _is_resendable(message)
    if not verdict or message.user_id is None:
        return verdict
    recipient = User.objects.filter(pk=message.user_id, email=message.to, is_active=True).first()
    if recipient is None or not _is_still_for(message, recipient):
        return refusal(_("The recipient has left or changed address, so it cannot be resent."))
    return ALLOWED


def _is_still_for(message: OutboxMessage, recipient: User) -> bool:
    if message.kind in FOR_COORDINATORS:
        return Round.objects.coordinated_by(recipient).filter(pk=message.round_id or 0).exists()
    if message.laboratory_id is None or message.kind == "accounts/removed":
        return True
    if message.kind in FOR_SECRETARIAT:
        return recipient.is_secretariat
    if message.kind in ON_A_CASE and recipient.works_for_organiser:
        return True
    return acts_for(recipient, message.laboratory_id)


@transaction.atomic
def resend(*, message_id: int, actor: User) -> None:
    message = messages_for(actor).select_for_update().filter(pk=message_id).first()
    if message is None:
        raise PermissionDenied
    require(can_resend(message))
    audit.record("mail.resent", actor=actor, subject=message)
    outbox.send_again(message)


@transaction.atomic
def resend_failures(*, actor: User) -> int:
    """After the mail server is mended: every failure that can go again. Returns how many."""
    require(can_read_outbox(actor))
    failures = messages_for(actor).select_for_update().filter(IN_TROUBLE).order_by("id")
    ready = [message for message in failures if can_resend(message)]
    for message in ready:
        resend(message_id=message.pk, actor=actor)
    return len(ready)
