"""Questions about who takes part in a round."""

from datetime import date

from django.db.models import Count, Q

from accounts.models import Laboratory, LaboratoryQuerySet
from enrolment.models import Adhesion, Enrolment
from enrolment.models.participation import YearAdhesion, YearAdhesionQuerySet
from schemes.models import Round, RoundKind, Stage


def by_year(round_: Round) -> bool:
    """A collaborative round needs its own request, and a commissioned one its client's list."""
    return round_.adhesion_mode == Round.AdhesionMode.YEAR and round_.kind == RoundKind.REGULAR


def self_enrolling(round_: Round) -> bool:
    """Nobody can enrol itself in a commissioned round, which it first hears of at enrolment."""
    return round_.enrolled_by == Round.Actor.LABORATORY and round_.kind != RoundKind.COMMISSIONED


def year_adhesions(round_: Round) -> YearAdhesionQuerySet:
    """Those that stand in for an adhesion to the round, until its enrolment is over."""
    if not by_year(round_) or round_.stage != Stage.ANNOUNCED:
        return YearAdhesion.objects.none()
    covering = YearAdhesion.objects.covering(
        round_.scheme_id, round_.year, round_.adhesion_closes_on
    )
    return covering.exclude(laboratory__in=round_.adhesions.standing().values("laboratory"))


def implied_adhesions(round_: Round, **filters: object) -> list[Adhesion]:
    """The year's adhesions, as unsaved adhesions to the round."""
    rows = year_adhesions(round_).filter(**filters)
    rows = rows.select_related("laboratory", "entered_by", "rules")
    return [row.applied_to(round_) for row in rows.defer("rules__text", "rules__text_it")]


def standing_adhesion(round_: Round, laboratory: Laboratory) -> Adhesion | None:
    own = round_.adhesions.standing().filter(laboratory=laboratory).first()
    return own or next(iter(implied_adhesions(round_, laboratory=laboratory)), None)


def adherents(round_: Round) -> LaboratoryQuerySet:
    return Laboratory.objects.filter(
        Q(pk__in=round_.adhesions.accepted().values("laboratory"))
        | Q(pk__in=year_adhesions(round_).values("laboratory"))
    )


def awaiting_enrolment(round_: Round) -> LaboratoryQuerySet:
    """The adherents that have neither enrolled nor cancelled."""
    return adherents(round_).exclude(pk__in=round_.enrolments.values("laboratory"))


def candidates(round_: Round, today: date) -> LaboratoryQuerySet:
    """The laboratories that the secretariat could still add to the round."""
    laboratories = Laboratory.objects.all()
    if round_.kind != RoundKind.COMMISSIONED:
        laboratories = laboratories.members_on(today)
    for present in (
        round_.adhesions.standing(),
        round_.enrolments.standing(),
        year_adhesions(round_),
    ):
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
    counts[Adhesion.State.ACCEPTED] += year_adhesions(round_).count()
    return counts
