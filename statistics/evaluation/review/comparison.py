"""An evaluation beside another: the one before it, or the other consensus rule set's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from django.utils.translation import gettext as _

from evaluation.models import Evaluation
from evaluation.runs import frozen
from evaluation.scorecard import Audience, ParameterCard, Scorecard
from evaluation.scorecard.stored import scorecard_of
from ptstats import ResultOutcome
from schemes.models import RULE_SET_NAMES


@dataclass(frozen=True)
class Move:
    """A laboratory whose signal differs. It may have no result on one side."""

    lab: str
    before: ResultOutcome | None
    after: ResultOutcome | None


@dataclass(frozen=True)
class Difference:
    """One parameter on both sides."""

    card: ParameterCard
    groups: list[tuple[ParameterCard | None, ParameterCard | None]]
    causes: list[tuple[str, list[str]]]
    """What differs in the inputs, with the codes concerned."""
    moves: list[Move]

    def __bool__(self) -> bool:
        figures_differ = any(_figures(old) != _figures(new) for old, new in self.groups)
        return bool(self.causes or self.moves or figures_differ)


@dataclass(frozen=True)
class Comparison:
    before: str
    after: str
    differences: list[Difference]
    settings_differ: bool = False

    @property
    def moved(self) -> int:
        return sum(len(difference.moves) for difference in self.differences)


def since_previous(evaluation: Evaluation, shown: Sequence[ParameterCard]) -> Comparison | None:
    """What changed in the parameters of `shown` since the evaluation last published or run."""
    earlier = evaluation.round.evaluations.light().filter(number__lt=evaluation.number)
    previous = (
        earlier.exclude(published_at=None).first() or earlier.exclude(finished_at=None).first()
    )
    if previous is None:
        return None
    before, after = (
        _("Evaluation %(number)s") % {"number": one.number} for one in (previous, evaluation)
    )
    was = scorecard_of(previous, Audience.REVIEWER, only={card.key for card in shown})
    differences = list(filter(None, compare(was.parameters, shown)))
    return Comparison(before, after, differences, was.settings != shown[0].settings)


def under_other_rules(
    inputs: frozen.RoundInputs, shown: Sequence[ParameterCard]
) -> Comparison | None:
    """The parameters of `shown` under the other consensus rule set. Nothing of it is stored."""
    rules = inputs.settings.traits.alternative
    if rules is None:
        return None
    keys = {card.key for card in shown}
    other = replace(
        inputs,
        settings=replace(inputs.settings, rules=rules),
        parameters=tuple(parameter for parameter in inputs.parameters if parameter.key in keys),
    )
    before, after = (str(RULE_SET_NAMES[one]) for one in (inputs.settings.rules, rules))
    scorecard = Scorecard(other, frozen.evaluate_round(other), Audience.REVIEWER)
    differences = compare(shown, scorecard.parameters)
    return Comparison(before, after, list(differences))


def compare(
    before: Sequence[ParameterCard], after: Sequence[ParameterCard]
) -> Iterator[Difference]:
    earlier = _by_parameter(before)
    for key, new in _by_parameter(after).items():
        old = earlier.get(key, {})
        card = next(iter(new.values()))
        groups = [(old.get(group), new.get(group)) for group in old | new]
        causes = _causes(next(iter(old.values())).parameter, card.parameter) if old else []
        was, now = (
            {row.lab: row for one in side.values() for row in one.outcome.results}
            for side in (old, new)
        )
        moves = [
            Move(lab, was.get(lab), now.get(lab))
            for lab in sorted(was | now)
            if _signals(was.get(lab)) != _signals(now.get(lab))
        ]
        yield Difference(card, groups, causes, moves)


def _by_parameter(given: Sequence[ParameterCard]) -> dict[str, dict[str | None, ParameterCard]]:
    return {
        key: {card.outcome.group: card for card in groups}
        for key, groups in groupby(given, lambda card: card.key)
    }


def _figures(card: ParameterCard | None) -> object:
    return card and (
        card.outcome.reason,
        card.outcome.assigned_value,
        card.outcome.u,
        card.scale and card.scale.sigma_pt,
    )


def _signals(row: ResultOutcome | None) -> tuple[str, str]:
    """Gaining or losing an adequate score moves no signal."""
    return (row.signal or "", row.en_signal or "") if row else ("", "")


def _causes(old: frozen.ParameterInput, new: frozen.ParameterInput) -> list[tuple[str, list[str]]]:
    found: dict[str, list[str]] = {}
    if old.statements != new.statements:
        found[_("Precision statement changed")] = []
    if old.consensus != new.consensus:
        found[_("Methods of the consensus changed")] = []
    was, now = ({result.lab: result for result in side.results} for side in (old, new))
    for lab in sorted(was | now):
        if was.get(lab) != now.get(lab):
            for cause in _result_causes(was.get(lab), now.get(lab)):
                found.setdefault(cause, []).append(lab)
    return list(found.items())


def _result_causes(old: frozen.ResultInput | None, new: frozen.ResultInput | None) -> Iterator[str]:
    if old is None or new is None:
        yield _("Result added") if old is None else _("Result withdrawn")
        return
    if (old.value, old.method, old.uncertainty) != (new.value, new.method, new.uncertainty):
        yield _("Result changed")
    if old.certificate != new.certificate:
        yield _("Certificate changed")
    for was, now, made, undone in (
        (
            old.blunder_reason,
            new.blunder_reason,
            _("Marked as a blunder"),
            _("No longer a blunder"),
        ),
        (old.keep_reason, new.keep_reason, _("Kept in the statistics"), _("No longer kept in")),
        (old.remark, new.remark, _("Remark released"), _("Remark no longer released")),
    ):
        if was != now:
            yield made if now else undone
