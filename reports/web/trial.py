"""The score that a value would have had. It joins no statistic, and nothing is stored."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import ptstats
from evaluation.runs.frozen import ParameterInput, ResultInput, RoundInputs, evaluate_round
from ptstats import Outcome, ResultOutcome, Settings


def against_consensus(
    parameter: ParameterInput, outcome: Outcome, settings: Settings, *, value: Decimal, method: str
) -> ResultOutcome:
    """It has no score where the method has no σ_pt."""
    listed = ResultOutcome(lab="", value=value, method=method, status=ptstats.Status.USED)
    x_pt, u, sigma_pt = outcome.assigned_value, outcome.u, outcome.sigma_pt
    if x_pt is None or u is None:
        return listed
    for given in parameter.statements:
        if given.method and given.method == method:
            precision = ptstats.Precision(ptstats.parse_statement(given.text), given.kind)
            sigma_pt = precision.sigma_pt(x_pt, settings.r_factor)
    if sigma_pt is None:
        return listed
    kind = ptstats.choose_score_type(u, sigma_pt)
    deviation = float(Fraction(value) - _exact(x_pt))
    score = ptstats.z_score(deviation, ptstats.score_denominator(kind, sigma_pt, u))
    return replace(
        listed, sigma_pt=sigma_pt, score_type=kind, score=score, signal=ptstats.z_signal(score)
    )


def against_certificate(
    parameter: ParameterInput, settings: Settings, result: ResultInput
) -> ResultOutcome:
    """A cylinder's score depends on no other result, so it is evaluated as a round of one."""
    alone = RoundInputs(settings=settings, parameters=(replace(parameter, results=(result,)),))
    return evaluate_round(alone).parameters[0].groups[0].results[0]


def _exact(x_pt: float) -> Fraction:
    """The mean that was frozen as this float, whose last bit could tip a score's half."""
    stored = Fraction(x_pt)
    simpler = (stored.limit_denominator(10**power) for power in range(16))
    return next((mean for mean in simpler if float(mean) == x_pt), stored)
