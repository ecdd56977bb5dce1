"""The stored aggregates: making them, and reading those that a user may see."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import msgspec
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet

from accounts.models import User
from core.tables import same_unit
from evaluation.models import Evaluation
from evaluation.models.past import PastRound, SeriesEntry
from evaluation.runs.frozen import RoundInputs, RoundOutcomes
from evaluation.series.groups import Group, groups_of
from evaluation.series.trends import Occasion
from schemes.models import Parameter, Round, RoundKind, RoundParameter, Stage


def can_study(user: User) -> bool:
    return user.is_coordinator or user.is_expert


def entries_of(
    inputs: RoundInputs, outcomes: RoundOutcomes, origins: Mapping[str, int], **source: object
) -> Iterator[SeriesEntry]:
    """Unsaved entries. `origins` gives the catalogue's parameter for each key of the inputs."""
    for parameter, outcome in zip(inputs.parameters, outcomes.parameters, strict=True):
        yield SeriesEntry(
            parameter_id=origins[parameter.key],
            key=parameter.key,
            unit=parameter.unit,
            groups=msgspec.to_builtins(groups_of(parameter, outcome, inputs.settings)),
            **source,
        )


def stored_groups(entry: SeriesEntry) -> list[Group]:
    return msgspec.convert(entry.groups, list[Group])


def rounds_per_parameter(user: User) -> Counter[int]:
    """How many published and imported rounds tested each parameter of the catalogue."""
    own = RoundParameter.objects.filter(round__in=_rounds(user)).order_by()
    past = SeriesEntry.objects.filter(past_round__in=_past_rounds(user)).order_by()
    counts = Counter(dict(own.values_list("origin").annotate(n=Count("round", distinct=True))))
    return counts + Counter(dict(past.values_list("parameter").annotate(n=Count("pk"))))


@dataclass(frozen=True)
class Series:
    occasions: list[Occasion]
    in_other_units: list[str]
    """The rounds left out because the parameter's unit was another."""


def series_of(parameter: Parameter, user: User) -> Series:
    rounds = _rounds(user).filter(parameters__origin=parameter)
    evaluations = Evaluation.objects.in_force().filter(round__in=rounds)
    _summarise_new(evaluations)
    entries: list[Any] = list(
        SeriesEntry.objects.filter(parameter=parameter)
        .filter(Q(evaluation__in=evaluations) | Q(past_round__in=_past_rounds(user)))
        .select_related("past_round")
        .annotate(
            scheme=F("evaluation__round__scheme__code"),
            number=F("evaluation__round__number"),
            dispatch_on=F("evaluation__round__dispatch_on"),
        )
    )
    items = Counter(entry.evaluation_id for entry in entries)
    occasions, in_other_units = [], []
    for entry in entries:
        if past := entry.past_round:
            label, held_on = past.name, past.held_on
        else:
            label, held_on = f"{entry.scheme} {entry.number}", entry.dispatch_on
            if items[entry.evaluation_id] > 1:
                label += f" ({entry.key.partition('.')[0]})"
        if same_unit(entry.unit, parameter.unit):
            occasions.append(Occasion(label, held_on, bool(past), stored_groups(entry)))
        else:
            in_other_units.append(label)
    return Series(sorted(occasions, key=lambda occasion: occasion.held_on), in_other_units)


def _rounds(user: User) -> QuerySet[Round]:
    staffed = Round.objects.staffed_by(user).values("pk")
    counts = ~Q(kind=RoundKind.COMMISSIONED) | Q(pk__in=staffed)
    return Round.objects.filter(counts, stage=Stage.PUBLISHED)


def _past_rounds(user: User) -> QuerySet[PastRound]:
    return PastRound.objects.visible_to(user).added()


def _summarise_new(evaluations: QuerySet[Evaluation]) -> None:
    """Read each evaluation once in its life, and one at a time: they are large."""
    new = evaluations.filter(~Exists(SeriesEntry.objects.filter(evaluation=OuterRef("pk"))))
    for pk in list(new.values_list("pk", flat=True)):
        evaluation = Evaluation.objects.get(pk=pk)
        tested = RoundParameter.objects.filter(round=evaluation.round_id).select_related("item")
        origins = {one.full_key: one.origin_id for one in tested}
        entries = entries_of(
            evaluation.frozen_inputs, evaluation.frozen_outcomes, origins, evaluation=evaluation
        )
        SeriesEntry.objects.bulk_create(entries, ignore_conflicts=True)
