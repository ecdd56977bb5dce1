"""Log lines that say what went wrong and where, and never with which data.

A path may hold a laboratory's code or a link that opens an account, an exception's text a result,
and a task's arguments either. No pattern could find them all, so only what is known to be
harmless is written.
"""

import logging
import re
import traceback
from collections.abc import Iterator, Mapping
from http import HTTPMethod
from typing import Any

WITHHELD = "[withheld]"
PLACEHOLDER = re.compile(r"%(?:\((\w+)\))?[-#+ 0-9.]*[a-zA-Z]")
# Prova's own lines are written to name only jobs, tasks and row ids.
OWN = {
    *("config", "core", "accounts", "schemes", "enrolment", "results", "reports"),
    *("evaluation", "workbench"),
}
# Their numbers are process ids, signals and delays.
SUPERVISORS = {"gunicorn", "celery", "multiprocessing"}
TASK_FIELDS = {"name", "id", "description"}


class DiscreetFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {_message(record)}"
        error = record.exc_info[1] if record.exc_info else None
        return "\n".join([line, *_trace(error)])


def _message(record: logging.LogRecord) -> str:
    if hasattr(record, "request") and hasattr(record, "status_code"):
        return f"{record.status_code} {_route(record.request)}"
    is_own = record.name.partition(".")[0] in OWN
    # With no arguments, a library's text may have been put together before it was logged.
    if not isinstance(record.msg, str) or not (record.args or is_own):
        return f"{WITHHELD} at {record.pathname}:{record.lineno}"
    named = record.args if isinstance(record.args, Mapping) else {}
    positional = iter(record.args if isinstance(record.args, tuple) else ())

    def fill(placeholder: re.Match[str]) -> str:
        name = placeholder[1]
        return _argument(record.name, name, named.get(name) if name else next(positional, None))

    return PLACEHOLDER.sub(fill, record.msg)


def _argument(logger: str, name: str | None, value: object) -> str:
    package = logger.partition(".")[0]
    if isinstance(value, BaseException):
        return type(value).__name__
    is_harmless = (
        (package in OWN and isinstance(value, str | int))
        or (package in SUPERVISORS and isinstance(value, int))
        or (logger == "celery.app.trace" and name in TASK_FIELDS)
    )
    return str(value) if is_harmless else WITHHELD


def _route(request: Any) -> str:
    """The pattern that the path matched, such as `/join/<slug:token>/`."""
    method = getattr(request, "method", "")
    match = getattr(request, "resolver_match", None)
    route = f"/{match.route}" if match else "(no route)"
    return f"{method} {route}" if method in HTTPMethod.__members__ else route


def _trace(error: BaseException | None) -> Iterator[str]:
    """Each exception's class and frames, the first cause first."""
    chain: list[BaseException] = []
    while error is not None and error not in chain:
        chain.append(error)
        error = error.__cause__ or error.__context__
    for link in reversed(chain):
        yield "Traceback (most recent call last):"
        for frame, number in traceback.walk_tb(link.__traceback__):
            yield f'  File "{frame.f_code.co_filename}", line {number}, in {frame.f_code.co_name}'
        name = f"{type(link).__module__}.{type(link).__qualname__}".removeprefix("builtins.")
        code = getattr(link, "sqlstate", None) or getattr(link, "errno", None)
        yield f"{name} ({code})" if code else name
