"""The `prova` command.

Each subcommand is a module here with `add_arguments(parser)` and `run(args)`. Only the one that
is asked for gets imported, because a portal command shapes the environment before Django starts.
"""

import os
import secrets
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module, metadata

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line

from config.cli import streams
from core.errors import BadInput, Refused

PORTAL = {
    "demo": "serve the portal with invented data",
    "serve": "serve the portal, with a worker",
    "worker": "run a Celery worker",
    "backup": "save the database and the documents in one file",
    "restore": "fill an empty installation from a backup",
    "revalidate": "recompute published evaluations and verify issued documents",
    "beat": "run the Celery scheduler",
}
CALCULATIONS = {
    "evaluate": "score a round from files",
    "homogeneity": "judge a material's homogeneity and stability",
    "precision": "estimate a method's precision from a collaborative round",
    "conform": "judge a product against a specification",
    "validate": "assess a method validation study",
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    wanted = arguments[0] if arguments else ""
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    streams.spell_out_text()
    try:
        if wanted == "manage":
            execute_from_command_line(["prova manage", *arguments[1:]])
            return 0
        if wanted in CALCULATIONS:
            # With a key of its own, a calculation has no need of a data folder.
            os.environ.setdefault("PROVA_SECRET_KEY", secrets.token_urlsafe(50))
            django.setup()
        args = _parser(wanted).parse_args(arguments)
        if getattr(args, "json", False):
            streams.escape_json()
        return args.run(args)
    except (BadInput, Refused, ImproperlyConfigured) as error:
        print(error, file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _parser(wanted: str) -> ArgumentParser:
    parser = ArgumentParser(prog="prova", description="Run proficiency-testing schemes.")
    parser.add_argument("--version", action="version", version=metadata.version("prova-portal"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in {**PORTAL, **CALCULATIONS}.items():
        command = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
        if name == wanted:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    commands.add_parser("manage", help="run a Django management command")
    return parser
