"""Ways to typeset the parts of a document. `workers.Workers` is the portal's."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor

import django

from core.pdf import typeset

MOST_PROCESSES = 8

OnReady = Callable[[int], object]
"""Called with the number of parts that are ready."""
Renderer = Callable[[Iterable[str], OnReady], list[bytes]]
"""Turns each part's HTML into a PDF, and keeps their order."""


def in_turn(parts: Iterable[str], on_ready: OnReady) -> list[bytes]:
    return _collect(map(typeset, parts), on_ready)


def in_processes(parts: Iterable[str], on_ready: OnReady) -> list[bytes]:
    """One process for each core. A Celery worker, which may have no children, cannot use it."""
    is_linux = sys.platform == "linux"
    cores = len(os.sched_getaffinity(0)) if is_linux else os.cpu_count() or 1
    if cores == 1:
        return in_turn(parts, on_ready)
    # Forking saves starting Django again, but is unsafe once Pango has started its threads.
    can_fork = is_linux and "weasyprint" not in sys.modules
    with ProcessPoolExecutor(
        min(cores, MOST_PROCESSES),
        multiprocessing.get_context("fork" if can_fork else "spawn"),
        initializer=None if can_fork else django.setup,
    ) as pool:
        return _collect(pool.map(typeset, parts), on_ready)


def _collect(pdfs: Iterable[bytes], on_ready: OnReady) -> list[bytes]:
    ready = []
    for pdf in pdfs:
        ready.append(pdf)
        on_ready(len(ready))
    return ready
