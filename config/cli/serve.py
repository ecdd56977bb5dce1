import os
import sys
from argparse import ArgumentParser, Namespace

import django
from django.conf import settings
from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.db import OperationalError, connection, connections

from config import datadir
from config.cli import processes
from config.production import refuse_if_unsafe
from core.errors import Refused


def add_arguments(parser: ArgumentParser) -> None:
    host, port = os.environ.get("PROVA_HOST") or "127.0.0.1", os.environ.get("PROVA_PORT") or 8000
    parser.add_argument("--host", default=host, metavar="H", help="default: %(default)s")
    parser.add_argument("--port", type=int, default=port, metavar="N", help="default: %(default)s")
    parser.add_argument(
        "--web-only", action="store_true", help="start no worker or beat: they run elsewhere"
    )


def run(args: Namespace) -> int:
    folder = datadir.location()
    if datadir.is_demo(folder):
        raise Refused(f"{folder} holds the demo. Set PROVA_DATA_DIR to another folder.")
    processes.check_port(args.host, args.port)
    is_one_address = args.host != "0.0.0.0" and ":" not in args.host
    host = args.host if is_one_address else "127.0.0.1"
    os.environ.setdefault("PROVA_BASE_URL", f"http://{host}:{args.port}")
    datadir.prepare(folder)
    django.setup()
    _reach_database()
    call_command("install")
    refuse_if_unsafe()
    if settings.PRODUCTION:
        call_command("check", "--deploy", "--tag=security")
    _see_to_administrator()
    connections.close_all()
    return processes.supervise(
        host=args.host,
        port=args.port,
        jobs=not args.web_only,
        on_ready=lambda: print(f"Prova is at {settings.BASE_URL}/ (data: {folder})", flush=True),
    )


def _reach_database() -> None:
    try:
        connection.ensure_connection()
    except OperationalError as error:
        raise Refused(f"The database is unreachable. Check DATABASE_URL.\n{error}") from error


def _see_to_administrator() -> None:
    if get_user_model().objects.filter(is_administrator=True).exists():
        return
    if sys.stdin.isatty():
        call_command("create_administrator")
    else:
        print("There is no administrator yet. Run: prova manage create_administrator", flush=True)
