"""Warnings that an outcome deserves the coordinator's second look."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from ptstats.assignment import MIN_RESULTS
from ptstats.inputs import Parameter
from ptstats.moments import Moments, median
from ptstats.outcomes import Outcome, OutcomeWarning, Reason, Status, WarningCode
from ptstats.scores import NEGLIGIBLE, exceeds


def unscored_warnings(outcome: Outcome) -> Iterator[OutcomeWarning]:
    """Name the results left without a score for want of a certificate or of σ_pt."""
    if labs := tuple(r.lab for r in outcome.results if r.status == Status.NO_CERTIFICATE):
        yield OutcomeWarning(WarningCode.NO_CERTIFICATE, labs)
    lacking = (Reason.NO_SIGMA, Reason.SPREAD_TOO_WIDE)
    labs = tuple(r.lab for r in outcome.results if r.reason in lacking)
    if labs and outcome.evaluated:
        yield OutcomeWarning(WarningCode.NO_SIGMA, labs)


def esd_warnings(outcome: Outcome, parameter: Parameter) -> Iterator[OutcomeWarning]:
    """Few results left, and the ESD test's two blind spots: masking and coarse rounding."""
    if outcome.assigned_value is None:
        return
    numeric = [(r, r.value) for r in outcome.results if r.value is not None]
    used = [value for r, value in numeric if r.status == Status.USED]
    if len(used) < MIN_RESULTS:
        yield OutcomeWarning(WarningCode.FEW_RESULTS)

    centre = median(used)
    sigmas = [r.sigma_pt for r in outcome.results if r.sigma_pt]
    sigma_pt = outcome.sigma_pt or min(sigmas, default=None)
    if sigma_pt and exceeds(float(abs(Moments.of(used).mean - centre)), NEGLIGIBLE * sigma_pt):
        yield OutcomeWarning(WarningCode.MASKED_OUTLIERS)

    outliers = {r.lab: value for r, value in numeric if r.status == Status.OUTLIER}
    step = _reporting_step([*used, *outliers.values()], centre, parameter)
    if labs := tuple(lab for lab, x in outliers.items() if abs(Fraction(x) - centre) <= step):
        yield OutcomeWarning(WarningCode.COARSE_ROUNDING, labs)


def _reporting_step(values: Sequence[Decimal], centre: Fraction, parameter: Parameter) -> Fraction:
    """The last digit that the parameter allows, or a coarser one if nobody typed that digit."""
    exponents = [min(0, *(int(value.as_tuple().exponent) for value in values))]
    if parameter.decimals is not None:
        exponents.append(-parameter.decimals)
    if parameter.significant_figures is not None and centre:
        magnitude = Decimal(repr(float(centre))).adjusted()
        exponents.append(magnitude - parameter.significant_figures + 1)
    return Fraction(10) ** max(exponents)
