"""One laboratory's result, with what it was scored against."""

from dataclasses import dataclass
from decimal import Decimal

from django.utils.text import capfirst

from core.numbers import MISSING, format_bound, format_value
from evaluation.runs.frozen import ResultInput
from evaluation.scorecard import wording
from evaluation.scorecard.measurand import Measurand
from ptstats import Reason, ResultOutcome


def printed_value(result: ResultInput) -> str:
    """The number as it was sent, or the bound of a censored result, in the active language."""
    if result.value is not None:
        return format_value(result.value)
    return format_bound(result.censored_text) or MISSING


@dataclass(frozen=True)
class ResultCard(Measurand):
    """The engine rounds scores, so those of `outcome` are the ones to print."""

    given: ResultInput
    outcome: ResultOutcome
    """Without an assigned value that is withheld."""
    parameter_reason: Reason | None = None
    """Why nobody was scored."""

    @property
    def lab(self) -> str:
        return self.outcome.lab

    @property
    def printed_value(self) -> str:
        return printed_value(self.given)

    @property
    def assigned_value(self) -> Decimal | None:
        """A certified value has the digits of its certificate."""
        if self.given.certificate:
            return self.given.certificate.value
        return self.round_level(self.outcome.assigned_value)

    @property
    def u(self) -> Decimal | None:
        return self.round_spread(self.outcome.u)

    @property
    def sigma_pt(self) -> Decimal | None:
        return self.round_spread(self.outcome.sigma_pt)

    @property
    def mark_key(self) -> str:
        """Its key in `wording.MARKS`. That of a result which is simply used is not there."""
        return wording.KEPT if self.outcome.kept else self.outcome.status

    @property
    def mark(self) -> str:
        return wording.mark(self.mark_key)

    @property
    def badge(self) -> str:
        """Why the result is out of the statistics, where that word stands alone."""
        return capfirst(wording.mark(self.outcome.status))

    @property
    def why_not_scored(self) -> str:
        return wording.why_not(self.outcome.reason)

    @property
    def explanation(self) -> str:
        """Why it was kept in, or has no score. The reason for a blunder is the staff's alone."""
        if self.outcome.kept:
            return self.given.keep_reason
        return wording.why_not(self.parameter_reason or self.outcome.reason)
