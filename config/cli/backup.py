import sys
from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import Path

import django
from django.db import DatabaseError

from core.errors import Refused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the backup to write")


def run(args: Namespace) -> int:
    django.setup()
    try:
        manifest = import_module("config.backups.saving").save(args.file)
    except (OSError, DatabaseError) as error:
        raise Refused(f"{args.file} was not written: {error}") from error
    print(f"Saved the database and {len(manifest.documents)} documents in {args.file}")
    return report_lost(manifest.lost)


def report_lost(paths: list[str]) -> int:
    for path in paths:
        print(f"Not in the backup, as it was missing or damaged: document {path}", file=sys.stderr)
    return 1 if paths else 0
