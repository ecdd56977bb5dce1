from collections.abc import Iterator

from django.db.models import Exists, OuterRef, Q, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from config.portal.todo.task import Task, count_of
from enrolment.models import Enrolment
from enrolment.models.exclusions import Exclusion
from evaluation.models import Comment, Evaluation
from reports.models import Correction, Report
from results.models import Submission
from schemes.models import HomogeneityCheck, Instructions, MaterialDecision, Stage
from schemes.models.material import Hold
from schemes.models.rounds import RoundQuerySet


def tasks(rounds: RoundQuerySet) -> Iterator[Task]:
    yield from _preparation(rounds)
    yield from _material(rounds)
    yield from _results(rounds)
    yield from _evaluation(rounds)
    yield from _supplements(rounds)


def expert_tasks(rounds: RoundQuerySet) -> Iterator[Task]:
    for round_ in rounds.filter(stage=Stage.CLOSED):
        title, url = _("Advise on the evaluation"), reverse("evaluation:review", args=[round_.pk])
        yield Task(title, _("Review"), url, round_, due=round_.report_due_on)


def _preparation(rounds: RoundQuerySet) -> Iterator[Task]:
    issued = Exists(Instructions.objects.filter(round=OuterRef("pk")))
    early = rounds.filter(stage__in=[Stage.DRAFT, Stage.ANNOUNCED, Stage.ENROLLED])
    for round_ in early.annotate(has_instructions=issued):
        if round_.stage == Stage.DRAFT:
            title = _("Complete the set-up and announce the round")
            url = reverse("schemes:round_setup", args=[round_.pk])
            yield Task(title, _("Set up"), url, round_, due=round_.adhesion_closes_on)
        elif not round_.has_instructions:
            url = reverse("enrolment:instructions", args=[round_.pk])
            yield Task(_("Issue the ISTRU"), _("Open"), url, round_, due=round_.dispatch_on)
        elif round_.stage == Stage.ENROLLED:
            title, url = _("Ready for dispatch"), reverse("enrolment:dispatch", args=[round_.pk])
            button = pgettext("verb", "Dispatch")
            yield Task(title, button, url, round_, due=round_.dispatch_on, is_wanted=False)


def _material(rounds: RoundQuerySet) -> Iterator[Task]:
    """What is missing altogether. The dispatch page says what falls short."""
    this = OuterRef("pk")
    without_cylinder = Enrolment.objects.active().filter(round=this, cylinders=None)
    for round_ in rounds.filter(stage=Stage.ENROLLED).annotate(
        measured=Exists(HomogeneityCheck.objects.filter(parameter__round=this)),
        decided=Exists(MaterialDecision.objects.filter(item__round=this)),
        lacks_cylinders=Exists(without_cylinder),
        held=Exists(Hold.objects.filter(round=this, lifted_at=None, rescheduled_at=None)),
    ):
        if round_.held:
            url = reverse("enrolment:reschedule", args=[round_.pk])
            yield Task(_("Reschedule the round"), _("Open"), url, round_, due=round_.dispatch_on)
        if not (round_.measured or round_.decided):
            title = _("Record homogeneity and stability")
            url = reverse("schemes:material_checks", args=[round_.pk])
            yield Task(title, _("Open"), url, round_, due=round_.dispatch_on)
        if round_.traits.is_certified and round_.lacks_cylinders:
            url = reverse("results:cylinders", args=[round_.pk])
            yield Task(_("Assign the cylinders"), _("Open"), url, round_, due=round_.dispatch_on)


def _results(rounds: RoundQuerySet) -> Iterator[Task]:
    now = timezone.now()
    enrolments = Enrolment.objects.active().filter(round=OuterRef("pk"))
    for round_ in rounds.filter(stage=Stage.OPEN).annotate(
        enrolled=count_of(enrolments),
        submitted=count_of(Submission.objects.current().filter(enrolment__round=OuterRef("pk"))),
        extended=Exists(enrolments.filter(extended_deadline__gte=now)),
    ):
        detail = _("Submitted: %(submitted)d of %(enrolled)d") % {
            "submitted": round_.submitted,
            "enrolled": round_.enrolled,
        }
        if (now > round_.deadline and not round_.extended) or round_.submitted == round_.enrolled:
            url = reverse("evaluation:close", args=[round_.pk])
            yield Task(_("Close the round"), _("Close"), url, round_, detail, round_.report_due_on)
        else:
            title, url = _("Results are coming in"), reverse("results:progress", args=[round_.pk])
            yield Task(title, _("View"), url, round_, detail, round_.deadline, is_wanted=False)


def _evaluation(rounds: RoundQuerySet) -> Iterator[Task]:
    drafted = Exists(Report.objects.filter(round=OuterRef("pk")))
    comments = count_of(Comment.objects.filter(round=OuterRef("pk"), by_coordinator=False))
    for round_ in rounds.filter(stage=Stage.CLOSED).annotate(drafted=drafted, comments=comments):
        if round_.drafted:
            title, url = _("Read the draft and publish"), reverse("reports:round", args=[round_.pk])
        else:
            title, url = _("Review the evaluation"), reverse("evaluation:review", args=[round_.pk])
        detail = _("Comments from the experts: %(count)d") % {"count": round_.comments}
        due = round_.report_due_on
        yield Task(title, _("Open"), url, round_, detail if round_.comments else "", due)


def _supplements(rounds: RoundQuerySet) -> Iterator[Task]:
    this = OuterRef("pk")
    in_force = Evaluation.objects.in_force().filter(round=OuterRef("enrolment__round"))
    since = Subquery(in_force.values("published_at"))
    exclusions = Exclusion.objects.filter(enrolment__round=this)
    changed = Exists(exclusions.filter(Q(excluded_at__gt=since) | Q(reversed_at__gt=since)))
    corrected = Exists(Correction.objects.pending(this))
    for round_ in rounds.filter(corrected | changed, stage=Stage.PUBLISHED):
        url = reverse("reports:corrections", args=[round_.pk])
        yield Task(_("Issue a supplement"), _("Open"), url, round_)
