"""The report's symbols, and the signs that mark its results."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core.templatetags.prova import symbol
from evaluation.scorecard.wording import KEPT, MARKS
from ptstats import ResultOutcome, ScoreType, Status

SYMBOLS = {
    name: symbol(name)
    for name in (
        *("x_i", "x_pt", "u_x_pt", "U_x_i", "U_x_pt", "sigma_pt", "x_star", "s_star"),
        *("z", "z_prime", "E_n", "s", "p", "n", "m", "k", "t", "R", "X", "alpha"),
    )
}
SCORE_SYMBOLS = {ScoreType.Z: SYMBOLS["z"], ScoreType.Z_PRIME: SYMBOLS["z_prime"]}

SIGNS = {
    Status.OUTLIER: "*",
    KEPT: "°",
    Status.BLUNDER: "†",
    Status.OUTSIDE_CONSENSUS: "‡",
    Status.CENSORED: "§",
    Status.NO_CERTIFICATE: "¶",
}
"""What stands for each mark in the laboratories' tables."""
NO_METHOD = _("no method")


def _mark_key(result: ResultOutcome) -> str:
    return KEPT if result.kept else result.status


def mark(result: ResultOutcome) -> str:
    key = _mark_key(result)
    return str(MARKS[key][0]) if key in MARKS else ""


def sign(result: ResultOutcome) -> str:
    return SIGNS.get(_mark_key(result), "")


def explain_marks(results: Iterable[ResultOutcome]) -> list[tuple[str, str]]:
    """The sign and name, and the meaning, of each mark that these results carry."""
    found = set(map(_mark_key, results))
    return [
        (f"{SIGNS[key]} {name}", str(meaning))
        for key, (name, meaning) in MARKS.items()
        if key in found
    ]
