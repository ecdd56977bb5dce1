"""An issued report as pages, under the permission of the RdP itself."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import get_object_or_404, render
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_safe

from accounts.middleware import Request
from core.models.base import localised
from evaluation.runs import parts
from evaluation.scorecard import ParameterCard, Scorecard
from evaluation.scorecard.stored import scorecard_of
from reports.models import Report
from reports.web.figures import Figures
from reports.web.forms import TrialForm
from schemes.models import RoundKind


@require_safe
def summary(request: Request, pk: int) -> HttpResponse:
    report, context = _open(request, pk)
    scorecard = scorecard_of(report.evaluation)
    figures = [Figures(card, context["own_codes"]) for card in scorecard.parameters]
    context |= {
        **_columns(scorecard),
        "title": report.identifier,
        "comments": localised(report, "comments") or report.comments_it,
        "studies": scorecard.studies,
        "listed": figures,
        "took_part": any(one.own for one in figures),
        "totals": scorecard.totals,
    }
    page = "precision" if scorecard.inputs.collaborative else "summary"
    return render(request, f"reports/web/{page}.html", context)


@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def parameter(request: Request, pk: int, key: str) -> HttpResponse:
    """`?method=` shows one method alone. A value to try is posted, to stay out of any log."""
    report, context = _open(request, pk)
    if report.round.kind == RoundKind.COLLABORATIVE:
        return _study(request, report, key, context)
    headings = parts.headings(report.evaluation)
    if key not in dict(headings):
        raise Http404
    scorecard = scorecard_of(report.evaluation, only=[key])
    cards, codes = scorecard.parameters, context["own_codes"]
    own = next(filter(None, (card.result_of(codes) for card in cards)), None)
    own_method = own and own.outcome.method
    methods = sorted(
        {row.method for card in cards for row in card.outcome.results},
        key=lambda method: (method != own_method, not method, method),
    )
    card = _chosen(cards, methods, request.GET.get("method"))
    form = None
    if card.is_evaluated:
        form = TrialForm(card, request.POST if request.method == "POST" else None)
    trial = form.scored if form and form.is_valid() else None
    figures = Figures(card, codes)
    context |= {
        **_columns(scorecard),
        **parts.neighbours(headings, key),
        "title": card.title,
        "card": card,
        "figures": figures,
        "methods": methods,
        "own_method": own_method,
        "distribution": figures.distribution_chart(trial),
        "form": form,
        "trial": trial,
    }
    return render(request, "reports/web/parameter.html", context)


def _open(request: Request, pk: int) -> tuple[Report, dict[str, Any]]:
    """The report, and what each of its pages says about it."""
    readable = Report.objects.visible_to(request.user)
    light = readable.select_related("evaluation", "round__scheme")
    report = get_object_or_404(light.defer("evaluation__inputs", "evaluation__outcomes"), pk=pk)
    own = report.round.enrolments.filter(laboratory=request.laboratory)
    later = readable.filter(round=report.round, number__gt=report.number)
    return report, {
        "report": report,
        "in_force": later.order_by("-number").first(),
        "own_codes": set(own.values_list("code", flat=True)) if request.laboratory else set(),
    }


def _columns(scorecard: Scorecard) -> dict[str, Any]:
    traits, gives_en = scorecard.settings.traits, scorecard.gives_en
    return {"is_certified": traits.is_certified, "gives_en": gives_en, "spread": traits.spread}


def _chosen(cards: list[ParameterCard], methods: list[str], method: str | None) -> ParameterCard:
    """Methods that were evaluated apart are never shown together: the first one stands in."""
    if method is not None and method not in methods:
        raise Http404
    if cards[0].outcome.group is None:
        return replace(cards[0], only_method=method)
    method = methods[0] if method is None else method
    return next(replace(card, only_method=method) for card in cards if card.outcome.group == method)


def _study(request: Request, report: Report, key: str, context: dict[str, Any]) -> HttpResponse:
    study = next((one for one in scorecard_of(report.evaluation).studies if one.key == key), None)
    if study is None:
        raise Http404
    if request.method == "POST":
        return HttpResponseNotAllowed(["GET", "HEAD"])
    context |= {"title": study.name, "study": study, "studies": [study]}
    return render(request, "reports/web/study.html", context)
