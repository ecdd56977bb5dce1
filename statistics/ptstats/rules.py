"""The rule sets, and the one table of what each is like.

Code asks the table and never names a rule set, except `assignment.assign`, which chooses the
arithmetic and fails on one that it does not know.
"""

from dataclasses import dataclass
from enum import StrEnum


class RuleSet(StrEnum):
    """Where the assigned value x_pt comes from."""

    GESD = "gesd"
    """The mean after the generalized ESD test has removed outliers."""
    ROBUST = "robust"
    """Algorithm A."""
    CERTIFIED = "certified"
    """The certificate of each laboratory's own test item."""

    @property
    def traits(self) -> "Traits":
        return TRAITS[self]


@dataclass(frozen=True, slots=True, kw_only=True)
class Traits:
    """No field has a default, so a new rule set must answer every question."""

    has_consensus: bool
    """x_pt comes from the results. Otherwise it is on each laboratory's own certificate."""
    tests_outliers: bool
    """The generalized ESD test sets results aside, by `Settings.alpha` and `max_outliers`."""
    sigma_from_spread: bool
    """Where no precision statement applies, the results' standard deviation serves as σ_pt."""
    borrows: bool
    """A method with too few results for a consensus is scored against the largest method's."""
    clips_at: float | None
    """A result further than this many standard deviations from x_pt counts as if it lay there."""
    spread: str
    """The symbol of the results' standard deviation."""
    alternative: RuleSet | None
    """The rule set that a reviewer is shown for comparison."""

    @property
    def is_certified(self) -> bool:
        return not self.has_consensus


TRAITS = {
    RuleSet.GESD: Traits(
        has_consensus=True,
        tests_outliers=True,
        sigma_from_spread=False,
        borrows=False,
        clips_at=None,
        spread="s",
        alternative=RuleSet.ROBUST,
    ),
    RuleSet.ROBUST: Traits(
        has_consensus=True,
        tests_outliers=False,
        sigma_from_spread=True,
        borrows=True,
        clips_at=1.5,
        spread="s_star",
        alternative=RuleSet.GESD,
    ),
    RuleSet.CERTIFIED: Traits(
        has_consensus=False,
        tests_outliers=False,
        sigma_from_spread=False,
        borrows=False,
        clips_at=None,
        spread="s",
        alternative=None,
    ),
}
