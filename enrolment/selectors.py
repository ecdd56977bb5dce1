"""Questions about who takes part in a round."""

from datetime import date

from django.db.models import Count

from accounts.models import Laboratory, LaboratoryQuerySet
from enrolment.models import Adhesion, Enrolment
from schemes.models import Round, RoundKind


def adherents(round_: Round) -> LaboratoryQuerySet:
    return Laboratory.objects.filter(pk__in=round_.adhesions.accepted().values("laboratory"))


def candidates(round_: Round, today: date) -> LaboratoryQuerySet:
    """The laboratories that the secretariat could still add to the round."""
    laboratories = Laboratory.objects.all()
    if round_.kind != RoundKind.COMMISSIONED:
        laboratories = laboratories.members_on(today)
    for present in (round_.adhesions.standing(), round_.enrolments.standing()):
        laboratories = laboratories.exclude(pk__in=present.values("laboratory"))
    return laboratories


def adhesion_behind(enrolment: Enrolment) -> Adhesion | None:
    return Adhesion.objects.filter(
        round=enrolment.round_id,
        laboratory=enrolment.laboratory_id,
        entered_at__lte=enrolment.enrolled_at,
    ).last()


def head_count(round_: Round) -> dict[str, int]:
    """Adhesions and enrolments by state, with no names: a coordinator may see this."""
    counts = dict.fromkeys([*Adhesion.State.values, *Enrolment.State.values], 0)
    for rows in (round_.adhesions, round_.enrolments):
        counts.update(rows.order_by().values_list("state").annotate(Count("pk")))
    return counts
