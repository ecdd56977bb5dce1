"""What the invented materials really contain, and the statements that the catalogue lacks."""

from django.utils import timezone

from schemes.models import Method, Parameter

# fmt: off
LEVELS: dict[str, dict[str, float]] = {
    "petrol": {
        "ron": 95.6, "mon": 85.4, "density": 742.6, "vapour-pressure": 58.7, "sulfur": 6.9,
        "lead": 2.9, "existent-gum": 2.4, "induction-period": 620, "olefins": 9.8,
        "aromatics": 31.2, "saturates": 47.9, "benzene": 0.68, "oxygen": 2.55, "methanol": 0.42,
        "ethanol": 4.75, "mtbe": 1.85, "etbe": 4.10, "initial-boiling-point": 34.2, "e70": 38.5,
        "e100": 57.3, "e150": 86.4, "final-boiling-point": 192.5, "distillation-residue": 1.1,
        "vapour-lock-index": 857,
    },
    "jet-fuel": {
        "density": 798.4, "flash-point": 42.5, "freezing-point": -52.5,
        "viscosity-minus-20": 3.912, "smoke-point": 24.0, "aromatics": 17.4, "naphthalenes": 0.86,
        "sulfur-percent": 0.0612, "mercaptan-sulfur": 0.0012, "total-acidity": 0.008,
        "net-heat": 43.24, "saybolt-colour": 24, "initial-boiling-point": 151.3, "t10": 169.8,
        "t50": 195.6, "t90": 233.4, "final-boiling-point": 256.1,
    },
    "diesel": {
        "density": 835.2, "flash-point": 62.5, "viscosity-40": 2.847, "sulfur": 9.5,
        "water": 0.008, "cloud-point": -7, "cfpp": -17, "pour-point": -21, "cetane-number": 53.1,
        "cetane-index": 52.4, "fame": 6.6, "polyaromatics": 2.9, "total-aromatics": 22.8,
        "lubricity": 240, "total-contamination": 15.5, "carbon-residue-10": 0.12, "ash": 0.006,
        "oxidation-insolubles": 11, "oxidation-stability": 31.0, "initial-boiling-point": 171.4,
        "t10": 206.2, "t50": 272.8, "t90": 336.5, "t95": 352.3, "final-boiling-point": 362.7,
        "recovered-250": 34.6, "recovered-350": 94.4,
    },
    "natural-gas": {
        "nitrogen": 2.4, "carbon-dioxide": 0.96, "methane": 89.0, "ethane": 5.6, "propane": 1.4,
        "isobutane": 0.18, "n-butane": 0.31, "isopentane": 0.06, "n-pentane": 0.05,
        "hexanes": 0.04, "gross-calorific-value": 39.51, "net-calorific-value": 35.66,
        "gas-density": 0.7662, "relative-density": 0.6253, "gross-wobbe-index": 49.96,
        "net-wobbe-index": 45.10,
    },
    "engine-oil": {"viscosity-100": 10.84, "ccs-viscosity": 6120, "base-number": 9.8},
    "heating-oil": {"density": 851.7, "flash-point": 68.0},
    "bitumen": {"penetration": 63, "softening-point": 48.6, "fraass-point": -12},
    "lpg": {"propane": 61.5, "isobutane": 13.2, "n-butane": 25.3},
    "refinery-gas": {"hydrogen": 38.0, "methane": 44.5, "ethane": 17.5},
}
"""True values, by the starter catalogue's keys."""

INVENTED_LIMITS = {
    "petrol": {
        "existent-gum": "2.0", "induction-period": "10%", "methanol": "0.3",
        "distillation-residue": "0.5", "vapour-lock-index": "30",
    },
    "jet-fuel": {
        "aromatics": "2.9", "naphthalenes": "0.08", "sulfur-percent": "12%",
        "mercaptan-sulfur": "0.0004", "saybolt-colour": "2",
    },
    "diesel": {
        "cetane-index": "1.2", "total-aromatics": "2.0", "carbon-residue-10": "0.08",
        "oxidation-insolubles": "8",
    },
}
# fmt: on
LESS_PRECISE = ("jet-fuel", "net-heat", "ASTM D240", "0.40")
"""A method with a limit R of its own, nearly nine times the reference method's."""

REPORTING_STEPS = {"pour-point": 3, "flash-point": 0.5, "lubricity": 10}
"""Where a method rounds more coarsely than to its last digit."""


def complete_catalogue() -> None:
    limits = [
        (material, key, "", limit)
        for material, by_key in INVENTED_LIMITS.items()
        for key, limit in by_key.items()
    ]
    for material, key, method, limit in (*limits, LESS_PRECISE):
        Parameter.objects.get(material__key=material, key=key).statements.create(
            method=Method.objects.filter(designation=method).first(),
            kind="reproducibility",
            text=limit,
            source="Invented for the demo",
            confirmed_at=timezone.now(),
        )
