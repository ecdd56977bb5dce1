from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from core.errors import BadInput, Damaged, Refused, Unavailable


class RefusalMiddleware(MiddlewareMixin):
    """Show a refusal that no form caught as a page that gives the reason."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        match error:
            case Unavailable():
                template, status = "503.html", 503
            case Damaged():
                template, status = "refused.html", 500
            case Refused():
                template, status = "refused.html", 409
            case BadInput():
                template, status = "refused.html", 400
            case _:
                return None
        return render(request, template, {"reason": str(error)}, status=status)
