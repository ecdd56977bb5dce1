"""The audit trail as one user may read it. Templates never get an `AuditEntry` itself."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime

from django.db.models import Case, OuterRef, Q, QuerySet, Subquery, When
from django.utils.translation import gettext as _

from accounts.models import Affiliation, Laboratory, User
from config.portal.records.actions import ACTIONS, TOPICS, UNKNOWN, Action
from config.portal.records.readers import Reader, reader_of
from core.models import AuditEntry
from enrolment.models import Enrolment
from schemes.models import Round


@dataclass(frozen=True)
class TrailEntry:
    at: datetime
    what: object
    who: str
    about: str
    code: str
    reason: str


class Trail:
    """A round's entries or, given no round, those outside rounds."""

    def __init__(self, user: User, round_: Round | None = None) -> None:
        self.user, self.round = user, round_
        self.reader = reader_of(user, round_)

    def entries(
        self, *, topic: str = "", q: str = "", since: date | None = None, until: date | None = None
    ) -> QuerySet[AuditEntry]:
        """`q` is matched against what the lines show, so a search tells nothing more."""
        entries = AuditEntry.objects.filter(self._scope()).annotate(
            name=self._name(), code=self._code()
        )
        if topic:
            entries = entries.filter(action__in=list(TOPICS[topic].actions))
        if q:
            entries = entries.filter(Q(name__icontains=q) | Q(code__iexact=q))
        if since:
            entries = entries.filter(at__date__gte=since)
        if until:
            entries = entries.filter(at__date__lte=until)
        return entries

    def topics(self) -> list[tuple[str, object]]:
        entries = AuditEntry.objects.filter(self._scope()).order_by()
        present = set(entries.values_list("action", flat=True).distinct())
        return [(key, topic.label) for key, topic in TOPICS.items() if present & set(topic.actions)]

    def lines(self, entries: Iterable[AuditEntry]) -> list[TrailEntry]:
        entries = list(entries)
        ids = {pk for entry in entries for pk in (entry.actor_id, _account(entry))}
        users = User.objects.in_bulk(ids - {None})
        return [self._line(entry, users) for entry in entries]

    def _granted(self, right: str) -> Q:
        names = [name for name, action in ACTIONS.items() if getattr(action, right) & self.reader]
        return Q(action__in=names)

    def _scope(self) -> Q:
        listed = self._granted("readers")
        if UNKNOWN.readers & self.reader:
            listed |= ~Q(action__in=list(ACTIONS))
        if self.round:
            return listed & Q(round_id=self.round.pk)
        of_account = Q(subject_type="accounts.user")
        of_invitation = Q(subject_type="accounts.invitation")
        concerns = Q(laboratory_id=None) & ~of_account & ~of_invitation
        concerns |= Q(actor_id=self.user.pk)
        if Reader.SECRETARIAT in self.reader:
            concerns |= Q(laboratory_id__isnull=False)
            concerns |= of_account & Q(subject_id__in=Affiliation.objects.values("user"))
        if Reader.ADMINISTRATOR in self.reader:
            concerns |= of_invitation & Q(laboratory_id=None)
            concerns |= of_account & Q(subject_id__in=User.objects.staff().values("pk"))
            concerns |= Q(action="user.roles_set")
        return listed & concerns & Q(round_id=None)

    def _name(self) -> Case:
        name = Laboratory.objects.filter(pk=OuterRef("laboratory_id")).values("name")
        return Case(When(self._granted("name"), then=Subquery(name)))

    def _code(self) -> Case:
        """The code that the laboratory then had. A retired one is the secretariat's alone."""
        held = Enrolment.objects.filter(
            round=OuterRef("round_id"),
            laboratory=OuterRef("laboratory_id"),
            enrolled_at__lte=OuterRef("at"),
        )
        if Reader.SECRETARIAT not in self.reader:
            held = held.standing()
        latest = held.order_by("-id").values("code")[:1]
        return Case(When(self._granted("code"), then=Subquery(latest)))

    def _line(self, entry: AuditEntry, users: dict[int | None, User]) -> TrailEntry:
        action = ACTIONS.get(entry.action, UNKNOWN)
        name, code = vars(entry)["name"] or "", vars(entry)["code"] or ""
        account = users.get(_account(entry)) if action.account & self.reader else None
        is_own = entry.actor_id == self.user.pk and action is not UNKNOWN
        reason = entry.data.get("reason", "") if is_own or action.reason & self.reader else ""
        return TrailEntry(
            at=entry.at,
            what=action.label,
            who=self._who(entry, action, users.get(entry.actor_id), code),
            about=" · ".join(str(part) for part in (name, account) if part),
            code=code,
            reason=reason,
        )

    def _who(self, entry: AuditEntry, action: Action, actor: User | None, code: str) -> str:
        """Staff may also act for a laboratory, so it is the act that decides, not the person."""
        if actor is None:
            return _("The portal")
        if action.name & self.reader or (action.account & self.reader and not entry.laboratory_id):
            return str(actor)
        if action.by_staff:
            return str(actor) if actor.works_for_organiser else _("Former staff")
        if action.by_laboratory:
            return _("Laboratory %(code)s") % {"code": code} if code else _("A laboratory")
        return _("Not shown")


def _account(entry: AuditEntry) -> int | None:
    """The user whose account or rights the entry is about."""
    if not ACTIONS.get(entry.action, UNKNOWN).account:
        return None
    return entry.subject_id if entry.subject_type == "accounts.user" else entry.data.get("user")
