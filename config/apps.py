from importlib import import_module

from django.apps import AppConfig


class PortalConfig(AppConfig):
    name = "config"

    def ready(self) -> None:
        import_module("config.celery")  # tasks are queued through the app that it sets up
