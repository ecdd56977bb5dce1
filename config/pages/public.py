"""What a visitor sees."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from core.models.base import localised
from schemes.models import Round, RulesVersion
from schemes.stages import UNDER_WAY


@login_not_required
@require_safe
def calendar(request: HttpRequest) -> HttpResponse:
    rounds = Round.objects.public().filter(stage__in=UNDER_WAY).order_by("dispatch_on")
    context = {"rounds": rounds.select_related("scheme").prefetch_related("items")}
    return render(request, "pages/calendar.html", context)


@login_not_required
@require_safe
def rules(request: HttpRequest) -> HttpResponse:
    version = RulesVersion.objects.first()
    context = {"version": version, "text": localised(version, "text") if version else ""}
    return render(request, "pages/rules.html", context)


@login_not_required
@require_safe
def health(_request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok\n", content_type="text/plain")
