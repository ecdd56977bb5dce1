"""Published results and scores as XLSX or CSV."""

from typing import Any

from django.db.models import F, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from accounts.models import Laboratory
from core.documents import attachment
from core.errors import Refused
from core.tables.writer import CSV_TYPE, XLSX_TYPE, write_csv, write_xlsx
from enrolment.models import Enrolment
from evaluation.models import Evaluation, Score
from evaluation.scorecard.stored import cards_by_enrolment, scorecard_of
from reports.exports import Export
from reports.models import Report
from schemes.models import RoundKind


@require_safe
def report_table(request: Request, pk: int, extension: str) -> HttpResponse:
    """Every laboratory's results by code, as that RdP or supplement left them."""
    report = get_object_or_404(Report.objects.visible_to(request.user), pk=pk)
    export = Export()
    export.add_round(scorecard_of(report.evaluation), _source(report))
    return _download(export, report.identifier, extension)


@require_safe
def round_scores(request: Request, pk: int, extension: str) -> HttpResponse:
    """A laboratory's own lines of one round, which it keeps when its membership lapses."""
    enrolments = Enrolment.objects.of(request.user).filter(pk=pk)
    stem = get_object_or_404(enrolments).round.file_stem
    return _download(_own(enrolments), f"{stem}_{_('scores')}", extension)


@require_safe
def all_scores(request: Request, pk: int, extension: str) -> HttpResponse:
    laboratory = get_object_or_404(Laboratory.objects.of(request.user), pk=pk)
    export = _own(Enrolment.objects.filter(laboratory=laboratory))
    return _download(export, f"{_('scores')}_{timezone.localdate()}", extension)


def _own(enrolments: QuerySet[Enrolment]) -> Export:
    """From the evaluations in force, oldest round first."""
    reports: Any = (
        Report.objects.issued()
        .filter(evaluation__superseded_at=None, round__enrolments__in=enrolments)
        .annotate(code=F("round__enrolments__code"), enrolment_id=F("round__enrolments"))
        .select_related("round__scheme")
        .order_by("round__dispatch_on", "round_id")
    )
    in_force = [report.evaluation_id for report in reports]
    cards = cards_by_enrolment(
        Score.objects.filter(evaluation__in=in_force, enrolment__in=enrolments)
    )
    export = Export()
    for report in reports:
        if report.round.kind == RoundKind.COLLABORATIVE:
            found = scorecard_of(Evaluation.objects.get(pk=report.evaluation_id))
            export.add_cells(
                (cell for _study, cell in found.cells_of(report.code)), _source(report)
            )
        else:
            own = cards[report.enrolment_id]
            export.add_results(own, _source(report), is_certified=report.round.traits.is_certified)
    return export


def _source(report: Report) -> dict[str, object]:
    source = {
        _("Round"): str(report.round),
        _("RdP"): report.identifier,
        _("Issued on"): timezone.localdate(report.issued_at),
    }
    if amended_by := getattr(report, "amended_by", None):
        source[_("Amended by supplement")] = amended_by
    return source


def _download(export: Export, stem: str, extension: str) -> HttpResponse:
    if not export.records:
        raise Refused(_("There are no published results to export."))
    if extension == "xlsx":
        return attachment(write_xlsx(export.header, export.rows), f"{stem}.xlsx", XLSX_TYPE)
    content = write_csv(export.header, export.rows, decimal_mark=get_format("DECIMAL_SEPARATOR"))
    return attachment(content, f"{stem}.csv", CSV_TYPE)
