"""Evidence on a round's material, written straight to the database."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from ptstats import RuleSet
from schemes.models import HomogeneityCheck, MaterialDecision
from schemes.models.subcontractors import Subcontractor
from tests.factories import make_user


def _portions(pairs, first=1):
    rows = enumerate(pairs.split(), start=first)
    return {str(label): [Decimal(x) for x in pair.split("/")] for label, pair in rows}


# ISO 13528:2022, E.2: arsenic in chocolate, in mg/kg, with σ_pt 15%. From a transcription.
ARSENIC = _portions("""
    0.185/0.194 0.187/0.189 0.182/0.186 0.188/0.196 0.191/0.181
    0.188/0.180 0.187/0.196 0.177/0.186 0.179/0.187 0.188/0.196
""")
ARSENIC_LATER = _portions("0.191/0.198 0.190/0.196", first=11)

# Invented. The means are 9, 10 and 11, so s_x = 1, s_w² = 0.72 and s_s = √(1 − 0.36) = 0.8.
UNEVEN = _portions("8.4/9.6 9.4/10.6 10.4/11.6")

# Invented densities, for 0.3 σ_pt = 0.054. The portions' means are equal, or about 1 apart.
EVEN = _portions("835.2/835.3 835.3/835.2 " * 5)
LAYERED = _portions("835.2/835.3 836.2/836.3 " * 5)


def as_table(portions):
    rows = (f"{label};{value}\n" for label, values in portions.items() for value in values)
    return "item;value\n" + "".join(rows)


def clear_material(round_):
    """Make every item fit for dispatch: identical portions, and a declaration of stability."""
    actor = round_.coordinators.first()
    for item in round_.items.all():
        if round_.rule_set != RuleSet.CERTIFIED:
            parameter = item.parameters.first()
            HomogeneityCheck.objects.create(
                parameter=parameter,
                unit=parameter.unit,
                sigma_pt=Decimal(1),
                readings=[[str(label), ["10.0", "10.0"]] for label in range(1, 11)],
                recorded_by=actor,
            )
        MaterialDecision.objects.create(
            item=item,
            kind=MaterialDecision.Kind.DECLARED_STABLE,
            text="The producer declares it stable for a year.",
            recorded_by=actor,
        )


def make_subcontractor(name="Invented Blends", *, days=(-100, 100), **fields):
    """Qualified to prepare material between two days, which are counted from today."""
    starts_on, ends_on = (timezone.localdate() + timedelta(days=day) for day in days)
    subcontractor = Subcontractor.objects.create(name=name)
    subcontractor.qualifications.create(
        activity="preparation",
        starts_on=starts_on,
        ends_on=ends_on,
        evidence="An invented audit",
        recorded_by=make_user(is_secretariat=True),
        **fields,
    )
    return subcontractor
