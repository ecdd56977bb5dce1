"""Likely blunders and warnings for a reviewer, from frozen data. Nothing here changes a score."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from core.numbers import format_fixed, format_value
from evaluation.runs import frozen
from evaluation.scorecard import ParameterCard, wording
from ptstats.agreement import ClosePair, close_pairs
from ptstats.blunders import LikelyBlunder, consensus_values, likely_blunders
from ptstats.shape import dominant_value, two_modes

WIDE_SPREAD = 2
"""A round's standard deviation is pointed out from this many times the statement's σ_pt."""


@dataclass(frozen=True)
class Suspect:
    """A likely blunder, with its parameter's card."""

    card: ParameterCard
    blunder: LikelyBlunder
    other_material: str = ""

    @property
    def cell(self) -> tuple[str, str]:
        return self.card.key, self.blunder.lab

    @property
    def cause(self) -> str:
        return wording.SLIPS[self.blunder.slip] % {
            "factor": self.blunder.factor,
            "intended": format_value(self.blunder.intended),
            "material": self.other_material,
        }


def suspects(cards: Sequence[ParameterCard]) -> list[Suspect]:
    """In the round's order. Materials are compared where they share a parameter and its unit."""
    quantities: dict[tuple[str, str], dict[str, list[ParameterCard]]] = defaultdict(dict)
    for card in cards:
        key = card.key
        quantities[key.partition(".")[2], card.unit].setdefault(key, []).append(card)
    found: dict[tuple[str, str], LikelyBlunder] = {}
    for materials in quantities.values():
        outcomes = {key: [card.outcome for card in groups] for key, groups in materials.items()}
        found |= {(one.material, one.lab): one for one in likely_blunders(outcomes)}
    names = {card.key: card.material for card in cards}
    return [
        Suspect(card, blunder, names.get(blunder.swapped_with or "", ""))
        for card in cards
        for row in card.outcome.results
        if (blunder := found.get((card.key, row.lab)))
    ]


@dataclass(frozen=True)
class Findings:
    """A card's warnings, the engine's first, each with the codes concerned."""

    card: ParameterCard
    warnings: list[tuple[object, tuple[str, ...]]]

    def __bool__(self) -> bool:
        return bool(self.warnings or self.card.why_not_evaluated)

    @property
    def leaves_unscored(self) -> bool:
        return not self.card.is_evaluated or any(row.reason for row in self.card.outcome.results)


def findings(card: ParameterCard) -> Findings:
    engine = [(wording.WARNINGS[one.code], one.labs) for one in card.outcome.warnings]
    return Findings(card, [*engine, *((text, ()) for text in _doubts(card))])


def to_check(cards: Sequence[ParameterCard]) -> list[Findings]:
    """Results left without a score come first."""
    return sorted(filter(None, map(findings, cards)), key=lambda found: not found.leaves_unscored)


def agreeing_pairs(inputs: frozen.RoundInputs) -> tuple[ClosePair, ...]:
    return close_pairs(
        {
            parameter.key: {r.lab: r.value for r in parameter.results if r.value is not None}
            for parameter in inputs.parameters
        }
    )


def _doubts(card: ParameterCard) -> Iterator[str]:
    if card.is_certified:
        return
    values = consensus_values(card.outcome)
    if dominant := dominant_value(values):
        yield _(
            "%(count)s of %(total)s results are exactly %(value)s, "
            "so the standard deviation and u may be too small."
        ) % {"count": dominant[1], "total": len(values), "value": format_value(dominant[0])}
    if modes := two_modes(values, card.scale.sigma_pt if card.scale else 0):
        low, high = (format_value(card.round_level(mode)) for mode in modes)
        yield _(
            "The results form two groups, around %(low)s and %(high)s. "
            "One consensus may suit neither: compare the methods."
        ) % {"low": low, "high": high}
    if (card.spread_ratio or 0) >= WIDE_SPREAD:
        yield _(
            "The results are %(ratio)s times as widely spread as the precision statement allows. "
            "Check the statement, its unit and the material."
        ) % {"ratio": format_fixed(card.spread_ratio, 1)}
