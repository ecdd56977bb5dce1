"""The appeals that each user must act on, and the timeline that each may read."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from django.db.models import Q, QuerySet

from accounts.models import Laboratory, User
from enrolment.models import Enrolment
from reports.appeals.models import Appeal, AppealEvent
from reports.appeals.permissions import Sight

MASK = "[…]"


def _listed(appeals: QuerySet[Appeal]) -> QuerySet[Appeal]:
    return appeals.select_related("round__scheme").order_by("received_on", "id")


def awaiting_assignment() -> QuerySet[Appeal]:
    """For the secretariat: those with no decider, or with one who can no longer decide."""
    unassigned = Appeal.objects.open().exclude(pk__in=Appeal.objects.with_decider())
    return _listed(unassigned).select_related("laboratory")


def awaiting_decision(user: User) -> QuerySet[Appeal]:
    return _listed(Appeal.objects.entrusted_to(user).open())


def awaiting_action(user: User) -> QuerySet[Appeal]:
    """For a coordinator: the upheld appeals whose instruction is still to be carried out."""
    return _listed(Appeal.objects.upheld_against(user).filter(carried_out_at=None))


def search(user: User, *, q: str = "", kind: str = "", state: str = "") -> QuerySet[Appeal]:
    """Each word of `q` names a reference, a round or, for who may see names, a laboratory."""
    appeals = Appeal.objects.visible_to(user).select_related("laboratory", "round__scheme")
    for word in q.split():
        named = Laboratory.objects.visible_to(user).filter(name__icontains=word)
        matches = Q(laboratory__in=named) | Q(round__scheme__code__icontains=word)
        if number := re.fullmatch(r"([AC]-\d{4}-)?(\d{1,9})", word.upper()):
            matches |= Q(pk=int(number[2]))
            if not number[1]:
                matches |= Q(round__number=int(number[2]))
        appeals = appeals.filter(matches)
    if kind:
        appeals = appeals.filter(kind=kind)
    if state:
        appeals = appeals.filter(state__in=Appeal.OPEN if state == "open" else [state])
    return appeals


def code_of(appeal: Appeal) -> str:
    """The laboratory's latest code in the round, if it had one."""
    enrolments = Enrolment.objects.filter(laboratory=appeal.laboratory_id)
    latest = enrolments.filter(round=appeal.round).order_by("id").last() if appeal.round else None
    return latest.code if latest else ""


def masker(laboratory: Laboratory) -> Callable[[str], str]:
    """Blanks the laboratory's name, tax number and users in a text, as a signature gives them."""
    names = [laboratory.name, laboratory.tax_id]
    for user in laboratory.users.all():
        names += [user.name, user.email]
    spellings = [
        r"\s+".join(map(re.escape, name.split()))
        for name in sorted(names, key=len, reverse=True)
        if name.strip()
    ]
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(spellings)})(?!\w)", re.IGNORECASE)
    return lambda text: pattern.sub(MASK, text)


@dataclass(frozen=True)
class TimelineEntry:
    """An event as one reader sees it. The author is empty if that reader may not know it."""

    event: AppealEvent
    author: str
    text: str
    is_withheld: bool


def timeline(appeal: Appeal, user: User, sight: Sight) -> list[TimelineEntry]:
    if not sight.follows:
        return []
    shown = str if sight.knows_name else masker(appeal.laboratory)
    lines = []
    for event in appeal.events.select_related("actor", "assignee"):
        is_readable = sight.reads(appeal) or event.actor_id == user.pk
        is_named = event.actor and (sight.knows_name or not event.by_laboratory)
        lines.append(
            TimelineEntry(
                event=event,
                author=str(event.actor) if is_named else "",
                text=shown(event.text) if is_readable else "",
                is_withheld=bool(event.text) and not is_readable,
            )
        )
    return lines


def instruction_for(appeal: Appeal, sight: Sight) -> str:
    if sight.is_instructed or sight.is_decider or (sight.is_secretariat and not appeal.is_sealed):
        return masker(appeal.laboratory)(appeal.instruction)
    return ""
