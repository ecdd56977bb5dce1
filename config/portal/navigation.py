"""Menus and tabs. They offer what a role may open; each view checks for itself."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.middleware import Request
from accounts.models import User
from config.portal.records.mail import can_read_outbox
from enrolment.models import Enrolment
from results.permissions import can_see_cylinders
from schemes.models import Round, RoundKind, Stage
from schemes.permissions import advises, coordinates, staffs

DISPATCHED = (Stage.OPEN, Stage.CLOSED, Stage.PUBLISHED)


@dataclass
class Link:
    label: str
    url: str
    is_current: bool = False


def link(label: str, route: str, *arguments: object) -> Link:
    return Link(label, reverse(route, args=arguments))


def mark_current(links: Iterator[Link], path: str) -> list[Link]:
    """The current link is the one with the longest address that the path lies under."""
    listed = list(links)
    above = [
        item
        for item in listed
        if path == item.url or (item.url != "/" and path.startswith(item.url))
    ]
    if above:
        max(above, key=lambda item: len(item.url)).is_current = True
    return listed


def context(request: Request) -> dict[str, object]:
    return {
        "navigation": lambda: mark_current(_main_menu(request), _place_in_menu(request.path)),
        "footer_links": lambda: mark_current(_footer(request), request.path),
    }


def _place_in_menu(path: str) -> str:
    """Reference materials are a tab of Validation, though not under its address."""
    is_material = path.startswith(reverse("workbench:materials"))
    return reverse("workbench:studies") if is_material else path


def _main_menu(request: Request) -> Iterator[Link]:
    user = request.user
    if not user.is_authenticated:
        yield link(_("Calendar"), "calendar")
        return
    yield link(_("To do"), "home")
    if request.laboratory or user.is_secretariat or user.is_coordinator or user.is_expert:
        yield link(_("Rounds"), "rounds")
    yield link(_("Calendar"), "calendar")
    yield link(_("Reports"), "reports:list")
    if request.laboratory:
        yield link(_("History"), "evaluation:history")
        yield link(_("Disputes"), "workbench:cases")
        yield link(_("Validation"), "workbench:studies")
        yield link(_("Laboratory"), "accounts:laboratory", request.laboratory.pk)
    if user.is_secretariat:
        yield link(_("Laboratories"), "accounts:laboratories")
    if user.is_coordinator or user.is_expert:
        yield link(_("Catalogue"), "schemes:catalogue")
        yield link(_("Methods over time"), "evaluation:series")
    if user.is_secretariat or user.is_coordinator:
        yield link(_("Programme"), "schemes:programme")
        yield link(_("Subcontractors"), "schemes:subcontractors")
    yield link(_("Complaints and appeals"), "reports:appeals")
    if user.is_secretariat or user.is_administrator:
        yield link(_("Audit trail"), "audit")
    if can_read_outbox(user):
        yield link(_("Outbox"), "outbox")
    if user.is_administrator:
        yield link(_("Staff"), "accounts:staff")
        yield link(_("Organiser"), "accounts:organiser")


def _footer(request: Request) -> Iterator[Link]:
    yield link(_("Rules of the schemes"), "rules")
    yield link(_("Complaints procedure"), "reports:complaints")
    yield link(_("Check a document"), "reports:verify")
    if request.user.is_authenticated and request.user.works_for_organiser:
        yield link(_("System status"), "status")


def own_enrolment(request: Request, round_: Round) -> Enrolment | None:
    """The latest enrolment in the round of the laboratory that the user is acting for."""
    if not request.laboratory:
        return None
    return round_.enrolments.filter(laboratory=request.laboratory).order_by("id").last()


def round_tabs(request: Request, round_: Round) -> Iterator[Link]:
    yield link(_("Overview"), "round", round_.pk)
    if request.user.works_for_organiser:
        yield from _staff_tabs(request.user, round_)
    if request.laboratory:
        yield from _laboratory_tabs(request, round_)


def _staff_tabs(user: User, round_: Round) -> Iterator[Link]:
    pk = round_.pk
    is_coordinator, is_staff = coordinates(user, round_), staffs(user, round_)
    is_dispatched = round_.stage in DISPATCHED
    is_closed = round_.stage in {Stage.CLOSED, Stage.PUBLISHED}

    if is_coordinator:
        yield link(_("Set-up"), "schemes:round_setup", pk)
        yield link(_("ISTRU"), "enrolment:instructions", pk)
    if is_staff:
        yield link(_("Material"), "schemes:material_checks", pk)
    if can_see_cylinders(user, round_):
        yield link(_("Cylinders"), "results:cylinders", pk)
    if (user.is_secretariat or is_coordinator) and round_.stage != Stage.DRAFT:
        yield link(_("Participants"), "enrolment:participants", pk)
    if user.is_secretariat and (is_dispatched or round_.stage == Stage.ENROLLED):
        yield link(_("Shipments"), "enrolment:shipments", pk)
    if is_coordinator and is_dispatched:
        yield link(_("Submissions"), "results:progress", pk)
    if is_closed and (is_coordinator or advises(user, round_)):
        yield link(_("Evaluation"), "evaluation:review", pk)
    if is_closed and is_coordinator:
        yield link(_("RdP"), "reports:round", pk)
    if is_coordinator and round_.stage == Stage.PUBLISHED:
        yield link(_("Corrections and supplements"), "reports:corrections", pk)
    if is_staff and is_dispatched:
        yield link(_("Exclusions"), "enrolment:exclusions", pk)
    if is_staff:
        yield link(_("Audit trail"), "round_audit", pk)


def _laboratory_tabs(request: Request, round_: Round) -> Iterator[Link]:
    pk, is_dispatched = round_.pk, round_.stage in DISPATCHED
    enrolment = own_enrolment(request, round_)
    if enrolment or round_.stage == Stage.ANNOUNCED:
        yield link(_("Our participation"), "enrolment:adhere", pk)
    if enrolment and is_dispatched:
        yield link(_("Parcel"), "enrolment:parcel", enrolment.pk)
        yield link(_("Our results"), "results:grid", enrolment.pk)
        yield link(_("Receipts"), "results:submissions", enrolment.pk)
    if enrolment and enrolment.state != "cancelled" and round_.stage == Stage.PUBLISHED:
        is_scored = round_.kind != RoundKind.COLLABORATIVE
        label = _("Our scores") if is_scored else _("Our precision")
        yield link(label, "evaluation:scores", enrolment.pk)
