"""Renewing membership, ending it early, and giving notice that it is about to lapse."""

from collections.abc import Iterable
from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from accounts.models import Laboratory, Membership, User
from accounts.permissions import can_keep_laboratories
from accounts.selectors import last_day_of, next_period
from accounts.services.laboratories import lock_laboratory, record_period
from core import audit, outbox
from core.errors import BadInput, Refused
from core.verdicts import require


@transaction.atomic
def renew(*, actor: User, laboratories: Iterable[Laboratory], ends_on: date) -> list[Membership]:
    """Give each a period that follows its last, or starts today if that is over. All or none."""
    require(can_keep_laboratories(actor))
    today = timezone.localdate()
    if ends_on < today:
        raise BadInput(_("The last day cannot be in the past."))
    periods, problems = [], []
    for pk in sorted({laboratory.pk for laboratory in laboratories}):
        laboratory = lock_laboratory(pk)
        last_day = last_day_of(laboratory)
        if last_day and last_day >= ends_on:
            problems.append(
                _("%(name)s is already a member until %(day)s.")
                % {"name": laboratory, "day": date_format(last_day)}
            )
        starts_on = next_period(last_day, today)[0]
        periods.append(Membership(laboratory=laboratory, starts_on=starts_on, ends_on=ends_on))
    if problems:
        raise BadInput("\n".join(problems))
    for period in periods:
        period.save()
        record_period("membership.renewed", actor, period)
        _tell("accounts/membership_renewed", period)
    return periods


@transaction.atomic
def end_early(*, actor: User, laboratory: Laboratory, ends_on: date, reason: str) -> None:
    """Make `ends_on` the last day of membership, and drop the periods that would follow it."""
    require(can_keep_laboratories(actor))
    laboratory = lock_laboratory(laboratory.pk)
    if ends_on < timezone.localdate() - timedelta(days=1):
        raise BadInput(_("The last day cannot be before yesterday."))
    period = laboratory.memberships.on(ends_on).first()
    if period is None:
        raise BadInput(_("The laboratory is not a member on that day."))
    if last_day_of(laboratory) == ends_on:
        raise Refused(_("The membership already ends on that day."))
    for later in laboratory.memberships.filter(starts_on__gt=ends_on):
        record_period("membership.removed", actor, later)
        later.delete()
    previous, period.ends_on, period.ended_early = period.ends_on, ends_on, True
    period.save()
    record_period("membership.ended", actor, period, previous=previous, reason=reason)
    _tell("accounts/membership_ended", period)


@transaction.atomic
def give_notice_of_lapse() -> None:
    """Tell each laboratory whose membership is about to lapse, once."""
    now = timezone.now()
    untold = Membership.objects.about_to_lapse(timezone.localdate(now)).filter(reminded_at=None)
    for period in untold.select_related("laboratory").prefetch_related("laboratory__users"):
        # With nobody to tell, the notice waits for the laboratory's first user.
        if period.laboratory.recipients() and untold.filter(pk=period.pk).update(reminded_at=now):
            audit.record("membership.lapse_announced", actor=None, subject=period)
            _tell("accounts/membership_lapsing", period)


def _tell(kind: str, period: Membership) -> None:
    context = {"laboratory": period.laboratory, "first": period.starts_on, "last": period.ends_on}
    outbox.queue(kind, to=period.laboratory.recipients(), about=period, context=context)
