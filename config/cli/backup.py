import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import django
from django.db import Error

from core.errors import Refused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the backup to write")


def run(args: Namespace) -> int:
    django.setup()
    try:
        with tidy_when_stopped():
            manifest, earlier = import_module("config.operations.backups.saving").save(args.file)
    except (OSError, Error) as error:
        raise Refused(f"{args.file} was not written: {error}") from error
    print(f"Saved the database and {len(manifest.documents)} documents in {args.file}")
    if earlier:
        print(f"Kept the previous backup, which has more documents: {earlier}", file=sys.stderr)
    return report_lost(manifest.lost)


def report_lost(paths: list[str]) -> int:
    for path in paths:
        print(f"Not in the backup, as it was missing or damaged: document {path}", file=sys.stderr)
    return 1 if paths else 0


@contextmanager
def tidy_when_stopped() -> Iterator[None]:
    """Let SIGTERM unwind the block as Ctrl-C does, so that it removes what is half written."""
    before = signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
