from django.http import HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from config.portal.public import health


class HealthMiddleware(MiddlewareMixin):
    """Answer a probe before anything asks for the database, or for a known host name."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        return health(request) if request.path_info == "/healthz" else None
