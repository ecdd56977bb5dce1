from argparse import ArgumentParser, Namespace

import django
from celery.signals import worker_ready

from config import datadir
from config.celery import app
from config.portal.status import pulse
from config.production import refuse_if_unsafe


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--concurrency", type=int, default=2, metavar="N", help="jobs at once (default: 2)"
    )


def run(args: Namespace) -> int:
    datadir.prepare(datadir.location())
    django.setup()
    refuse_if_unsafe()
    worker_ready.connect(lambda **_: pulse.start("worker"), weak=False)
    # Not `worker_main`, which drops the exit status that tells a service manager of a crash.
    worker = app.Worker(
        concurrency=args.concurrency,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return worker.exitcode or 0
