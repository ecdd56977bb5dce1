"""The demo's rounds: what is tested, when, by how many, and how far each has got."""

from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

FUELS = ("petrol", "jet-fuel", "diesel")
MEMBERS = 60
GAS_LABORATORIES = 20
COLLABORATIVE = {"kind": "collaborative", "replicates": 2}


@dataclass(frozen=True)
class Plan:
    scheme: str
    number: int
    materials: tuple[str, ...]
    dispatch_in: int
    """Days from today."""
    until: str
    """The last step to play: see `play.STEPS`."""
    laboratories: int = 14
    is_untidy: bool = False
    """Whether it has the mistakes and oddities of `troubles`."""
    only: tuple[str, ...] = ()
    """The keys of its parameters, if not all that have a level."""
    settings: dict[str, Any] = field(default_factory=dict)


EARLIER = [Plan("PETR-FUEL", n, FUELS, 120 * n - 1160, "publish", 24) for n in range(1, 9)]
PUBLISHED = Plan("PETR-FUEL", 9, FUELS, -80, "publish", MEMBERS, is_untidy=True)
CLOSED = replace(PUBLISHED, number=11, dispatch_in=-28, until="close")
OPEN = replace(PUBLISHED, number=12, dispatch_in=-16, until="submit")
GAS = Plan("GAS-GASQ", 1, ("natural-gas",), -150, "publish", GAS_LABORATORIES, is_untidy=True)

FIRST = [CLOSED, OPEN, Plan("PETR-FUEL", 14, ("diesel",), 35, "adhere", 30)]
"""Made before the first page is served. With the programme, they give every role some work."""

LATER = [
    PUBLISHED,
    replace(GAS, settings={"asks_uncertainty": True}),
    replace(GAS, number=2, dispatch_in=-23, until="submit"),
    Plan(
        "PETR-FUEL",
        10,
        ("diesel", "heating-oil"),
        -30,
        "close",
        only=("density", "flash-point"),
        settings=COLLABORATIVE,
    ),
    Plan("PETR-FUEL", 13, ("petrol",), 12, "adhere", 40),
    Plan("PETR-LUBE", 1, ("engine-oil",), -200, "publish", settings={"rule_set": "robust"}),
    Plan("PETR-LUBE", 2, ("engine-oil",), 3, "instruct"),
    Plan("PETR-BITU", 1, ("bitumen",), -170, "publish", settings={"client": "An invented client"}),
    Plan("GAS-PGPL", 1, ("lpg",), -130, "publish"),
    Plan("GAS-GRAF", 1, ("refinery-gas",), -110, "publish"),
    *reversed(EARLIER),
]


def programme(today: date) -> list[Plan]:
    """Next year's twelve drafts. Each scheme's highest number is among them."""
    rounds = [
        ("PETR-FUEL", "petrol"),
        ("GAS-GASQ", "natural-gas"),
        ("PETR-LUBE", "engine-oil"),
        ("PETR-FUEL", "jet-fuel"),
        ("GAS-PGPL", "lpg"),
        ("PETR-FUEL", "diesel"),
        ("PETR-BITU", "bitumen"),
        ("GAS-GRAF", "refinery-gas"),
        ("PETR-FUEL", "heating-oil"),
        ("PETR-LUBE", "engine-oil"),
        ("PETR-FUEL", "diesel"),
        ("GAS-GASQ", "natural-gas"),
    ]
    plans: list[Plan] = []
    for place, (scheme, material) in enumerate(rounds):
        last = max(plan.number for plan in (*FIRST, *LATER, *plans) if plan.scheme == scheme)
        day = date(today.year + 1, 2, 20) + timedelta(days=24 * place)
        plans.append(Plan(scheme, last + 1, (material,), (day - today).days, "create"))
    return plans
