"""What a calibration shows: linearity, equal variances, and whether the intercept matters."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ptstats.validation.line import Line, fit_line
from ptstats.validation.significance import (
    Replicates,
    Significance,
    at_most,
    t_test,
    variance_test,
)

MIN_R_SQUARED = 0.995


@dataclass(frozen=True, slots=True)
class CalibrationOutcome:
    levels: Mapping[Decimal, Replicates]
    """The responses at each level, lowest first."""
    line: Line | None
    variances: Significance
    """Of the lowest and the highest level."""
    intercept: Significance

    @property
    def linear(self) -> bool | None:
        return at_most(MIN_R_SQUARED, self.line.r_squared) if self.line else None

    @property
    def intercept_significant(self) -> bool | None:
        return at_most(self.intercept.critical, self.intercept.statistic)


def assess_calibration(x: Sequence[Decimal], y: Sequence[Decimal]) -> CalibrationOutcome:
    """Lists of unequal length give nothing, since it is unknown which point is incomplete."""
    responses = defaultdict(list)
    if len(x) == len(y):
        for level, response in zip(x, y, strict=True):
            responses[level].append(response)
    levels = {level: Replicates.of(responses[level]) for level in sorted(responses)}
    variances = intercept = Significance()
    if len(levels) > 1:
        variances = variance_test(levels[min(levels)], levels[max(levels)])
    if line := fit_line(x, y):
        intercept = t_test(line.intercept, line.s_intercept, len(x) - 2)
    return CalibrationOutcome(levels, line, variances, intercept)
