"""The engine's codes in the reader's language."""

from django.utils.translation import gettext_lazy as _

from ptstats import Reason, Status, WarningCode
from ptstats.blunders import Slip

MARKS = {
    Status.USED: "",
    Status.OUTLIER: _("Outlier"),
    Status.BLUNDER: _("Blunder"),
    Status.CENSORED: _("Censored"),
    Status.OUTSIDE_CONSENSUS: _("Outside the consensus"),
    Status.NO_CERTIFICATE: _("No certificate"),
}

REASONS = {
    Reason.TOO_FEW_RESULTS: _("Too few results for a consensus."),
    Reason.SPREAD_TOO_WIDE: _("The results are too widely spread to be scored."),
    Reason.NO_SIGMA: _("No precision statement applies at the assigned value."),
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
