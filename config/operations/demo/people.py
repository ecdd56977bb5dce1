"""The demo's organiser, staff and laboratories."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count, islice

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from accounts.models import Affiliation, Laboratory, User
from config.operations.demo.plans import MEMBERS
from core.models import Organiser

PASSWORD = "prova-demo"
ACCOUNTS = {
    "Laboratory": "laboratory@example.org",
    "Lapsed member": "lapsed@example.org",
    "Secretariat": "secretariat@example.org",
    "Coordinator": "coordinator@example.org",
    "Expert": "expert@example.org",
    "Administrator": "administrator@example.org",
}
LETTERS = "Alfa Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Omicron Sigma Tau"
TOWNS = "Nord Sud Est Ovest"


@dataclass(frozen=True)
class People:
    secretary: User
    coordinator: User
    expert: User
    members: list[Laboratory]
    """The first is the one whose account the demo prints."""
    lapsed: Laboratory

    @classmethod
    def stored(cls, members: int = MEMBERS) -> "People":
        """In the order in which `invent_people` made them, since a visitor can change names."""
        _administrator, secretary, coordinator, expert = User.objects.order_by("pk")[:4]
        *others, lapsed = Laboratory.objects.order_by("pk").prefetch_related("users")[: members + 1]
        return cls(secretary, coordinator, expert, others, lapsed)


@transaction.atomic
def invent_people(members: int = MEMBERS) -> People:
    """The last member's membership is about to lapse, and one more laboratory's has."""
    Organiser.objects.create(
        id=1,
        name="Demo Organiser",
        address="An invented organiser,\nwith no address",
        email=ACCOUNTS["Secretariat"],
    )
    password, today = make_password(PASSWORD), timezone.localdate()
    for role in ("Administrator", "Secretariat", "Coordinator", "Expert"):
        flag = {f"is_{role.lower()}": True}
        User.objects.create(email=ACCOUNTS[role], name=f"Demo {role}", password=password, **flag)
    for number, name in enumerate(islice(_names(), members), 1):
        email = f"laboratory{number}@example.org" if number > 1 else ACCOUNTS["Laboratory"]
        until = today + timedelta(days=20) if number == members else date(today.year + 1, 12, 31)
        _laboratory(number, name, User(email=email, password=password), until)
    lapsed = User(email=ACCOUNTS["Lapsed member"], password=password)
    _laboratory(members + 1, "Omega", lapsed, today - timedelta(days=100))
    return People.stored(members)


def _names() -> Iterator[str]:
    yield from (f"{letter} {town}" for town in TOWNS.split() for letter in LETTERS.split())
    yield from map(str, count(MEMBERS + 1))


def _laboratory(number: int, name: str, chemist: User, member_until: date) -> None:
    address = f"Via Inventata {number}\n{number:05} Città di Prova (XX)\nItalia"
    laboratory = Laboratory.objects.create(
        name=f"Demo Laboratory {name}", address=address, language="en" if number % 3 else "it"
    )
    laboratory.memberships.create(starts_on=date(member_until.year - 6, 1, 1), ends_on=member_until)
    chemist.name = f"Demo Chemist {name}"
    chemist.save()
    Affiliation.objects.create(user=chemist, laboratory=laboratory, is_manager=True)
    laboratory.delivery_addresses.create(
        addressee=laboratory.name,
        address=address,
        contact=chemist.name,
        telephone=f"+39 000 000 {number:04}",
        in_use=True,
    )
