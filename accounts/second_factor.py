"""In production, staff reach nothing until they have set up two-factor sign-in."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from accounts.services.second_factor import is_owed

SET_UP = "accounts:second_factor_on"
STILL_OPEN = {SET_UP, "account_logout", "accounts:language", "accounts:logo"}


class SecondFactorMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *_view: Any) -> HttpResponse | None:
        route = request.resolver_match
        # The API ignores sessions, and `BearerToken` applies the same rule to tokens.
        if route and (route.view_name in STILL_OPEN or route.namespace == "api"):
            return None
        if request.user.is_authenticated and is_owed(request.user):
            return redirect(SET_UP)
        return None
