from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import Path

import django
from django.db import DatabaseError

from config import datadir
from config.cli.backup import report_lost
from core.errors import Refused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="made by `prova backup`")


def run(args: Namespace) -> int:
    django.setup()
    try:
        datadir.prepare(datadir.location())
        manifest = import_module("config.backups.restoring").restore(args.file)
    except (OSError, DatabaseError) as error:
        raise Refused(f"Nothing was restored: {error}") from error
    made_at = f"{manifest.made_at:%Y-%m-%d %H:%M} UTC"
    print(f"Restored the database and {len(manifest.documents)} documents as of {made_at}")
    return report_lost(manifest.lost)
