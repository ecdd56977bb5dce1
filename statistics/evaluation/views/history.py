"""The pages on which a laboratory follows its own scores over time."""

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
from evaluation.corrective import cases_of
from evaluation.dossier import chart_of, participation, render_dossier
from evaluation.history import ALWAYS, Period, by_parameter, scores_of, tally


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
    laboratory, form = acting_laboratory(request), PeriodForm(request.GET)
    scores = list(scores_of(laboratory, form.period))
    every_series = list(by_parameter(scores).values())
    context = {
        "title": _("Scores over time"),
        "filter_form": form,
        "total": tally(scores),
        "history": every_series,
        "trending": [series for series in every_series if series.current_findings],
        "rounds": participation(laboratory, form.period, scores)[::-1],
        "open_cases": [case for case in cases_of(laboratory) if case.is_open],
    }
    return render(request, "evaluation/history/overview.html", context)


@require_safe
def parameter(request: Request, pk: int) -> HttpResponse:
    laboratory = acting_laboratory(request)
    series = by_parameter(scores_of(laboratory).filter(parameter__origin=pk)).get(pk)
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
