from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from config.portal.status.parts import survey
from core.verdicts import require


@never_cache
@require_safe
def status(request: Request) -> HttpResponse:
    require(request.user.works_for_organiser)
    parts = survey()
    is_well = not any(part.problem for part in parts.values())
    return render(request, "status/status.html", {"parts": parts, "is_well": is_well})
