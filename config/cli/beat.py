from argparse import ArgumentParser, Namespace

import django

from config import datadir
from config.celery import app
from config.portal.status import pulse
from config.production import refuse_if_unsafe


def add_arguments(parser: ArgumentParser) -> None:
    """Beat takes none."""


def run(args: Namespace) -> int:
    datadir.prepare(datadir.location())
    django.setup()
    refuse_if_unsafe()
    pulse.start("beat")
    # What is owed is in the database, so the schedule needs no memory of its own.
    app.start(["--quiet", "beat", "--scheduler=celery.beat.Scheduler"])
    return 0
