"""The demo's organiser, staff and laboratories."""

from dataclasses import dataclass
from datetime import date, timedelta

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils import timezone

from accounts.models import Affiliation, Laboratory, User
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
LETTERS = "Alfa Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Omicron Sigma Tau"


@dataclass(frozen=True)
class People:
    secretary: User
    coordinator: User
    expert: User
    members: list[Laboratory]
    """The first is the one whose account the demo prints."""
    lapsed: Laboratory


@transaction.atomic
def invent_people() -> People:
    Organiser.objects.create(
        id=1,
        name="Demo Organiser",
        address="An invented organiser,\nwith no address",
        email=ACCOUNTS["Secretariat"],
    )
    password = make_password(PASSWORD)
    today = timezone.localdate()

    def staff(role: str) -> User:
        flag = {f"is_{role.lower()}": True}
        return User.objects.create(
            email=ACCOUNTS[role], name=f"Demo {role}", password=password, **flag
        )

    def laboratory(letter: str, email: str, member_until: date) -> Laboratory:
        made = Laboratory.objects.create(name=f"Demo Laboratory {letter}", address="Invented")
        made.memberships.create(starts_on=date(today.year - 3, 1, 1), ends_on=member_until)
        user = User.objects.create(email=email, name=f"Demo Chemist {letter}", password=password)
        Affiliation.objects.create(user=user, laboratory=made, is_manager=True)
        return made

    staff("Administrator")
    first, *others = LETTERS.split()
    next_year = date(today.year + 1, 12, 31)
    return People(
        secretary=staff("Secretariat"),
        coordinator=staff("Coordinator"),
        expert=staff("Expert"),
        members=[
            laboratory(first, ACCOUNTS["Laboratory"], next_year),
            *(laboratory(name, f"{name.lower()}@example.org", next_year) for name in others),
        ],
        lapsed=laboratory("Omega", ACCOUNTS["Lapsed member"], today - timedelta(days=100)),
    )
