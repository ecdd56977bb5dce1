from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from accounts.models import Laboratory
from config.portal.todo.task import Task, count_of
from enrolment.models.shipments import SpareRequest
from enrolment.shipments import parcels_of, spares_end
from results.models import Submission
from schemes.models import Stage
from schemes.models.rounds import RoundQuerySet


def laboratory_tasks(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    """A laboratory that has submitted evidently has its first parcel, so it is not asked."""
    enrolments = (
        laboratory.enrolments.active()
        .filter(round__in=rounds.filter(stage=Stage.OPEN))
        .select_related("round__scheme")
        .prefetch_related("shipments", "laboratory__delivery_addresses")
        .annotate(
            asked=Exists(SpareRequest.objects.waiting().filter(enrolment=OuterRef("pk"))),
            submitted=Exists(Submission.objects.filter(enrolment=OuterRef("pk"))),
        )
    )
    for enrolment in enrolments:
        round_, latest = enrolment.round, parcels_of(enrolment)[-1]
        url = reverse("enrolment:parcel", args=[enrolment.pk])
        is_awaited = not latest.received_on and (latest.is_spare or not enrolment.submitted)
        if enrolment.asked:
            yield Task(_("You asked for a spare portion"), _("View"), url, round_, is_wanted=False)
        elif is_awaited and timezone.now() <= enrolment.deadline:
            title = _("Confirm that the parcel arrived")
            yield Task(title, _("Open"), url, round_, latest.label, spares_end(enrolment))


def secretariat_tasks(rounds: RoundQuerySet) -> Iterator[Task]:
    waiting = count_of(SpareRequest.objects.waiting().filter(enrolment__round=OuterRef("pk")))
    for round_ in rounds.filter(stage=Stage.OPEN).annotate(waiting=waiting).filter(waiting__gt=0):
        yield Task(
            _("Answer the requests for a spare portion"),
            _("Decide"),
            reverse("enrolment:shipments", args=[round_.pk]),
            round_,
            detail=_("Requests: %(count)d") % {"count": round_.waiting},
            due=round_.testing_ends_on or round_.deadline,
        )
