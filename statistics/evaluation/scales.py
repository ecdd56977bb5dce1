"""What results were actually scored with. A default statement may have scored none of them."""

from collections.abc import Iterable
from typing import NamedTuple

from ptstats import ResultOutcome, ScoreType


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
