"""A round's cylinders, each with what staff should check, in a fixed number of queries."""

from dataclasses import dataclass

from results.certificates import is_unusual
from results.composition import Total, totals_of
from results.models import Cylinder
from schemes.models import Round, RoundParameter


@dataclass(frozen=True)
class Stocked:
    cylinder: Cylinder
    lacking: list[RoundParameter]
    unusual: list[RoundParameter]
    totals: list[Total]

    @property
    def is_in_use(self) -> bool:
        enrolment = self.cylinder.enrolment
        return bool(enrolment and enrolment.is_active and not self.cylinder.replaced_at)


def stock_of(round_: Round) -> list[Stocked]:
    parameters = list(round_.parameters.all())
    cylinders = Cylinder.objects.of_round(round_).with_timing().prefetch_related("certified")
    return [
        _stocked(cylinder, [p for p in parameters if p.item_id == cylinder.item_id])
        for cylinder in cylinders.select_related("item", "enrolment__laboratory")
    ]


def _stocked(cylinder: Cylinder, parameters: list[RoundParameter]) -> Stocked:
    values = {line.parameter_id: line.value for line in cylinder.certified.all()}
    return Stocked(
        cylinder,
        lacking=[p for p in parameters if p.pk not in values],
        unusual=[p for p in parameters if p.pk in values and is_unusual(p, values[p.pk])],
        totals=totals_of((p, values.get(p.pk)) for p in parameters),
    )
