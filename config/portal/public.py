"""The schemes' rules and the health check, which need no sign-in."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from accounts.middleware import Request
from core.models.base import localised
from schemes.models import RulesVersion
from schemes.services.rules_versions import can_issue_rules


@login_not_required
@require_safe
def rules(request: Request, number: int | None = None) -> HttpResponse:
    """The version in force, or the one with that number."""
    versions = list(RulesVersion.objects.all())
    in_force = versions[0] if versions else None
    version = in_force if number is None else get_object_or_404(RulesVersion, number=number)
    context = {
        "version": version,
        "versions": versions,
        "in_force": in_force,
        "text": localised(version, "text") if version else "",
        "can_issue": request.user.is_authenticated and can_issue_rules(request.user),
    }
    return render(request, "pages/rules.html", context)


@login_not_required
@require_safe
def health(_request: HttpRequest) -> HttpResponse:
    return HttpResponse("ok\n", content_type="text/plain")
