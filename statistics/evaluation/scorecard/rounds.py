"""A frozen evaluation's inputs, joined to its outcomes."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from evaluation.runs.frozen import RoundInputs, RoundOutcomes
from evaluation.scorecard.levels import CellCard, LevelCard, Study
from evaluation.scorecard.parameters import Audience, ParameterCard
from ptstats import Settings


@dataclass(frozen=True)
class Scorecard:
    """Of the parameters in `inputs`, which may be only some of those in `outcomes`."""

    inputs: RoundInputs
    outcomes: RoundOutcomes
    audience: Audience = Audience.PUBLIC

    @property
    def settings(self) -> Settings:
        return self.inputs.settings

    @property
    def gives_en(self) -> bool:
        return self.settings.traits.is_certified and self.settings.en

    @cached_property
    def parameters(self) -> list[ParameterCard]:
        """In the round's order. A collaborative round has none."""
        groups = {outcome.key: outcome.groups for outcome in self.outcomes.parameters}
        return [
            ParameterCard(parameter, outcome, self.settings, self.audience)
            for parameter in self.inputs.parameters
            for outcome in groups[parameter.key]
        ]

    def of_parameter(self, key: str) -> list[ParameterCard]:
        """One card, or one for each method when they are evaluated apart."""
        return [card for card in self.parameters if card.key == key]

    @cached_property
    def levels(self) -> list[LevelCard]:
        """Of a collaborative round, in its order. Each material is a level."""
        found = {outcome.key: outcome.precision for outcome in self.outcomes.parameters}
        numbers: dict[str, int] = {}
        levels = []
        for parameter in self.inputs.parameters:
            number = numbers.setdefault(parameter.key.partition(".")[0], len(numbers) + 1)
            if outcome := found[parameter.key]:
                levels.append(LevelCard(parameter, number, outcome))
        return levels

    @cached_property
    def studies(self) -> list[Study]:
        """The levels by property, which is a parameter's key and unit across materials."""
        levels = defaultdict(list)
        for level in self.levels:
            levels[level.key.partition(".")[2], level.unit].append(level)
        return [Study(listed) for listed in levels.values()]

    def cells_of(self, code: str) -> list[tuple[Study, CellCard]]:
        """One laboratory's cell at each level, beside the property that it measures."""
        return [
            (study, cell)
            for study in self.studies
            for level in study.levels
            for cell in level.cells
            if cell.outcome.lab == code
        ]

    @cached_property
    def totals(self) -> dict[str, int]:
        given, cards = self.inputs.parameters, self.parameters
        return {
            "laboratories": len({result.lab for one in given for result in one.results}),
            "silent": len(self.inputs.silent_labs),
            "parameters": len(given),
            "evaluated": sum(card.is_evaluated for card in cards),
            "results": sum(card.outcome.supplied for card in cards),
            "scores": sum(card.scored for card in cards),
            "warnings": sum(card.warnings for card in cards),
            "actions": sum(card.actions for card in cards),
        }
