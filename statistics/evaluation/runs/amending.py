"""A published evaluation with corrections, and what they move.

Only a parameter that is corrected, or that loses or regains a laboratory, is frozen and evaluated
again. The others keep their published inputs and outcomes, even if the engine has changed since.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

from evaluation.models import Evaluation
from evaluation.runs import frozen
from evaluation.runs.freezing import Amendments, current_results, freeze
from evaluation.scorecard import ParameterCard, Scorecard
from ptstats import ResultOutcome


def withdrawn_codes(published: Evaluation) -> list[str]:
    """Those with results in the evaluation that no longer take part in the round."""
    active = set(published.round.enrolments.active().values_list("code", flat=True))
    return sorted(_heard(published.frozen_inputs.parameters) - active)


def restored_codes(published: Evaluation) -> list[str]:
    """Those whose results count but are not in the evaluation: their exclusion was reversed."""
    results = current_results(published.round).exclude(value=None, censored=False)
    counting = set(results.values_list("submission__enrolment__code", flat=True))
    return sorted(counting - _heard(published.frozen_inputs.parameters))


def amend(published: Evaluation, amendments: Amendments, keys: set[str]) -> frozen.RoundInputs:
    """The published inputs, with the amendments to the parameters that have these keys."""
    before = published.frozen_inputs
    now = freeze(published.round, amendments)
    fresh = {parameter.key: parameter for parameter in now.parameters}
    parameters = tuple(
        fresh[old.key] if old.key in keys or _heard([old]) != _heard([fresh[old.key]]) else old
        for old in before.parameters
    )
    return replace(before, parameters=parameters, silent_labs=now.silent_labs)


def _heard(parameters: Collection[frozen.ParameterInput]) -> set[str]:
    return {result.lab for parameter in parameters for result in parameter.results}


@dataclass(frozen=True)
class Movement:
    """A laboratory whose score or signal differs. It may have no result on one side."""

    lab: str
    before: ResultOutcome | None
    after: ResultOutcome | None

    @property
    def moves_signal(self) -> bool:
        return _signals(self.before) != _signals(self.after)


@dataclass(frozen=True)
class Effect:
    """What an amendment does to one parameter."""

    card: ParameterCard
    groups: list[tuple[ParameterCard | None, ParameterCard | None]]
    movements: list[Movement]


@dataclass(frozen=True)
class Revision:
    """Amended inputs, beside the evaluation that they are to replace."""

    inputs: frozen.RoundInputs
    earlier_inputs: frozen.RoundInputs
    earlier_outcomes: frozen.RoundOutcomes

    @classmethod
    def of(cls, earlier: Evaluation, inputs: frozen.RoundInputs) -> "Revision":
        return cls(inputs, earlier.frozen_inputs, earlier.frozen_outcomes)

    @property
    def changed(self) -> frozen.RoundInputs:
        """The parameters that differ, if only in their digits: 0.50 is not 0.5."""
        pairs = zip(self.earlier_inputs.parameters, self.inputs.parameters, strict=True)
        differing = tuple(new for old, new in pairs if repr(old) != repr(new))
        return replace(self.inputs, parameters=differing)

    def evaluate(self) -> frozen.RoundOutcomes:
        fresh = frozen.evaluate_round(self.changed)
        by_key = {outcome.key: outcome for outcome in fresh.parameters}
        merged = (by_key.get(old.key, old) for old in self.earlier_outcomes.parameters)
        return replace(fresh, parameters=tuple(merged))

    def effects(self, outcomes: frozen.RoundOutcomes, withdrawn: Collection[str]) -> list[Effect]:
        """One for each changed parameter. A withdrawn laboratory's scores are not repeated."""
        changed = self.changed
        sides = Scorecard(self.earlier_inputs, self.earlier_outcomes), Scorecard(changed, outcomes)
        found = []
        for key in () if changed.collaborative else (p.key for p in changed.parameters):
            old, new = (
                {card.outcome.group: card for card in side.of_parameter(key)} for side in sides
            )
            was, now = (
                {row.lab: row for card in side.values() for row in card.outcome.results}
                for side in (old, new)
            )
            movements = [
                Movement(lab, was.get(lab), now.get(lab))
                for lab in sorted(was | now)
                if lab not in withdrawn and _standing(was.get(lab)) != _standing(now.get(lab))
            ]
            groups = [(old.get(group), new.get(group)) for group in old | new]
            found.append(Effect(next(iter((old | new).values())), groups, movements))
        return found


def _signals(row: ResultOutcome | None) -> tuple[str, str]:
    return (row.signal or "", row.en_signal or "") if row else ("", "")


def _standing(row: ResultOutcome | None) -> object:
    return (row.score, row.en) if row else (None, None), _signals(row)
