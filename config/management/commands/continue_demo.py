import os
from contextlib import suppress

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from config import datadir
from config.operations import demo


class Command(BaseCommand):
    help = "Add the demo's remaining rounds. `prova demo` runs this by itself."

    def handle(self, *args: object, **options: object) -> None:
        if not settings.IS_DEMO:
            raise CommandError(f"{settings.DATA_DIR} does not hold the demo.")
        if progress := datadir.demo_progress(settings.DATA_DIR):
            os.nice(10)  # the visitor's pages come first
            total = len(demo.plans.LATER)
            with suppress(KeyboardInterrupt):  # the next start carries on
                for done in demo.carry_on(progress[0]):
                    datadir.note_demo_progress(settings.DATA_DIR, done, total)
                    self.stdout.write(f"Rounds added to the demo: {done} of {total}")
                    self.stdout.flush()
