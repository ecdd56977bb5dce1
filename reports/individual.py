"""What one laboratory's individual report and statement of participation print."""

from collections.abc import Callable
from dataclasses import dataclass

from django.utils import timezone, translation
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from core import organiser
from core.charts.history import history_chart
from core.models.base import localised
from core.pdf import render_pdf
from enrolment.models import Enrolment
from evaluation.history import selectors as history
from evaluation.models import Score
from evaluation.scorecard.stored import scorecard_of
from reports.models import Report
from schemes.models import RoundKind

RECENT_RESULTS = 8

Context = dict[str, object]


@dataclass(frozen=True)
class Recent:
    """One parameter's scores, ending with the round that is reported."""

    series: history.Series

    @property
    def chart(self) -> SafeString:
        rows = self.series.scores[-RECENT_RESULTS:]
        points = [(str(row.enrolment.round.number), row.score) for row in rows]
        return history_chart(points, name=str(self.series.parameter), width=260, height=125)


def render_report(enrolment: Enrolment, report: Report, identifier: str, language: str) -> bytes:
    if enrolment.round.kind == RoundKind.COLLABORATIVE:
        return _render("cells", _cells, enrolment, report, identifier, language)
    return _render("scores", _scores, enrolment, report, identifier, language)


def render_statement(enrolment: Enrolment, report: Report, identifier: str, language: str) -> bytes:
    return _render("statement", _statement, enrolment, report, identifier, language)


def _render(
    template: str,
    content: Callable[[Enrolment, Report], Context],
    enrolment: Enrolment,
    report: Report,
    identifier: str,
    language: str,
) -> bytes:
    with translation.override(language):
        context = {
            "identifier": identifier,
            "laboratory": enrolment.laboratory,
            "round": report.round,
            "report": report,
            "today": timezone.localdate(),
            **content(enrolment, report),
        }
    name = f"reports/individual/{template}.html"
    return render_pdf(name, context, organiser=organiser.current(), language=language)


def _statement(_enrolment: Enrolment, report: Report) -> Context:
    """The round's whole scope: which parameters one laboratory skipped would give its code away."""
    scope: dict[str, list[str]] = {}
    for parameter in report.evaluation.frozen_inputs.parameters:
        scope.setdefault(localised(parameter, "material"), []).append(localised(parameter, "name"))
    return {"title": _("Statement of participation"), "scope": list(scope.items())}


def _cells(enrolment: Enrolment, report: Report) -> Context:
    rows = scorecard_of(report.evaluation).cells_of(enrolment.code)
    return {"title": _("Individual report"), "rows": rows}


def _scores(enrolment: Enrolment, report: Report) -> Context:
    own = Score.objects.filter(evaluation=report.evaluation, enrolment=enrolment)
    rows = list(own.select_related("parameter__item").order_by("parameter"))
    recent = _recent(enrolment)
    return {
        "title": _("Individual report"),
        **history.round_context(rows),
        "recent": recent,
        "trends": [one.series for one in recent if one.series.current_findings],
    }


def _recent(enrolment: Enrolment) -> list[Recent]:
    """This round's parameters that have an earlier score. No later round shows."""
    round_ = enrolment.round
    scores = history.scores_of(enrolment.laboratory, history.Period(until=round_.dispatch_on))
    scores = scores.exclude(
        enrolment__round__dispatch_on=round_.dispatch_on, enrolment__round__gt=round_.pk
    )
    return [
        Recent(series)
        for series in history.by_parameter(scores).values()
        if series.latest.enrolment_id == enrolment.pk
        and any(row.score is not None and row.enrolment_id != enrolment.pk for row in series.scores)
    ]
