from collections.abc import Iterator
from datetime import timedelta

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import Laboratory
from config.todo.task import Task, count_of
from evaluation.models import Evaluation, Score
from results.models import Sheet, Submission
from schemes.models import Stage
from schemes.models.rounds import RoundQuerySet

SCORES_ARE_NEWS_FOR = timedelta(days=45)


def tasks(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    yield from _adhesions(laboratory, rounds)
    yield from _results(laboratory, rounds)
    yield from _scores(laboratory, rounds)


def _adhesions(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    today = timezone.localdate()
    standing = laboratory.adhesions.standing().filter(round=OuterRef("pk"))
    announced = rounds.public().filter(stage=Stage.ANNOUNCED).annotate(adhered=Exists(standing))
    is_member = laboratory.is_member_on(today)
    for round_ in announced:
        url = reverse("enrolment:adhere", args=[round_.pk])
        if round_.adhered:
            title = _("You have adhered; your code will follow")
            yield Task(title, _("View"), url, round_, is_wanted=False)
        elif today <= round_.adhesion_closes_on:
            yield Task(
                _("Adhesion is open"),
                _("Adhere") if is_member else _("View"),
                url,
                round_,
                detail="" if is_member else _("For members only."),
                due=round_.adhesion_closes_on,
                is_wanted=is_member,
            )


def _results(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    enrolments = (
        laboratory.enrolments.active()
        .filter(round__in=rounds.filter(stage__in=[Stage.ENROLLED, Stage.OPEN, Stage.CLOSED]))
        .select_related("round__scheme")
        .annotate(
            submitted=Exists(Submission.objects.filter(enrolment=OuterRef("pk"))),
            drafted=Exists(
                Sheet.objects.filter(enrolment=OuterRef("pk"), has_unsubmitted_changes=True)
            ),
        )
    )
    for enrolment in enrolments:
        round_ = enrolment.round
        grid = reverse("results:grid", args=[enrolment.pk])
        if round_.stage == Stage.ENROLLED:
            title, url = _("Wait for the material"), round_.get_absolute_url()
            yield Task(title, _("View"), url, round_, due=round_.dispatch_on, is_wanted=False)
        elif round_.stage == Stage.CLOSED or timezone.now() > enrolment.deadline:
            yield Task(
                _("Wait for the RdP"),
                _("View results"),
                grid,
                round_,
                detail="" if enrolment.submitted else _("You submitted no results."),
                due=round_.report_due_on,
                is_wanted=False,
            )
        elif enrolment.drafted:
            title = _("Submit your changes") if enrolment.submitted else _("Submit your draft")
            detail = _("What is not submitted does not count.")
            yield Task(title, _("Open the grid"), grid, round_, detail, enrolment.deadline)
        elif enrolment.submitted:
            title, detail = _("Results submitted"), _("You can change them until the deadline.")
            yield Task(
                title, _("View results"), grid, round_, detail, enrolment.deadline, is_wanted=False
            )
        else:
            title = _("Report your results")
            yield Task(title, _("Enter results"), grid, round_, due=enrolment.deadline)


def _scores(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    recent = Evaluation.objects.in_force().filter(
        round__in=rounds, published_at__gte=timezone.now() - SCORES_ARE_NEWS_FOR
    )
    scores = Score.objects.in_force().filter(enrolment=OuterRef("pk"))
    enrolments = (
        laboratory.enrolments.active()
        .filter(round__in=recent.values("round"))
        .select_related("round__scheme")
        .annotate(actions=count_of(scores.filter(Q(signal="A") | Q(en_signal="A"))))
    )
    for enrolment in enrolments:
        actions = ngettext(
            "%(count)d result calls for a corrective action.",
            "%(count)d results call for a corrective action.",
            enrolment.actions,
        ) % {"count": enrolment.actions}
        yield Task(
            _("The RdP is out"),
            _("See your scores"),
            reverse("evaluation:scores", args=[enrolment.pk]),
            enrolment.round,
            detail=actions if enrolment.actions else "",
            is_wanted=bool(enrolment.actions),
        )
