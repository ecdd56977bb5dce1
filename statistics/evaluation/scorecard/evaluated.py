"""What the review desk and the reports both say of one outcome."""

from dataclasses import dataclass
from functools import cached_property

from core.models.base import localised
from evaluation.runs.frozen import ParameterInput
from evaluation.scorecard.scales import scales_of
from ptstats import Outcome, Settings


@dataclass(frozen=True)
class Evaluated:
    """A parameter, or one of its methods when they are evaluated apart."""

    parameter: ParameterInput
    outcome: Outcome
    settings: Settings

    @property
    def material(self) -> str:
        return localised(self.parameter, "material")

    @property
    def is_certified(self) -> bool:
        return self.settings.traits.is_certified

    @cached_property
    def sigma_varies(self) -> bool:
        return len(scales_of(self.outcome.results)) > 1
