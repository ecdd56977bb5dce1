"""The report's symbols, and the signs that mark its results."""

from collections.abc import Iterable

from core.templatetags.prova import symbol
from evaluation.scorecard import ResultCard
from evaluation.scorecard.wording import KEPT, MARKS
from ptstats import ScoreType, Status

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


def sign(result: ResultCard) -> str:
    return SIGNS.get(result.mark_key, "")


def explain_marks(results: Iterable[ResultCard]) -> list[tuple[str, str]]:
    """The sign and name, and the meaning, of each mark that these results carry."""
    found = {result.mark_key for result in results}
    return [
        (f"{SIGNS[key]} {name}", str(meaning))
        for key, (name, meaning) in MARKS.items()
        if key in found
    ]
