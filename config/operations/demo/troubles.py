"""What each laboratory sends for a round, with the troubles that real rounds have.

Laboratories are numbered in the order of `People.members`, and 0 is the demo's own.
"""

from collections.abc import Mapping, Sequence
from random import Random

from config.operations.demo.measurements import Truth, invent_row, reports
from results.rows import Rows

OWN = 0
SWAPS_MATERIALS, WATER_IN_MG_PER_KG, DENSITY_IN_G_PER_CM3, FLASH_POINT_IN_F = 3, 5, 6, 9
FINDS_NO_SULFUR, USES_ANOTHER_METHOD, ORIGINAL, COPIES = 10, 11, 13, 14
SILENT, DRAFT_ONLY = (17, 18), 7
KWH_PER_M3, SWAPS_BUTANES, REPLACED_CYLINDER = 3, 5, 9

RARELY_TESTED = {"petrol.induction-period": range(20, 25), "diesel.ash": range(30, 37)}
DRIFTING, BIASED = "diesel.viscosity-40", "diesel.density"
BOTH_MATERIALS = (
    *("density", "flash-point", "initial-boiling-point"),
    *("t10", "t50", "t90", "final-boiling-point"),
)
BLUNDERS = {
    SWAPS_MATERIALS: (
        [f"{material}.{key}" for material in ("jet-fuel", "diesel") for key in BOTH_MATERIALS],
        "Jet fuel and diesel were swapped.",
    ),
    WATER_IN_MG_PER_KG: (["diesel.water"], "Given in mg/kg."),
    DENSITY_IN_G_PER_CM3: (["petrol.density"], "Given in g/cm³."),
    FLASH_POINT_IN_F: (["diesel.flash-point"], "Given in °F."),
}
"""The parameters that each got wrong, and the reason that a coordinator would give."""


class Sender:
    """The results of one round, laboratory by laboratory."""

    def __init__(self, truths: Sequence[Truth], round_number: int, *, is_untidy: bool) -> None:
        self.truths = {truth.line.key: truth for truth in truths}
        self.number, self.is_untidy = round_number, is_untidy
        self.is_fuel = DRIFTING in self.truths

    def rows(self, laboratory: int, certified: Mapping[str, float]) -> Rows:
        """`certified` has the true values of its cylinder, if it has one."""
        if self.is_untidy and self.is_fuel and laboratory == COPIES:
            return self.rows(ORIGINAL, certified)
        rows = {
            key: invent_row(truth, laboratory, self.number, certified.get(key))
            for key, truth in self.truths.items()
            if self._tests(laboratory, key)
        }
        if self.is_fuel and laboratory == OWN:
            self._drift_and_bias(rows)
        if self.is_untidy and self.is_fuel:
            self._spread_oddly(rows, laboratory)
            self._spoil_fuels(rows, laboratory)
        elif self.is_untidy:
            self._spoil_gas(rows, laboratory)
        return rows

    def _tests(self, laboratory: int, key: str) -> bool:
        if not self.is_fuel:
            return True
        if self.is_untidy and key in RARELY_TESTED:
            return laboratory in RARELY_TESTED[key]
        in_trouble = laboratory in (OWN, FINDS_NO_SULFUR, USES_ANOTHER_METHOD, ORIGINAL, *BLUNDERS)
        return in_trouble or reports(laboratory, key)

    def _drift_and_bias(self, rows: Rows) -> None:
        """Its other results change sides every round, so that only these two show a trend."""
        for place, key in enumerate(self.truths):
            if key not in rows:
                continue
            size = Random(f"own {key} {self.number}").uniform(0.3, 1.4)
            self._set_error(rows, key, size * (-1) ** (place + self.number))
        self._set_error(rows, DRIFTING, min(0.64 * self.number - 2.3, 3.6))
        self._set_error(rows, BIASED, 1.4)

    def _spread_oddly(self, rows: Rows, laboratory: int) -> None:
        random = Random(f"odd {laboratory} {self.number}")
        if (key := "diesel.pour-point") in rows:
            self._set(rows, key, random.gauss(self.truths[key].level, 1.1))
        if (key := "petrol.lead") in rows and laboratory % 4 != 2:
            self._censor(rows, key, "< 2.5")
        elif key in rows:
            self._set(rows, key, max(2.5, self._value(rows, key)))
        if (key := "petrol.vapour-pressure") in rows:
            self._set_error(rows, key, (2.5 if laboratory % 2 else -2.5) + random.gauss(0, 0.5))

    def _spoil_fuels(self, rows: Rows, laboratory: int) -> None:
        if laboratory == SWAPS_MATERIALS:
            for key in BOTH_MATERIALS:
                self._swap(rows, f"jet-fuel.{key}", f"diesel.{key}")
        elif laboratory == WATER_IN_MG_PER_KG:
            self._set(rows, "diesel.water", 10_000 * self.truths["diesel.water"].level)
        elif laboratory == DENSITY_IN_G_PER_CM3:
            self._set(rows, "petrol.density", self._value(rows, "petrol.density") / 1000)
        elif laboratory == FLASH_POINT_IN_F:
            celsius = self._value(rows, "diesel.flash-point")
            self._set(rows, "diesel.flash-point", 1.8 * celsius + 32)
        elif laboratory == FINDS_NO_SULFUR:
            self._censor(rows, "diesel.sulfur", "< 3")
        elif laboratory == USES_ANOTHER_METHOD:
            rows["diesel.sulfur"]["remark"] = "Tested by ASTM D7039, which the list does not offer."

    def _spoil_gas(self, rows: Rows, laboratory: int) -> None:
        if laboratory == KWH_PER_M3:
            for key in (key for key in self.truths if key.endswith("calorific-value")):
                self._set(rows, key, self._value(rows, key) / 3.6)
        elif laboratory == SWAPS_BUTANES:
            self._swap(rows, "natural-gas.isobutane", "natural-gas.n-butane")

    def _value(self, rows: Rows, key: str) -> float:
        return float(rows[key]["value"])

    def _set(self, rows: Rows, key: str, value: float) -> None:
        rows[key] = self.truths[key].with_value(rows[key], value)

    def _set_error(self, rows: Rows, key: str, sigmas: float) -> None:
        self._set(rows, key, self.truths[key].level + sigmas * self.truths[key].sigma())

    def _swap(self, rows: Rows, one: str, other: str) -> None:
        first, second = self._value(rows, one), self._value(rows, other)
        self._set(rows, one, second)
        self._set(rows, other, first)

    def _censor(self, rows: Rows, key: str, bound: str) -> None:
        rows[key] = {"method": rows[key]["method"], "remark": bound}
