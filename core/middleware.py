from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from core.errors import BadInput, Refused


class RefusalMiddleware(MiddlewareMixin):
    """Show a refusal that no form caught as a page that gives the reason."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused | BadInput):
            return None
        status = 409 if isinstance(error, Refused) else 400
        return render(request, "refused.html", {"reason": str(error)}, status=status)
