"""A finished evaluation by parameter, so that a page about one does not read them all.

The parts repeat the evaluation's own frozen data. Missing ones are made when first needed.
"""

import zlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

import msgspec

from core.models.base import localised
from evaluation.models import Evaluation, EvaluationPart
from evaluation.runs.frozen import RoundInputs, RoundOutcomes

Pair = tuple[RoundInputs, RoundOutcomes]


class Heading(NamedTuple):
    key: str
    name: str


def split(inputs: RoundInputs, outcomes: RoundOutcomes) -> Iterator[Pair]:
    for given, found in zip(inputs.parameters, outcomes.parameters, strict=True):
        yield replace(inputs, parameters=(given,)), replace(outcomes, parameters=(found,))


def store(evaluation: Evaluation, inputs: RoundInputs, outcomes: RoundOutcomes) -> None:
    made = [
        EvaluationPart(
            evaluation=evaluation,
            position=position,
            key=given.key,
            name=given.name,
            name_it=given.name_it,
            data=zlib.compress(msgspec.json.encode(pair), 1),
        )
        for position, pair in enumerate(split(inputs, outcomes))
        for given in pair[0].parameters
    ]
    EvaluationPart.objects.bulk_create(made, ignore_conflicts=True)


def unpack(part: EvaluationPart) -> Pair:
    return msgspec.json.decode(zlib.decompress(part.data), type=Pair)


def headings(evaluation: Evaluation) -> list[Heading]:
    """Every parameter in the round's order, named in the active language."""
    _provide(evaluation)
    rows = evaluation.parts.values_list("key", "name", "name_it", named=True)
    return [Heading(row.key, localised(row, "name")) for row in rows]


def neighbours(listed: list[Heading], key: str) -> dict[str, Heading | None]:
    """The `previous` and the `next` of the parameter with that key."""
    padded = [None, *listed, None]
    place = [heading.key for heading in listed].index(key)
    return {"previous": padded[place], "next": padded[place + 2]}


def read(evaluation: Evaluation, keys: Collection[str]) -> Pair:
    """The evaluation with those of its parameters that have these keys, which may be none."""
    _provide(evaluation)
    pairs = [unpack(part) for part in evaluation.parts.filter(key__in=keys)]
    inputs, outcomes = pairs[0] if pairs else (evaluation.frozen_inputs, evaluation.frozen_outcomes)
    return (
        replace(inputs, parameters=tuple(given.parameters[0] for given, _found in pairs)),
        replace(outcomes, parameters=tuple(found.parameters[0] for _given, found in pairs)),
    )


def _provide(evaluation: Evaluation) -> None:
    if not evaluation.parts.exists():
        store(evaluation, evaluation.frozen_inputs, evaluation.frozen_outcomes)
