"""What has been reported: by one laboratory, and across a round."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from django.db import models
from django.db.models import Count, Q, Window
from django.db.models.functions import RowNumber
from django.utils.translation import gettext_lazy as _

from enrolment.models import Enrolment
from results.models import Result, Sheet, Submission
from results.rows import GridParameter, Rows, rows_of
from schemes.models import ConditionOption, Round, RoundParameter


class Status(models.TextChoices):
    SUBMITTED = "submitted", _("Submitted")
    DRAFT = "draft", _("Draft only")
    NOTHING = "nothing", _("Nothing entered")


@dataclass(frozen=True)
class Standing:
    """How far one laboratory has got. It holds no name, enrolment id or value."""

    code: str
    status: Status
    version: int | None
    submitted_at: datetime | None
    reported: int  # parameters with a number or a censored result
    has_unsubmitted_changes: bool
    extended_deadline: datetime | None  # only if later than the round's


@dataclass(frozen=True)
class Progress:
    standings: list[Standing]

    @property
    def enrolled(self) -> int:
        return len(self.standings)

    @property
    def submitted(self) -> int:
        return self._count(Status.SUBMITTED)

    @property
    def draft_only(self) -> int:
        return self._count(Status.DRAFT)

    @property
    def nothing(self) -> int:
        return self._count(Status.NOTHING)

    def _count(self, status: Status) -> int:
        return sum(standing.status == status for standing in self.standings)


def progress_of(round_: Round) -> Progress:
    """The round's active enrolments, by code."""
    answered = Q(results__value__isnull=False) | Q(results__censored=True)
    current = Submission.objects.current().filter(enrolment__round=round_)
    counted = current.annotate(reported=Count("results__parameter", filter=answered, distinct=True))
    submissions = {submission.enrolment_id: submission for submission in current}
    reported = dict(counted.values_list("enrolment_id", "reported"))
    sheets = Sheet.objects.filter(enrolment__round=round_, has_unsubmitted_changes=True)
    drafting = set(sheets.values_list("enrolment_id", flat=True))
    standings = []
    for enrolment in round_.enrolments.active().order_by("code"):
        latest, is_drafting = submissions.get(enrolment.pk), enrolment.pk in drafting
        standings.append(
            Standing(
                code=enrolment.code,
                status=Status.SUBMITTED
                if latest
                else Status.DRAFT
                if is_drafting
                else Status.NOTHING,
                version=latest.number if latest else None,
                submitted_at=latest.submitted_at if latest else None,
                reported=reported.get(enrolment.pk, 0),
                has_unsubmitted_changes=is_drafting,
                extended_deadline=enrolment.deadline
                if enrolment.deadline > round_.deadline
                else None,
            )
        )
    return Progress(standings)


def results_of(submission: Submission) -> list[Result]:
    """In the order of the grid."""
    results = submission.results.select_related("parameter__item", "method", "technique")
    return list(
        results.order_by("parameter__item_id", "parameter__position", "parameter_id", "replicate")
    )


@dataclass(frozen=True)
class Reported:
    """One parameter in one submission. It has no results if the laboratory skipped it."""

    parameter: RoundParameter
    results: list[Result]
    conditions: list[ConditionOption]

    @property
    def measured(self) -> Result | None:
        """The first result with a number. All those of a row share one U and k."""
        return next((result for result in self.results if result.value is not None), None)


def statement_of(submission: Submission) -> list[Reported]:
    """Every parameter of the round, with what the submission says about it."""
    results = defaultdict(list)
    chosen: dict[int, list[int]] = defaultdict(list)
    for result in results_of(submission):
        results[result.parameter_id].append(result)
        chosen[result.parameter_id] = result.conditions
    options = ConditionOption.objects.select_related("condition").in_bulk(
        [pk for ids in chosen.values() for pk in ids]
    )
    return [
        Reported(p, results[p.pk], [options[pk] for pk in chosen[p.pk] if pk in options])
        for p in submission.enrolment.round.parameters.select_related("item")
    ]


def working_rows(enrolment: Enrolment, lines: list[GridParameter], sheet: Sheet | None) -> Rows:
    """What the grid opens with: the draft, or failing that the latest submission.

    An untouched row starts from the drop-downs that this laboratory last submitted for the same
    parameter, or else from the reference method, unless the method bears on the score.
    """
    if sheet:
        rows = sheet.cells
    else:
        latest = enrolment.submissions.first()
        rows = rows_of(lines, latest.results.all() if latest else [])
    untouched = [line for line in lines if line.key not in rows]
    earlier = Result.objects.filter(
        submission__in=Submission.objects.current().filter(
            enrolment__laboratory=enrolment.laboratory_id
        ),
        parameter__origin__in=[line.parameter.origin_id for line in untouched],
        method__isnull=False,
    )
    recency = Window(
        RowNumber(), partition_by="parameter__origin", order_by=["-submission__submitted_at", "-pk"]
    )
    newest = earlier.annotate(recency=recency).filter(recency=1).select_related("parameter")
    last_used = {result.parameter.origin_id: result for result in newest}
    opening = {line.key: rows[line.key] for line in lines if line.key in rows}
    scored_by_method = set(
        enrolment.round.parameters.filter(
            Q(statements__method__isnull=False) | ~Q(consensus=RoundParameter.Consensus.ALL)
        ).values_list("pk", flat=True)
    )
    for line in untouched:
        reference, *others = line.method.options
        must_choose = others and line.parameter.pk in scored_by_method
        opening[line.key] = {} if must_choose else {"method": reference.text}
        if result := last_used.get(line.parameter.origin_id):
            opening[line.key] |= line.choices_in(result)
    return opening
