"""An issued report as pages, under the permission of the RdP itself."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from accounts.middleware import Request
from core.models.base import localised
from evaluation.runs.frozen import entries
from evaluation.scorecard.levels import studies
from reports.models import Report
from reports.web.figures import Figures
from reports.web.forms import TrialForm


@require_safe
def summary(request: Request, pk: int) -> HttpResponse:
    report, context = _open(request, pk)
    inputs, outcomes = report.evaluation.frozen_inputs, report.evaluation.frozen_outcomes
    context["title"] = report.identifier
    context["comments"] = localised(report, "comments") or report.comments_it
    if inputs.collaborative:
        context["studies"] = studies(inputs, outcomes)
        return render(request, "reports/web/precision.html", context)
    lines = _figures(report, context["own_codes"])
    context |= {
        "lines": lines,
        "took_part": any(line.own for line in lines),
        "laboratories": len({result.lab for one in inputs.parameters for result in one.results}),
        "parameters": len(inputs.parameters),
        "totals": {
            name: sum(getattr(line, name) for line in lines)
            for name in ("scored", "warnings", "actions")
        },
    }
    return render(request, "reports/web/summary.html", context)


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def parameter(request: Request, pk: int, key: str) -> HttpResponse:
    """`?method=` shows one method alone. A value to try is posted, to stay out of any log."""
    report, context = _open(request, pk)
    inputs = report.evaluation.frozen_inputs
    if inputs.collaborative:
        return _study(request, report, key, context)
    groups = [one for one in _figures(report, context["own_codes"]) if one.parameter.key == key]
    if not groups:
        raise Http404
    own_method = next((one.own.found.method for one in groups if one.own), None)
    methods = sorted(
        {row.found.method for one in groups for row in one.rows},
        key=lambda method: (method != own_method, not method, method),
    )
    figures = _chosen(groups, methods, request.GET.get("method"))
    form = None
    if figures.outcome.evaluated:
        form = TrialForm(figures, request.POST if request.method == "POST" else None)
    trial = form.scored if form and form.is_valid() else None
    pages = [(one.key, localised(one, "name")) for one in inputs.parameters]
    place = inputs.parameters.index(figures.parameter)
    context |= {
        "title": figures.title,
        "figures": figures,
        "methods": methods,
        "own_method": own_method,
        "distribution": figures.distribution_chart(trial),
        "form": form,
        "trial": trial,
        "previous": pages[place - 1] if place else None,
        "next": next(iter(pages[place + 1 :]), None),
    }
    return render(request, "reports/web/parameter.html", context)


def _open(request: Request, pk: int) -> tuple[Report, dict[str, Any]]:
    """The report, and what each of its pages says about it."""
    readable = Report.objects.visible_to(request.user)
    report = get_object_or_404(readable.select_related("evaluation", "round__scheme"), pk=pk)
    own = report.round.enrolments.filter(laboratory=request.laboratory)
    settings = report.evaluation.frozen_inputs.settings
    is_certified = settings.traits.is_certified
    later = readable.filter(round=report.round, number__gt=report.number)
    return report, {
        "report": report,
        "in_force": later.order_by("-number").first(),
        "own_codes": set(own.values_list("code", flat=True)) if request.laboratory else set(),
        "is_certified": is_certified,
        "gives_en": is_certified and settings.en,
        "spread": settings.traits.spread,
    }


def _figures(report: Report, own_codes: set[str]) -> list[Figures]:
    inputs, outcomes = report.evaluation.frozen_inputs, report.evaluation.frozen_outcomes
    return [Figures(*entry, inputs.settings, own_codes) for entry in entries(inputs, outcomes)]


def _chosen(groups: list[Figures], methods: list[str], method: str | None) -> Figures:
    """Methods that were evaluated apart are never shown together: the first one stands in."""
    if method is not None and method not in methods:
        raise Http404
    if groups[0].outcome.group is None:
        return replace(groups[0], method=method)
    method = methods[0] if method is None else method
    return next(replace(one, method=method) for one in groups if one.outcome.group == method)


def _study(request: Request, report: Report, key: str, context: dict[str, Any]) -> HttpResponse:
    found = studies(report.evaluation.frozen_inputs, report.evaluation.frozen_outcomes)
    study = next((one for one in found if one.key == key), None)
    if study is None:
        raise Http404
    if request.method == "POST":
        return HttpResponseNotAllowed(["GET", "HEAD"])
    context |= {"title": study.name, "study": study, "studies": [study]}
    return render(request, "reports/web/study.html", context)
