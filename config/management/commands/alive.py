from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError

from config.portal.status import pulse


class Command(BaseCommand):
    help = "Fail unless a worker, or beat, has been alive on this host in the last minute."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("process", choices=pulse.PROCESSES)

    def handle(self, *args: object, process: str, **options: Any) -> None:
        if not pulse.is_recent(pulse.last(process, here=True)):
            raise CommandError(f"No {process} has been alive on this host in the last minute.")
