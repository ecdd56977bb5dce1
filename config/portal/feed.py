"""Rounds as an iCalendar feed (RFC 5545), with an event for each date."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _
from icalendar import Calendar, Event

from schemes.models import Round, Stage

STATUS: dict[str, str] = {Stage.DRAFT: "TENTATIVE", Stage.CANCELLED: "CANCELLED"}


def milestones(round_: Round) -> list[tuple[str, str, date]]:
    """Each date that the round has: a key that never changes, a label and the day or instant."""
    dates = [
        ("adhesion", _("Last day to adhere"), round_.adhesion_closes_on),
        ("enrolment-opens", _("First day to enrol"), round_.enrolment_opens_on),
        ("enrolment-closes", _("Last day to enrol"), round_.enrolment_closes_on),
        ("dispatch", _("Dispatch"), round_.dispatch_on),
        ("testing", _("Last day for testing"), round_.testing_ends_on),
        ("results", _("Deadline for results"), round_.deadline),
        ("report", _("RdP expected"), round_.report_due_on),
    ]
    return [(key, label, when) for key, label, when in dates if when]


def write_feed(rounds: Iterable[Round], *, name: str) -> bytes:
    calendar = Calendar()
    calendar.add("prodid", "-//Prova//Calendar//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", name)
    calendar.add("x-published-ttl", "PT12H")
    for round_ in rounds:
        for event in _events(round_):
            calendar.add_component(event)
    return calendar.to_ical()


def _events(round_: Round) -> Iterator[Event]:
    host = urlsplit(settings.BASE_URL).hostname
    url = settings.BASE_URL + reverse("calendar_round", args=[round_.pk])
    materials = ", ".join(map(str, round_.items.all()))
    # Some calendar programs ignore STATUS, so the title says it too.
    notes: dict[str, object] = {Stage.DRAFT: _("Planned"), Stage.CANCELLED: Stage.CANCELLED.label}
    note = f" ({notes[round_.stage]})" if round_.stage in notes else ""
    for key, label, when in milestones(round_):
        event = Event()
        event.add("uid", f"round-{round_.pk}-{key}@{host}")
        event.add("sequence", round_.calendar_sequence)
        event.add("dtstamp", round_.calendar_changed_at.astimezone(UTC))
        if isinstance(when, datetime):
            event.add("dtstart", when.astimezone(UTC))
        else:
            event.add("dtstart", when)
            event.add("duration", timedelta(days=1))
        event.add("summary", f"{round_}{note}: {label}")
        event.add("description", f"{round_.scheme.local.name}\n{materials}\n{url}")
        event.add("url", url)
        event.add("status", STATUS.get(round_.stage, "CONFIRMED"))
        event.add("transp", "TRANSPARENT")
        yield event
