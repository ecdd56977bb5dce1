from datetime import date, timedelta

from django.db import models
from django.db.models import Count, Exists, Max, OuterRef, Q
from django.utils.translation import gettext_lazy as _

from accounts.models import NOTICE_OF_LAPSE, Affiliation, Laboratory, Membership


class Standing(models.TextChoices):
    MEMBER = "member", _("Member")
    LAPSED = "lapsed", _("Lapsed")
    NOT_YET = "not_yet", _("Not yet a member")


def register(day: date, *, q: str = "", standing: str = "") -> models.QuerySet[Laboratory]:
    """Laboratories with their `standing` on a day, `member_until` and `user_count`.

    Each word of `q` must be in the laboratory's details, or in a user's name or address.
    """
    periods = Membership.objects.filter(laboratory=OuterRef("pk"))
    rows = Laboratory.objects.annotate(
        standing=models.Case(
            models.When(Exists(periods.on(day)), then=models.Value(Standing.MEMBER)),
            models.When(
                Exists(periods.filter(ends_on__lt=day)), then=models.Value(Standing.LAPSED)
            ),
            default=models.Value(Standing.NOT_YET),
        ),
        member_until=Max("memberships__ends_on"),
        user_count=Count("affiliations", distinct=True),
    ).order_by("name")
    for word in q.split():
        people = Affiliation.objects.filter(
            Q(user__name__icontains=word) | Q(user__email__icontains=word),
            laboratory=OuterRef("pk"),
        )
        details = Q(name__icontains=word) | Q(address__icontains=word) | Q(tax_id__icontains=word)
        rows = rows.filter(details | Exists(people))
    return rows.filter(standing=standing) if standing else rows


def next_period(last_day: date | None, today: date) -> tuple[date, date]:
    """From today, or from the end of the membership in hand, to the end of that year."""
    first = last_day + timedelta(days=1) if last_day and today <= last_day < date.max else today
    return first, date(first.year, 12, 31)


def last_day_of(laboratory: Laboratory) -> date | None:
    return laboratory.memberships.values_list("ends_on", flat=True).first()


def due_for_renewal(today: date) -> models.QuerySet[Membership]:
    """The periods about to lapse, and those that lapsed within the last year."""
    window = (today - timedelta(days=365), today + NOTICE_OF_LAPSE)
    periods = Membership.objects.renewable().filter(ends_on__range=window)
    return periods.select_related("laboratory").order_by("-ends_on", "laboratory__name")
