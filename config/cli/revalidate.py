from argparse import ArgumentParser, Namespace
from importlib import import_module

import django
from django.db import DatabaseError

from core.errors import Refused


def add_arguments(parser: ArgumentParser) -> None:
    """It takes none."""


def run(args: Namespace) -> int:
    django.setup()
    checks = import_module("config.operations.revalidation")  # after Django has started
    checked = {"Evaluations": 0, "Documents": 0, "Differences": 0}
    try:
        for kind, rows, differences in (
            ("Evaluations", checks.published(), checks.evaluation_differences),
            ("Documents", checks.stored_documents(), checks.document_differences),
        ):
            for row in rows:
                checked[kind] += 1
                for difference in differences(row):
                    checked["Differences"] += 1
                    print(difference)
    except DatabaseError as error:
        raise Refused(f"The database cannot be read. Is it migrated? ({error})") from error
    print(" ".join(f"{kind}: {count}." for kind, count in checked.items()))
    return 1 if checked["Differences"] else 0
