"""The demo's rounds: what is tested, when, and how far each has got."""

from dataclasses import dataclass, field
from typing import Any

# Typical true values, by the starter catalogue's keys.
LEVELS: dict[str, dict[str, float]] = {
    "diesel": {
        "density": 835.2,
        "flash-point": 62.5,
        "viscosity-40": 2.847,
        "sulfur": 8.4,
        "cfpp": -17,
    },
    "petrol": {"ron": 95.6, "mon": 85.4, "vapour-pressure": 58.7, "sulfur": 6.9},
    "engine-oil": {"viscosity-100": 10.84, "ccs-viscosity": 6120, "base-number": 9.8},
    "heating-oil": {"density": 851.7, "flash-point": 68.0},
    "bitumen": {"penetration": 63, "softening-point": 48.6, "fraass-point": -12},
    "natural-gas": {"methane": 89.1, "ethane": 6.2, "propane": 1.5, "nitrogen": 3.2},
    "lpg": {"propane": 61.5, "isobutane": 13.2, "n-butane": 25.3},
    "refinery-gas": {"hydrogen": 38.0, "methane": 44.5, "ethane": 17.5},
}


@dataclass(frozen=True)
class Plan:
    scheme: str
    materials: tuple[str, ...]
    dispatch_in: int
    """Days from today."""
    until: str
    """The last step to play."""
    settings: dict[str, Any] = field(default_factory=dict)

    @property
    def number(self) -> int:
        return sum(p.scheme == self.scheme and p.dispatch_in <= self.dispatch_in for p in PLANS)


COLLABORATIVE = {"kind": "collaborative", "replicates": 2}
PLANS = [
    Plan("PETR-FUEL", ("diesel",), -290, "publish"),
    Plan("PETR-LUBE", ("engine-oil",), -200, "publish", {"rule_set": "robust"}),
    Plan("PETR-BITU", ("bitumen",), -170, "publish", {"client": "An invented client"}),
    Plan("GAS-GASQ", ("natural-gas",), -150, "publish", {"asks_uncertainty": True}),
    Plan("GAS-PGPL", ("lpg",), -130, "publish"),
    Plan("GAS-GRAF", ("refinery-gas",), -110, "publish"),
    Plan("PETR-FUEL", ("diesel",), -50, "publish"),
    Plan("PETR-FUEL", ("diesel", "heating-oil"), -30, "close", COLLABORATIVE),
    Plan("PETR-FUEL", ("diesel", "petrol"), -28, "close"),
    Plan("GAS-GASQ", ("natural-gas",), -23, "submit"),
    Plan("PETR-FUEL", ("diesel", "petrol"), -16, "submit"),
    Plan("PETR-LUBE", ("engine-oil",), 3, "instruct"),
    Plan("PETR-FUEL", ("petrol",), 12, "adhere"),
    Plan("PETR-FUEL", ("diesel",), 35, "adhere"),
    Plan("PETR-LUBE", ("engine-oil",), 120, "create"),
]
