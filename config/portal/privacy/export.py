"""A copy of what the portal holds about one person, cut down to what the downloader may see.

Results and scores are the laboratory's, not the person's, and are not in it.
"""

from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from accounts.models import Invitation, Laboratory, User
from accounts.services import second_factor
from config.portal.privacy.people import can_export
from core import audit
from core.models import AuditEntry, OutboxMessage
from core.outbox import OPENS_AN_ACCOUNT
from core.verdicts import require
from evaluation.models import Comment
from schemes.models import Round

Row = dict[str, Any]


@transaction.atomic
def export_personal_data(*, actor: User, person: User) -> Row:
    require(can_export(actor, person))
    copy = _Copy(actor, person)
    data = {
        "exported_at": timezone.now(),
        "account": copy.account(),
        "laboratories": copy.affiliations(),
        "rounds": copy.assignments(),
        "invitations": copy.invitations(),
        "api_tokens": copy.tokens(),
        "mail": copy.mail(),
        "comments": copy.comments(),
        "activity": copy.activity(),
    }
    audit.record("user.exported", actor=actor, subject=person)
    return data


def mail_to(person: User) -> Q:
    """An invitation is sent before there is an account, so the address counts too."""
    return Q(user_id=person.pk) | Q(to__iexact=person.email)


class _Copy:
    def __init__(self, reader: User, person: User) -> None:
        self.person, self.is_own = person, reader == person
        self.laboratories = dict(Laboratory.objects.visible_to(reader).values_list("pk", "name"))
        rounds = Round.objects.visible_to(reader).select_related("scheme")
        self.rounds = {round_.pk: str(round_) for round_ in rounds}
        # To another reader, even the time of an act could tie a laboratory's user to its code.
        known = Q(laboratory_id=None) | Q(laboratory_id__in=self.laboratories)
        self.readable = Q() if self.is_own else known

    def account(self) -> Row:
        fields = ("name", "email", "language", "is_active", "created_at", "last_login")
        roles = [role.name.lower() for role in self.person.roles]
        stored = {field: getattr(self.person, field) for field in fields}
        return {**stored, "roles": roles, "two_factor": second_factor.is_on(self.person)}

    def affiliations(self) -> list[Row]:
        return [
            {"name": self.laboratories[each.laboratory_id], "is_manager": each.is_manager}
            for each in self.person.affiliations.filter(laboratory__in=self.laboratories)
        ]

    def assignments(self) -> list[Row]:
        held = {
            "coordinator": self.person.coordinated_rounds.all(),
            "expert": self.person.advised_rounds.all(),
        }
        return [
            {"round": self.rounds[round_.pk], "role": role}
            for role, rounds in held.items()
            for round_ in rounds.filter(pk__in=self.rounds)
        ]

    def invitations(self) -> list[Row]:
        return [
            {
                "laboratory": self.laboratories.get(each.laboratory_id or 0),
                "expires_at": each.expires_at,
                "accepted_at": each.accepted_at,
                "revoked_at": each.revoked_at,
            }
            for each in Invitation.objects.filter(self.readable, email__iexact=self.person.email)
        ]

    def tokens(self) -> list[Row]:
        fields = ("name", "created_at", "expires_at", "revoked_at", "last_used_at")
        return [
            {field: getattr(token, field) for field in fields}
            | {"laboratory": self.laboratories.get(token.laboratory_id or 0)}
            for token in self.person.api_tokens.filter(self.readable)
        ]

    def mail(self) -> list[Row]:
        """A message's text is for its addressee, while they still act for its laboratory."""
        rows = []
        for message in OutboxMessage.objects.filter(mail_to(self.person), self.readable):
            row: Row = {"kind": message.kind, "at": message.created_at, "state": message.state}
            is_theirs = self.is_own and message.laboratory_id in self.laboratories
            if is_theirs and message.kind not in OPENS_AN_ACCOUNT:
                row |= {"subject": message.subject, "body": message.body}
            rows.append(row)
        return rows

    def comments(self) -> list[Row]:
        """A comment may quote results, so its text is for an author still on the round."""
        person = self.person
        advised = person.advised_rounds.all() if person.is_expert else Round.objects.none()
        still_on = {*advised, *Round.objects.coordinated_by(person)} if self.is_own else set()
        return [
            {"round": self.rounds.get(comment.round_id), "at": comment.written_at}
            | ({"text": comment.text} if comment.round in still_on else {})
            for comment in Comment.objects.filter(author=person).select_related("round")
        ]

    def activity(self) -> list[Row]:
        """What the person did and what was done to the account, without the entries' details."""
        own = Q(actor_id=self.person.pk)
        about = Q(subject_type=User._meta.label_lower, subject_id=self.person.pk)
        return [
            {
                "action": entry.action,
                "at": entry.at,
                "by_this_person": entry.actor_id == self.person.pk,
                "round": self.rounds.get(entry.round_id or 0),
                "laboratory": self.laboratories.get(entry.laboratory_id or 0),
            }
            for entry in AuditEntry.objects.filter(own | about, self.readable).order_by("id")
        ]
