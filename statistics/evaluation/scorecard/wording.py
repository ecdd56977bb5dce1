"""The engine's codes in the reader's language."""

from django.utils.translation import gettext_lazy as _

from ptstats import Reason, Status, WarningCode
from ptstats.blunders import Slip

NO_METHOD = _("no method")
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
REASONS = {
    Reason.TOO_FEW_RESULTS: _("There are too few results."),
    Reason.SPREAD_TOO_WIDE: _("The results are too widely spread to set a standard deviation."),
    Reason.NO_SIGMA: _("There is no valid standard deviation for proficiency assessment."),
    Reason.NO_CERTIFICATE: _("There is no certified value."),
    Reason.NOT_COMPUTABLE: _("The figures are too large or too small to compute."),
}
SLIPS = {
    Slip.TOO_LARGE: _("%(factor)s times too large: %(intended)s would fit."),
    Slip.TOO_SMALL: _("%(factor)s times too small: %(intended)s would fit."),
    Slip.SIGN: _("Wrong sign: %(intended)s would fit."),
    Slip.SWAPPED: _("Swapped with %(material)s, whose %(intended)s would fit."),
}

WARNINGS = {
    WarningCode.FEW_RESULTS: _(
        "Fewer than 8 results remain once blunders and outliers are set aside."
    ),
    WarningCode.MASKED_OUTLIERS: _(
        "The mean is far from the median: gross errors may be hiding one another. "
        "Look for blunders."
    ),
    WarningCode.COARSE_ROUNDING: _(
        "An outlier lies a single reporting step from the median, "
        "so it may come from rounding alone. You can keep it in."
    ),
    WarningCode.NO_CERTIFICATE: _("Some results have no certified value, and are not scored."),
    WarningCode.NO_SIGMA: _("Some results have no precision statement, and are not scored."),
}


def mark(key: str) -> str:
    return str(MARKS[key][0]) if key in MARKS else ""


def why_not(reason: Reason | None) -> str:
    return str(REASONS[reason]) if reason else ""
