"""What each laboratory of a gas round is scored against."""

import ptstats
from results.models import CertifiedValue, Cylinder
from schemes.models import Round


def certificates_of(round_: Round) -> dict[tuple[str, int], ptstats.Certificate]:
    """By code and parameter id, from the cylinder that each laboratory now has."""
    lines = CertifiedValue.objects.filter(cylinder__in=Cylinder.objects.of_round(round_).in_use())
    return {
        (code, parameter_id): ptstats.Certificate(value, uncertainty, k)
        for code, parameter_id, value, uncertainty, k in lines.values_list(
            "cylinder__enrolment__code", "parameter_id", "value", "uncertainty", "coverage_factor"
        )
    }
