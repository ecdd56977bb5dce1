"""The organiser's view across rounds, and the import of past ones."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from accounts.middleware import Request
from core.pages import form_page, paginate
from core.tables.limits import MAX_BYTES
from core.verdicts import require
from evaluation.models.past import PastRound
from evaluation.series import entries, services, trends
from evaluation.series.chart import Point, series_chart
from evaluation.series.forms import BaselineForm, PastRoundForm
from evaluation.series.groups import By
from ptstats import RuleSet
from schemes.models import RULE_SET_NAMES, Parameter, Technique


@require_safe
def index(request: Request) -> HttpResponse:
    require(entries.can_study(request.user))
    counts = entries.rounds_per_parameter(request.user)
    tested = Parameter.objects.filter(pk__in=list(counts)).select_related("material__scheme")
    past = PastRound.objects.visible_to(request.user).select_related("material__scheme")
    context = {
        "parameters": [{"parameter": one, "rounds": counts[one.pk]} for one in tested],
        "page": paginate(request, past),
    }
    return render(request, "evaluation/series/index.html", context)


@require_safe
def parameter(request: Request, pk: int) -> HttpResponse:
    require(entries.can_study(request.user))
    subject = get_object_or_404(
        Parameter.objects.select_related("material__scheme", "reference_method"), pk=pk
    )
    by = By.TECHNIQUE if request.GET.get("by") == By.TECHNIQUE else By.METHOD
    series = entries.series_of(subject, request.user)
    tracks = trends.tracks(series.occasions, by)
    labels = {track.name: track.name for track in tracks} | {"": _("The whole round")}
    if by == By.TECHNIQUE:
        labels |= {technique.name: str(technique) for technique in Technique.objects.all()}
    context: dict[str, object] = {
        "parameter": subject,
        "by": by.value,
        "in_other_units": series.in_other_units,
        "tracks": [
            _reproducibility(track, labels[track.name])
            for track in (*trends.tracks(series.occasions, By.ROUND), *tracks)
        ],
    }
    if len(tracks) > 1:
        named = {track.name: track for track in tracks}
        usual = named.get(subject.reference_method.designation, tracks[0])
        baseline = named.get(request.GET.get("against", ""), usual)
        context |= {
            "baseline": labels[baseline.name],
            "filter_form": BaselineForm(
                [(name, labels[name]) for name in named],
                initial={"against": baseline.name, "by": by.value},
            ),
            "contrasts": [
                _bias(contrast, labels[contrast.name])
                for contrast in trends.contrasts(tracks, baseline)
            ],
        }
    return render(request, "evaluation/series/parameter.html", context)


def _point(occasion: trends.Occasion, value: float, **marks: Any) -> Point:
    return Point(f"{occasion.held_on:%m/%Y}", value, hollow=occasion.is_imported, **marks)


def _reproducibility(track: trends.Track, label: str) -> dict[str, object]:
    points = [_point(when, group.observed, target=group.standard) for when, group in track.points]
    name = _("Reproducibility by round: %(group)s") % {"group": label}
    return {"track": track, "label": label, "name": name, "chart": series_chart(points, name=name)}


def _bias(contrast: trends.Contrast, label: str) -> dict[str, object]:
    points = [
        _point(pair.occasion, pair.bias.value, margin=pair.bias.expanded) for pair in contrast.pairs
    ]
    name = _("Bias by round: %(group)s") % {"group": label}
    chart = series_chart(points, name=name)
    return {"contrast": contrast, "label": label, "name": name, "chart": chart}


def import_past(request: Request) -> HttpResponse:
    require(request.user.is_coordinator)

    def preview(file: UploadedFile, **fields: Any) -> PastRound:
        data = file.read(MAX_BYTES + 1)
        return services.preview_past_round(
            data=data, file=file.name or "", actor=request.user, **fields
        )

    return form_page(
        request,
        form_class=PastRoundForm,
        act=preview,
        back=reverse("evaluation:series"),
        then=lambda past: reverse("evaluation:past_round", args=[past.pk]),
        title=_("Import a past round"),
        intro=_(
            "Import one material at a time. You will see the figures before they join the series. "
            "Only aggregates are kept: not the file, nor any code or single result."
        ),
        button=_("Preview"),
    )


def _past(request: Request, pk: int) -> PastRound:
    return get_object_or_404(PastRound.objects.visible_to(request.user), pk=pk)


@require_safe
def past_round(request: Request, pk: int) -> HttpResponse:
    past = _past(request, pk)
    listed = past.entries.select_related("parameter")
    context = {
        "past": past,
        "rules": RULE_SET_NAMES[RuleSet(past.rule_set)],
        "entries": [(entry, entries.stored_groups(entry)) for entry in listed],
    }
    return render(request, "evaluation/series/past.html", context)


@require_POST
def add_past(request: Request, pk: int) -> HttpResponse:
    services.add_past_round(past=_past(request, pk), actor=request.user)
    messages.success(request, _("The round has joined the series."))
    return redirect("evaluation:past_round", pk)


def remove_past(request: Request, pk: int) -> HttpResponse:
    require(request.user.is_coordinator)
    past = _past(request, pk)
    return form_page(
        request,
        act=partial(services.remove_past_round, past=past, actor=request.user),
        back=reverse("evaluation:past_round", args=[pk]),
        then=lambda _nothing: reverse("evaluation:series"),
        success=_("The import has been removed."),
        title=_("Remove the import of %(round)s") % {"round": past},
        consequences=[_("Its figures leave the series. To have them back, import the file again.")],
        button=_("Remove"),
        danger=True,
    )
