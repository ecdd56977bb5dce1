"""The study file: JSON in which figures keep the digits that were typed."""

import json
import re
from collections import Counter
from decimal import Decimal
from typing import Any

import msgspec
from django.utils.translation import gettext as _

from core.errors import BadInput
from workbench.study.checks import Path, Problem, newer_version, problems
from workbench.study.format import VERSION, Study

__all__ = ["MAX_BYTES", "Problem", "place", "problems", "read_study", "write_study"]

MAX_BYTES = 2_000_000
MAX_REPORTED = 20

_ENCODER = msgspec.json.Encoder(decimal_format="number")


def read_study(content: bytes, *, filename: str) -> Study:
    """A study with no `problems`, or BadInput with a line for each: file, place and cause."""
    document = _document(content, filename)
    version = document.get("version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > VERSION:  # before its new keys are called unknown
        raise _refusal(filename, [newer_version()])
    try:
        study = msgspec.convert(document, Study)
    except msgspec.ValidationError as error:
        raise _refusal(filename, [_misfit(str(error))]) from error
    except UnicodeError as error:
        problem = Problem((), _("The text holds a character that cannot be printed."))
        raise _refusal(filename, [problem]) from error
    if found := problems(study):
        raise _refusal(filename, found)
    return study


def write_study(study: Study) -> bytes:
    fields = msgspec.to_builtins(study, builtin_types=(Decimal,))
    content = _ENCODER.encode({"version": study.version, **fields})
    return msgspec.json.format(content, indent=2) + b"\n"


def place(path: Path) -> str:
    """A path as JSON tools write it, such as `budget.sources[2].tolerance`."""
    return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in path)[1:]


def _refusal(filename: str, found: list[Problem]) -> BadInput:
    lines = [
        f"{filename}{', ' if problem.path else ''}{place(problem.path)}: {problem.message}"
        for problem in found[:MAX_REPORTED]
    ]
    return BadInput("\n".join(lines).encode(errors="replace").decode())


def _document(content: bytes, filename: str) -> Any:
    if len(content) > MAX_BYTES:
        message = _("A study file may have at most %(size)s MB.") % {"size": MAX_BYTES // 10**6}
        raise _refusal(filename, [Problem((), message)])
    try:
        return json.loads(
            content, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_object
        )
    except json.JSONDecodeError as error:
        message = _("The JSON cannot be read at line %(line)s, column %(column)s.")
        message %= {"line": error.lineno, "column": error.colno}
    except BadInput as error:
        message = str(error)
    except (UnicodeError, RecursionError):
        message = _("This is not a study file, which is JSON text in UTF-8.")
    except (ValueError, ArithmeticError):
        message = _("The number is too large, too small or too long.")
    raise _refusal(filename, [Problem((), message)])


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON lets a repeated key replace the first, which would drop data unseen."""
    for key, count in Counter(key for key, _value in pairs).items():
        if count > 1:
            raise BadInput(_("The key “%(key)s” is given twice.") % {"key": key[:40]})
    return dict(pairs)


def _misfit(error: str) -> Problem:
    """msgspec's complaint, in the user's language."""
    cause, _at, where = error.rpartition(" - at `$") if " - at `$" in error else (error, "", "")
    steps = re.findall(r"\w+", where)
    path: Path = tuple(int(step) if step.isdecimal() else step for step in steps)
    key = {"key": cause.partition("`")[2].removesuffix("`")[:40]}
    if cause.startswith("Object contains unknown"):
        return Problem(path, _("The key “%(key)s” is unknown.") % key)
    if cause.startswith("Object missing"):
        return Problem(path, _("The key “%(key)s” is missing.") % key)
    expected = {
        "enum": _("Write rectangular or triangular."),
        "decimal": _("Enter a number."),
        "date": _("Write a date such as 2030-12-31."),
        "int": _("Enter a whole number."),
        "str": _("A text in quotes is expected."),
        "bool": _("Write true or false."),
        "array": _("A list in square brackets is expected."),
        "object": _("Keys and values in curly brackets are expected."),
    }
    kind = re.search("|".join(expected), cause)
    return Problem(path, expected[kind[0]] if kind else cause)
