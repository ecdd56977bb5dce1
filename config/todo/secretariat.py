from collections.abc import Iterator

from django.db.models import Exists, OuterRef
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from config.todo.task import Task, count_of
from enrolment.models import Adhesion
from schemes.models import Instructions, Stage
from schemes.models.rounds import RoundQuerySet


def tasks(rounds: RoundQuerySet) -> Iterator[Task]:
    yield from _enrolment(rounds)
    yield from _dispatch(rounds)


def _enrolment(rounds: RoundQuerySet) -> Iterator[Task]:
    adhesions = Adhesion.objects.filter(round=OuterRef("pk"))
    for round_ in rounds.filter(stage=Stage.ANNOUNCED).annotate(
        accepted=count_of(adhesions.accepted()), requested=count_of(adhesions.requested())
    ):
        participants = reverse("enrolment:participants", args=[round_.pk])
        detail = _("Adhesions: %(count)d") % {"count": round_.accepted}
        if round_.requested:
            title = _("Accept or decline the requests to take part")
            detail = _("Requests: %(count)d") % {"count": round_.requested}
            yield Task(title, _("Decide"), participants, round_, detail, round_.adhesion_closes_on)
        elif timezone.localdate() > round_.adhesion_closes_on:
            title, url = (
                _("Enrol the participants"),
                reverse("enrolment:enrol_all", args=[round_.pk]),
            )
            yield Task(title, _("Enrol"), url, round_, detail, round_.dispatch_on)
        else:
            title, due = _("Adhesion is open"), round_.adhesion_closes_on
            yield Task(title, _("Participants"), participants, round_, detail, due, is_wanted=False)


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
