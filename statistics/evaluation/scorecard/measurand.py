"""A parameter's names in the active language, and the digits of its statistics."""

from dataclasses import dataclass
from decimal import Decimal

from core.models.base import localised
from core.numbers import round_statistic
from evaluation.runs.frozen import ParameterInput


@dataclass(frozen=True)
class Measurand:
    parameter: ParameterInput

    @property
    def key(self) -> str:
        return self.parameter.key

    @property
    def name(self) -> str:
        return localised(self.parameter, "name")

    @property
    def material(self) -> str:
        return localised(self.parameter, "material")

    @property
    def unit(self) -> str:
        return self.parameter.unit

    def round_level(self, x: float | None) -> Decimal | None:
        """For a figure on the results' own scale, such as a mean."""
        return round_statistic(x, self.parameter.digits)

    def round_spread(self, x: float | None) -> Decimal | None:
        """For an uncertainty, a standard deviation or a limit."""
        return round_statistic(x, self.parameter.digits.of_spread)
