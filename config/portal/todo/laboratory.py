from collections.abc import Iterator
from datetime import date, timedelta

from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from accounts.models import Laboratory
from config.portal.todo.task import Task, count_of
from enrolment.models.participation import WindowNotice
from enrolment.selectors import by_year, self_enrolling
from evaluation.corrective.selectors import awaiting_action
from evaluation.models import Evaluation
from results.models import Sheet, Submission
from schemes.models import Round, Stage
from schemes.models.rounds import RoundQuerySet
from schemes.stages import UNDER_WAY

SCORES_ARE_NEWS_FOR = timedelta(days=45)


def tasks(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    yield from _adhesions(laboratory, rounds)
    yield from _results(laboratory, rounds)
    yield from _scores(laboratory, rounds)


def _adhesions(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    today = timezone.localdate()
    standing = laboratory.adhesions.standing().filter(round=OuterRef("pk"))
    yearly = laboratory.year_adhesions.covering(
        OuterRef("scheme"), OuterRef("year"), OuterRef("adhesion_closes_on")
    )
    announced = (
        rounds.public()
        .filter(stage=Stage.ANNOUNCED)
        .annotate(
            adhered=Exists(standing),
            requested=Exists(standing.requested()),
            for_year=Exists(yearly),
            enrolled=Exists(laboratory.enrolments.filter(round=OuterRef("pk"))),
            noticed=Exists(WindowNotice.objects.filter(round=OuterRef("pk"))),
        )
    )
    is_member = laboratory.is_member_on(today)
    for round_ in announced.filter(enrolled=False):
        url = reverse("enrolment:adhere", args=[round_.pk])
        has_adhered = round_.adhered or (round_.for_year and by_year(round_))
        if round_.requested:
            yield Task(_("Your request awaits a decision"), _("View"), url, round_, is_wanted=False)
        elif has_adhered and self_enrolling(round_):
            yield _window(round_, url, today, is_announced=round_.noticed)
        elif has_adhered:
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


def _window(round_: Round, url: str, today: date, *, is_announced: bool) -> Task:
    opens, closes = round_.enrolment_opens_on or today, round_.enrolment_closes_on or today
    if today > closes:
        return Task(_("The time to enrol has passed"), _("View"), url, round_, is_wanted=False)
    if is_announced and today >= opens:
        return Task(_("Enrol the laboratory"), _("Enrol"), url, round_, due=closes)
    return Task(_("Wait for enrolment to open"), _("View"), url, round_, is_wanted=False)


def _results(laboratory: Laboratory, rounds: RoundQuerySet) -> Iterator[Task]:
    enrolments = (
        laboratory.enrolments.active()
        .filter(round__in=rounds.filter(stage__in=UNDER_WAY))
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
        if round_.stage in (Stage.ANNOUNCED, Stage.ENROLLED):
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
        round=OuterRef("round"), published_at__gte=timezone.now() - SCORES_ARE_NEWS_FOR
    )
    enrolments = (
        laboratory.enrolments.active()
        .filter(round__in=rounds)
        .select_related("round__scheme")
        .annotate(
            is_news=Exists(recent),
            actions=count_of(awaiting_action().filter(enrolment=OuterRef("pk"))),
        )
        .filter(Q(is_news=True) | Q(actions__gt=0))
    )
    for enrolment in enrolments:
        round_ = enrolment.round
        if enrolment.is_news:
            url = reverse("evaluation:scores", args=[enrolment.pk])
            is_wanted = bool(enrolment.actions)
            yield Task(_("The RdP is out"), _("See your scores"), url, round_, is_wanted=is_wanted)
        if enrolment.actions:
            detail = ngettext(
                "%(count)d result calls for a corrective action.",
                "%(count)d results call for a corrective action.",
                enrolment.actions,
            ) % {"count": enrolment.actions}
            url = reverse("evaluation:actions")
            yield Task(_("Record your corrective actions"), _("View"), url, round_, detail)
