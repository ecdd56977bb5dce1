"""The report's symbols, and its words for what the engine returns."""

from collections.abc import Iterable

from django.utils.translation import gettext_lazy as _

from core.templatetags.prova import symbol
from ptstats import Reason, ResultOutcome, ScoreType, Status

SYMBOLS = {
    name: symbol(name)
    for name in (
        *("x_i", "x_pt", "u_x_pt", "U_x_i", "U_x_pt", "sigma_pt", "x_star", "s_star"),
        *("z", "z_prime", "E_n", "s", "p", "n", "m", "k", "t", "R", "X", "alpha"),
    )
}
SCORE_SYMBOLS = {ScoreType.Z: SYMBOLS["z"], ScoreType.Z_PRIME: SYMBOLS["z_prime"]}

REASONS = {
    Reason.TOO_FEW_RESULTS: _("There are too few results."),
    Reason.SPREAD_TOO_WIDE: _("The results are too widely spread to set a standard deviation."),
    Reason.NO_SIGMA: _("There is no valid standard deviation for proficiency assessment."),
    Reason.NO_CERTIFICATE: _("There are no certified values."),
    Reason.NOT_COMPUTABLE: _("The figures are too large or too small to compute."),
}
KEPT = "kept"
MARKS = {
    Status.OUTLIER: (
        _("outlier"),
        _("Found by the outlier test. It is left out of the statistics, and scored."),
    ),
    KEPT: (
        _("kept in"),
        _("Found by the outlier test, but kept in the statistics for the reason printed."),
    ),
    Status.BLUNDER: (
        _("blunder"),
        _("A plain mistake, such as a wrong unit. It is left out of the statistics, and scored."),
    ),
    Status.OUTSIDE_CONSENSUS: (
        _("outside the consensus"),
        _("Scored against the consensus of other methods."),
    ),
    Status.CENSORED: (
        _("censored"),
        _("A limit instead of a number. It is listed, and not scored."),
    ),
    Status.NO_CERTIFICATE: (
        _("no certificate"),
        _("The cylinder has no certified value for it. It is listed, and not scored."),
    ),
}
"""Each mark's name and meaning."""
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
