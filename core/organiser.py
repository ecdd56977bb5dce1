"""The organiser's details, for pages, mail and documents."""

from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from core.models import Organiser


def from_settings() -> Organiser:
    return Organiser(id=1, **settings.ORGANISER)


def current() -> Organiser:
    """What the administrator saved, or else what the environment gives."""
    return Organiser.objects.first() or from_settings()


def context(_request: HttpRequest) -> dict[str, object]:
    return {"organiser": SimpleLazyObject(current)}
