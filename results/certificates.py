"""What each laboratory of a gas round is scored against."""

from decimal import Decimal

from django.utils.translation import gettext as _

import ptstats
from enrolment.models import Enrolment
from results.models import CertifiedValue, Cylinder
from results.validation import coverage_fault, uncertainty_fault
from schemes.models import Round, RoundParameter, TestItem

Figures = tuple[Decimal, Decimal, Decimal]
"""A line of a certificate: the value, its expanded uncertainty U and the coverage factor k."""

FIGURES = ("value", "uncertainty", "k")


def certificates_of(round_: Round) -> dict[tuple[str, int], ptstats.Certificate]:
    """By code and parameter id, from the cylinder that each laboratory now has."""
    lines = CertifiedValue.objects.filter(cylinder__in=Cylinder.objects.of_round(round_).in_use())
    return {
        (code, parameter_id): ptstats.Certificate(value, uncertainty, k)
        for code, parameter_id, value, uncertainty, k in lines.values_list(
            "cylinder__enrolment__code", "parameter_id", "value", "uncertainty", "coverage_factor"
        )
    }


def awaiting_cylinder(round_: Round) -> list[tuple[TestItem, Enrolment]]:
    """Each material and laboratory that has no cylinder, in order of material and code."""
    if round_.traits.has_consensus:
        return []
    served = set(Cylinder.objects.of_round(round_).in_use().values_list("item", "enrolment"))
    enrolments = round_.enrolments.active().select_related("laboratory")
    return [
        (item, enrolment)
        for item in round_.items.all()
        for enrolment in enrolments
        if (item.pk, enrolment.pk) not in served
    ]


def cylinders_missing(round_: Round) -> bool:
    """Whether a laboratory of a certified round still has no cylinder."""
    return bool(awaiting_cylinder(round_))


def faults_in(parameter: RoundParameter, figures: Figures) -> dict[str, str]:
    """What keeps a line out of a certificate, by the names in `FIGURES`."""
    value, uncertainty, k = figures
    is_absent = parameter.compositional and value <= 0
    faults = (
        _("A certified amount must be greater than zero.") if is_absent else "",
        uncertainty_fault(uncertainty),
        coverage_fault(k),
    )
    return {name: fault for name, fault in zip(FIGURES, faults, strict=True) if fault}


def is_unusual(parameter: RoundParameter, value: Decimal) -> bool:
    """Outside the plausible range, which on a certificate suggests a slip in copying."""
    low, high = parameter.plausible_min, parameter.plausible_max
    return (low is not None and value < low) or (high is not None and value > high)


def laboratories_without_cylinder(round_: Round) -> int:
    return len({enrolment.pk for _item, enrolment in awaiting_cylinder(round_)})
