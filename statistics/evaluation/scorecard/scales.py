"""What results were actually scored with. A default statement may have scored none of them."""

from collections.abc import Iterable
from typing import NamedTuple

from evaluation.models import Evaluation, Score
from ptstats import ResultOutcome, RuleSet, ScoreType


class Scale(NamedTuple):
    sigma_pt: float
    score_type: ScoreType


def scales_of(rows: Iterable[ResultOutcome]) -> set[Scale]:
    return {
        Scale(row.sigma_pt, row.score_type)
        for row in rows
        if row.score is not None and row.sigma_pt and row.score_type
    }


def shared_scale(rows: Iterable[ResultOutcome]) -> Scale | None:
    """That of every score, if they have one in common."""
    scales = scales_of(rows)
    return scales.pop() if len(scales) == 1 else None


def with_certified_values(scores: Iterable[Score]) -> list[Score]:
    """Give each row `certified_value`: its x_pt as on the certificate, or None without one.

    A row's own `assigned_value` is a float, which has lost the certificate's digits.
    """
    rows = list(scores)
    certified = Evaluation.objects.filter(
        pk__in={row.evaluation_id for row in rows}, round__rule_set=RuleSet.CERTIFIED
    )
    values = {
        (evaluation.pk, parameter.key, result.lab): result.certificate.value
        for evaluation in certified.defer("outcomes")
        for parameter in evaluation.frozen_inputs.parameters
        for result in parameter.results
        if result.certificate
    }
    gas = {key[0] for key in values}
    for row in rows:
        value = None
        if row.evaluation_id in gas:
            value = values.get((row.evaluation_id, row.parameter.full_key, row.enrolment.code))
        row.certified_value = value  # type: ignore[attr-defined]
    return rows
