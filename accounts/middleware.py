from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from django.utils import translation

from accounts.models import Laboratory, User

LABORATORY_KEY = "laboratory"


class Request(HttpRequest):
    """What a view behind the sign-in receives."""

    user: User
    laboratories: list[Laboratory]
    laboratory: Laboratory | None  # the one that the user is acting for now


class ActorMiddleware:
    """Say which laboratory the user acts for, and speak the user's language."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: Request) -> HttpResponse:
        request.laboratories = []
        if request.user.is_authenticated:
            request.laboratories = list(Laboratory.objects.of(request.user))
            if request.user.language:
                translation.activate(request.user.language)
                request.LANGUAGE_CODE = request.user.language
        by_id = {laboratory.pk: laboratory for laboratory in request.laboratories}
        chosen = request.session.get(LABORATORY_KEY, 0) if by_id else 0
        request.laboratory = by_id.get(chosen) or next(iter(request.laboratories), None)
        return self.get_response(request)
