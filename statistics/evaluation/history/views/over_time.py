"""The pages on which a laboratory follows its own scores over time."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_http_methods, require_safe

from accounts.middleware import Request
from accounts.models import Laboratory
from accounts.permissions import acting_laboratory
from core.documents import attachment
from core.forms import DateInput
from evaluation.corrective.selectors import awaiting_action, cases_of
from evaluation.history.dossier import chart_of, participation, render_dossier
from evaluation.history.selectors import (
    ALWAYS,
    Period,
    Span,
    by_parameter,
    current_patterns,
    scores_of,
    tally,
)


class PeriodForm(forms.Form):
    since = forms.DateField(label=_("Dispatched from"), required=False, widget=DateInput)
    until = forms.DateField(label=_("Dispatched until"), required=False, widget=DateInput)

    def clean(self) -> dict[str, Any]:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and until < since:
            self.add_error("until", _("The period cannot end before it begins."))
        return self.cleaned_data

    @property
    def period(self) -> Period:
        if not self.is_valid():
            return ALWAYS
        return Period(self.cleaned_data["since"], self.cleaned_data["until"])


class DossierForm(PeriodForm):
    exact = forms.BooleanField(
        label=_("I have read the warning: include exact scores, values and codes"), required=False
    )
    fieldsets = [(_("Period"), [("since", "until")])]


@require_safe
def history(request: Request) -> HttpResponse:
    """It opens on the latest year, so that it does not slow down as the years go by."""
    laboratory, form = acting_laboratory(request), PeriodForm(request.GET)
    span = Span.of(laboratory)
    if not any(name in request.GET for name in form.fields):
        form = PeriodForm(asdict(span.latest_year))
    period = form.period
    scores = list(scores_of(laboratory, period))
    every_series = by_parameter(scores)
    patterns = current_patterns(laboratory, period.until)
    context = {
        "title": _("Scores over time"),
        "filter_form": form,
        "period": period,
        "has_earlier": span.first and period.since and span.first < period.since,
        "total": tally(scores),
        "history": list(every_series.values()),
        "trending": [(one, patterns[pk]) for pk, one in every_series.items() if patterns.get(pk)],
        "rounds": participation(laboratory, period, scores)[::-1],
        "open_cases": awaiting_action().filter(enrolment__laboratory=laboratory).count(),
    }
    return render(request, "evaluation/history/overview.html", context)


@require_safe
def parameter(request: Request, pk: int) -> HttpResponse:
    laboratory = acting_laboratory(request)
    scores = scores_of(laboratory).filter(parameter__origin=pk)
    series = by_parameter(scores).get(pk)
    if series is None:
        raise Http404
    context = {
        "title": series.parameter,
        "series": series,
        "chart": chart_of(series),
        "cases": [case for case in cases_of(laboratory) if case.score.parameter.origin_id == pk],
    }
    return render(request, "evaluation/history/parameter.html", context)


@require_safe
def dossier(request: Request) -> HttpResponse:
    """One click, and never exact: a link cannot skip the warning."""
    laboratory, form = acting_laboratory(request), PeriodForm(request.GET)
    if not form.is_valid():
        return _options(request, DossierForm(request.GET), status=400)
    return _download(laboratory, form.period, exact=False)


@require_http_methods(["GET", "HEAD", "POST"])
def dossier_options(request: Request) -> HttpResponse:
    laboratory = acting_laboratory(request)
    if request.method != "POST":
        initial = {name: request.GET.get(name) for name in PeriodForm.base_fields}
        return _options(request, DossierForm(initial=initial))
    form = DossierForm(request.POST)
    if not form.is_valid():
        return _options(request, form)
    return _download(laboratory, form.period, exact=form.cleaned_data["exact"])


def _options(request: Request, form: DossierForm, status: int = 200) -> HttpResponse:
    context = {"title": _("PDF for an audit"), "form": form}
    return render(request, "evaluation/history/options.html", context, status=status)


def _download(laboratory: Laboratory, period: Period, *, exact: bool) -> HttpResponse:
    name = f"PT-record_{timezone.localdate().isoformat()}{'_confidential' if exact else ''}.pdf"
    return attachment(render_dossier(laboratory, period, exact=exact), name, "application/pdf")
