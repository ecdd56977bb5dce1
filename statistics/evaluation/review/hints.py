"""Likely blunders and warnings for a reviewer, from frozen data. Nothing here changes a score."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.numbers import format_fixed, format_statistic, format_value
from evaluation.review.evidence import Line
from evaluation.runs import frozen
from evaluation.scorecard import wording
from ptstats.agreement import ClosePair, close_pairs
from ptstats.blunders import LikelyBlunder, consensus_values, likely_blunders
from ptstats.shape import dominant_value, two_modes

WIDE_SPREAD = 2
"""A round's standard deviation is pointed out from this many times the statement's σ_pt."""


@dataclass(frozen=True)
class Suspect:
    """A likely blunder, with the line in which it stands."""

    line: Line
    blunder: LikelyBlunder
    other_material: str = ""

    @property
    def cell(self) -> tuple[str, str]:
        return self.line.parameter.key, self.blunder.lab

    @property
    def cause(self) -> str:
        return wording.SLIPS[self.blunder.slip] % {
            "factor": self.blunder.factor,
            "intended": format_value(self.blunder.intended),
            "material": self.other_material,
        }


def suspects(lines: Sequence[Line]) -> list[Suspect]:
    """In the round's order. Materials are compared where they share a parameter and its unit."""
    quantities: dict[tuple[str, str], dict[str, list[Line]]] = defaultdict(dict)
    for line in lines:
        key = line.parameter.key
        quantities[key.partition(".")[2], line.parameter.unit].setdefault(key, []).append(line)
    found: dict[tuple[str, str], LikelyBlunder] = {}
    for materials in quantities.values():
        outcomes = {key: [line.outcome for line in groups] for key, groups in materials.items()}
        found |= {(one.material, one.lab): one for one in likely_blunders(outcomes)}
    names = {line.parameter.key: line.material for line in lines}
    return [
        Suspect(line, blunder, names.get(blunder.swapped_with or "", ""))
        for line in lines
        for row in line.outcome.results
        if (blunder := found.get((line.parameter.key, row.lab)))
    ]


@dataclass(frozen=True)
class Findings:
    """A line's warnings, the engine's first, each with the codes concerned."""

    line: Line
    warnings: list[tuple[object, tuple[str, ...]]]

    def __bool__(self) -> bool:
        return bool(self.warnings or self.line.why_not_evaluated)

    @property
    def leaves_unscored(self) -> bool:
        outcome = self.line.outcome
        return not outcome.evaluated or any(row.reason for row in outcome.results)


def findings(line: Line) -> Findings:
    return Findings(line, [*line.warnings, *((text, ()) for text in _doubts(line))])


def to_check(lines: Sequence[Line]) -> list[Findings]:
    """Results left without a score come first."""
    return sorted(filter(None, map(findings, lines)), key=lambda found: not found.leaves_unscored)


def agreeing_pairs(inputs: frozen.RoundInputs) -> tuple[ClosePair, ...]:
    return close_pairs(
        {
            parameter.key: {r.lab: r.value for r in parameter.results if r.value is not None}
            for parameter in inputs.parameters
        }
    )


def _doubts(line: Line) -> Iterator[str]:
    if line.is_certified:
        return
    values = consensus_values(line.outcome)
    if dominant := dominant_value(values):
        yield _(
            "%(count)s of %(total)s results are exactly %(value)s, "
            "so the standard deviation and u may be too small."
        ) % {"count": dominant[1], "total": len(values), "value": format_value(dominant[0])}
    if modes := two_modes(values, line.sigma_pt or 0):
        low, high = (format_statistic(mode, line.parameter.digits) for mode in modes)
        yield _(
            "The results form two groups, around %(low)s and %(high)s. "
            "One consensus may suit neither: compare the methods."
        ) % {"low": low, "high": high}
    if line.spread and line.spread.ratio >= WIDE_SPREAD:
        yield _(
            "The results are %(ratio)s times as widely spread as the precision statement allows. "
            "Check the statement, its unit and the material."
        ) % {"ratio": format_fixed(line.spread.ratio, 1)}
