from collections.abc import Iterator

from django.db.models import Count, Min
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory, Membership
from config.portal.privacy.handover import is_orphan, rounds_to_coordinate
from config.portal.todo.task import Task
from schemes.models import Stage


def secretariat_tasks() -> Iterator[Task]:
    if not Laboratory.objects.exists():
        yield Task(
            _("Register the laboratories"),
            _("Laboratories"),
            reverse("accounts:laboratories"),
            detail=_("Add them one by one, or import the list of members."),
        )
    lapsing = Membership.objects.about_to_lapse(timezone.localdate())
    found = lapsing.aggregate(count=Count("pk"), first=Min("ends_on"))
    if found["count"]:
        yield Task(
            _("Renew the memberships about to lapse"),
            _("Renew"),
            reverse("accounts:renewals"),
            detail=_("Laboratories: %(count)d") % found,
            due=found["first"],
        )


def laboratory_tasks(laboratory: Laboratory) -> Iterator[Task]:
    for period in laboratory.memberships.about_to_lapse(timezone.localdate()):
        yield Task(
            _("Your membership is about to lapse"),
            _("Membership"),
            reverse("accounts:laboratory", args=[laboratory.pk]),
            detail=_("Write to the secretariat to renew."),
            due=period.ends_on,
        )


def administrator_tasks() -> Iterator[Task]:
    """The detail names the round, because the administrator may not be allowed to open it."""
    for round_ in rounds_to_coordinate().filter(is_orphan()).exclude(stage=Stage.PUBLISHED):
        url = reverse("handover", args=[round_.pk])
        yield Task(_("A round has no coordinator"), _("Hand over"), url, detail=str(round_))
