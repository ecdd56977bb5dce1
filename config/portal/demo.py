"""The demo's banner."""

from django.conf import settings
from django.http import HttpRequest

from config import datadir


def context(_request: HttpRequest) -> dict[str, object]:
    if not settings.IS_DEMO:
        return {}
    return {"is_demo": True, "demo_progress": datadir.demo_progress(settings.DATA_DIR)}
