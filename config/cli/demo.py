import os
import shutil
from argparse import ArgumentParser, Namespace
from importlib import import_module
from pathlib import Path

import django
import environ
from django.core.management import call_command
from django.db import connections

from config import datadir
from config.cli import processes
from config.operations.schema import create_tables
from core.errors import Refused

HOST = "127.0.0.1"
# The demo's accounts have a printed password, so it keeps to its own folder.
IGNORED_SETTINGS = (
    "DATABASE_URL",
    "REDIS_URL",
    "EMAIL_URL",
    "PROVA_SECRET_KEY",
    "PROVA_STORAGE_BACKEND",
    "PROVA_STORAGE_OPTIONS",
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=8000, metavar="N", help="default: %(default)s")
    parser.add_argument(
        "--reset", action="store_true", help="discard the demo's data and start again from today"
    )


def run(args: Namespace) -> int:
    if environ.Env().bool("PROVA_PRODUCTION", False):
        raise Refused("PROVA_PRODUCTION is set, and the demo's accounts have a known password.")
    processes.check_port(HOST, args.port)
    for name in IGNORED_SETTINGS:
        os.environ.pop(name, None)
    os.environ["PROVA_BASE_URL"] = f"http://{HOST}:{args.port}"
    os.environ["PROVA_DATA_DIR"] = os.environ.get("PROVA_DATA_DIR") or str(
        datadir.default("prova-demo")
    )
    folder = datadir.location()
    marker = _claim(folder, reset=args.reset)
    django.setup()
    demo = import_module("config.operations.demo")  # its models need Django to have started
    if marker.read_text():
        call_command("install")
    else:
        print("Inventing laboratories and rounds…", flush=True)
        create_tables()
        demo.begin()
        datadir.note_demo_progress(folder, 0, len(demo.plans.LATER))
    connections.close_all()
    return processes.supervise(
        host=HOST,
        port=args.port,
        jobs=True,
        on_ready=lambda: print(demo.welcome(), flush=True),
        # Beat would take the jobs of rounds that are being played in the past for abandoned ones.
        before_beat=["manage", "continue_demo"] if datadir.demo_progress(folder) else [],
    )


def _claim(folder: Path, *, reset: bool) -> Path:
    """Mark the folder as the demo's, and clear what an interrupted start left in it."""
    marker = folder / datadir.DEMO_MARKER
    if not marker.is_file() and any((folder / name).exists() for name in datadir.CONTENTS):
        raise Refused(f"{folder} holds real data. Set PROVA_DATA_DIR to another folder.")
    datadir.prepare(folder)
    if reset or not marker.exists() or not marker.read_text():
        marker.write_text("")
        for name in datadir.CONTENTS:
            if (folder / name).is_dir():
                shutil.rmtree(folder / name)
            else:
                for suffix in ("", "-wal", "-shm"):
                    (folder / f"{name}{suffix}").unlink(missing_ok=True)
    return marker
