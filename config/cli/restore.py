from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import Path

import django
from django.db import Error

from config import datadir
from config.cli.backup import report_lost, tidy_when_stopped
from core.errors import Refused


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="made by `prova backup`")
    parser.add_argument(
        "--skip-damaged-documents",
        action="store_true",
        help="restore the rest of a backup whose tables are whole",
    )


def run(args: Namespace) -> int:
    django.setup()
    try:
        datadir.prepare(datadir.location())
        with tidy_when_stopped():
            manifest = import_module("config.operations.backups.restoring").restore(
                args.file, skip_damaged_documents=args.skip_damaged_documents
            )
    except (OSError, Error) as error:
        raise Refused(f"Nothing was restored: {error}") from error
    made_at = f"{manifest.made_at:%Y-%m-%d %H:%M} UTC"
    print(f"Restored the database and {len(manifest.documents)} documents as of {made_at}")
    return report_lost(manifest.lost)
