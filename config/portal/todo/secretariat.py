from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from config.portal.todo.task import Task, count_of
from enrolment.models import Adhesion
from enrolment.models.participation import CancellationRequest, WindowNotice, YearAdhesion
from enrolment.permissions import CANCELLABLE
from enrolment.selectors import by_year, self_enrolling
from schemes.models import Instructions, Round, Stage
from schemes.models.rounds import RoundQuerySet

NOTICE = timedelta(days=7)


def tasks(rounds: RoundQuerySet) -> Iterator[Task]:
    yield from _enrolment(rounds)
    yield from _cancellations(rounds)
    yield from _dispatch(rounds)


def _enrolment(rounds: RoundQuerySet) -> Iterator[Task]:
    adhesions = Adhesion.objects.filter(round=OuterRef("pk"))
    own = Adhesion.objects.standing().filter(
        round=OuterRef(OuterRef("pk")), laboratory=OuterRef("laboratory")
    )
    yearly = YearAdhesion.objects.covering(
        OuterRef("scheme"), OuterRef("year"), OuterRef("adhesion_closes_on")
    )
    for round_ in rounds.filter(stage=Stage.ANNOUNCED).annotate(
        accepted=count_of(adhesions.accepted()),
        requested=count_of(adhesions.requested()),
        for_year=count_of(yearly.filter(~Exists(own))),
        noticed=Exists(WindowNotice.objects.filter(round=OuterRef("pk"))),
    ):
        participants = reverse("enrolment:participants", args=[round_.pk])
        adhered = round_.accepted + (round_.for_year if by_year(round_) else 0)
        detail = _("Adhesions: %(count)d") % {"count": adhered}
        if round_.requested:
            title = _("Accept or decline the requests to take part")
            detail = _("Requests: %(count)d") % {"count": round_.requested}
            yield Task(title, _("Decide"), participants, round_, detail, round_.adhesion_closes_on)
        elif self_enrolling(round_):
            yield _window(round_, participants, detail, is_announced=round_.noticed)
        elif timezone.localdate() > round_.adhesion_closes_on:
            title, url = (
                _("Enrol the participants"),
                reverse("enrolment:enrol_all", args=[round_.pk]),
            )
            yield Task(title, _("Enrol"), url, round_, detail, round_.dispatch_on)
        else:
            title, due = _("Adhesion is open"), round_.adhesion_closes_on
            yield Task(title, _("Participants"), participants, round_, detail, due, is_wanted=False)


def _window(round_: Round, url: str, detail: str, *, is_announced: bool) -> Task:
    today, button = timezone.localdate(), _("Participants")
    opens, closes = round_.enrolment_opens_on or today, round_.enrolment_closes_on or today
    if today > closes:
        return Task(_("Close enrolment"), button, url, round_, detail, round_.dispatch_on)
    if is_announced:
        return Task(_("Laboratories enrol"), button, url, round_, detail, closes, is_wanted=False)
    is_due = today > round_.adhesion_closes_on or today >= opens - NOTICE
    title = _("Announce the enrolment window")
    return Task(title, button, url, round_, detail, opens, is_wanted=is_due)


def _cancellations(rounds: RoundQuerySet) -> Iterator[Task]:
    asked = count_of(CancellationRequest.objects.pending().filter(enrolment__round=OuterRef("pk")))
    for round_ in rounds.filter(stage__in=CANCELLABLE).annotate(asked=asked).filter(asked__gt=0):
        url = reverse("enrolment:participants", args=[round_.pk])
        detail = _("Requests: %(count)d") % {"count": round_.asked}
        yield Task(_("Requests to cancel"), _("Decide"), url, round_, detail, round_.deadline)


def _dispatch(rounds: RoundQuerySet) -> Iterator[Task]:
    issued = Exists(Instructions.objects.filter(round=OuterRef("pk")))
    for round_ in rounds.filter(stage=Stage.ENROLLED).annotate(has_instructions=issued):
        yield Task(
            _("Dispatch the material"),
            pgettext("verb", "Dispatch"),
            reverse("enrolment:dispatch", args=[round_.pk]),
            round_,
            detail="" if round_.has_instructions else _("The ISTRU has not been issued yet."),
            due=round_.dispatch_on,
            is_wanted=round_.has_instructions,
        )
