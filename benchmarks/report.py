"""How long the RdP takes against an untuned WeasyPrint report, and how much memory it needs.

Times are wall seconds, so the machine should be doing nothing else. Linux only.
"""

import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from benchmarks.common import invented_value, scratch_installation, synthetic_round
from config.celery import app

PROVA = Path(sys.executable).with_name("prova")
PATIENCE = 900
"""Seconds after which a job counts as lost."""


@dataclass
class Usage:
    seconds: float = 0
    cpu_seconds: float = 0
    megabytes: float = 0
    """The peak of the largest process, be it the command's own or a child."""


@contextmanager
def running(*command: object, stop: bool = False) -> Iterator[Usage]:
    """Start the command. On leaving, wait for it to end, or `stop` it, and fill in its usage."""
    usage, start = Usage(), time.perf_counter()
    env = {**os.environ, "DJANGO_SETTINGS_MODULE": "config.settings"}
    process = subprocess.Popen(list(map(str, command)), env=env, stdout=subprocess.DEVNULL)
    try:
        yield usage
    finally:
        if stop:
            process.terminate()
        _pid, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode and not stop:
        raise SystemExit(f"{command[1]} failed.")
    usage.seconds, usage.cpu_seconds = time.perf_counter() - start, used.ru_utime + used.ru_stime
    usage.megabytes = used.ru_maxrss * 1024 / 1e6


def from_files(labs: int, parameters: int) -> Usage:
    """`prova evaluate --pdf`, as a whole process."""
    draw, names = random.Random(1), [f"Parameter {n}" for n in range(1, parameters + 1)]
    tables = {
        "parameters.csv": [("parameter", "reproducibility"), *((name, "2.8") for name in names)],
        "results.csv": [
            ("lab", "parameter", "method", "value"),
            *(
                (1000 + lab, name, "Invented method", invented_value(draw))
                for name in names
                for lab in range(labs)
            ),
        ],
    }
    with tempfile.TemporaryDirectory(prefix="prova-benchmark-") as name:
        folder = Path(name)
        for filename, rows in tables.items():
            with (folder / filename).open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        options = ("--parameters", folder / "parameters.csv", "--pdf", folder / "rdp.pdf")
        with running(PROVA, "evaluate", folder / "results.csv", *options) as usage:
            return usage


def in_portal(labs: int, parameters: int) -> tuple[float, float]:
    """Seconds from closing to the draft, and from marking one blunder to the next draft."""
    # These need Django to have started.
    runs = import_module("evaluation.runs.services")
    decisions = import_module("evaluation.review.decisions")
    reports = import_module("reports.services.reports")
    round_ = synthetic_round(labs, parameters, stage="open")
    actor = round_.coordinators.get()
    results = import_module("results.models").Result.objects.filter(parameter__round=round_)

    def draft(evaluation: Any) -> None:
        wait_for(evaluation.job)
        wait_for(reports.request_draft(round_=round_, actor=actor).job)

    start = time.perf_counter()
    draft(runs.close_round(round_=round_, actor=actor))
    drafted = time.perf_counter()
    decisions.decide(result=results.first(), kind="blunder", reason="Invented", actor=actor)
    draft(runs.request_evaluation(round_=round_, actor=actor))
    return drafted - start, time.perf_counter() - drafted


def wait_for(job: Any) -> None:
    limit = time.monotonic() + PATIENCE
    while job.is_pending and time.monotonic() < limit:
        time.sleep(0.05)
        job.refresh_from_db()
    if job.state != "done":
        raise SystemExit(f"The job {job.kind} is {job.state}. {job.error}")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "--yardstick",
        default=Path(__file__).with_name("yardstick.py"),
        metavar="PATH",
        help="another baseline: a script that takes LABS PARAMETERS and prints its seconds",
    )
    add("--skip-large", action="store_true", help="leave out ten times the laboratories")
    add("--labs", type=int, default=100, help="default: %(default)s")
    add("--parameters", type=int, default=40, help="default: %(default)s")
    add("--workers", type=int, default=2, help="the worker's processes (default: %(default)s)")
    args = parser.parse_args()
    sizes = [args.labs] if args.skip_large else [args.labs, 10 * args.labs]

    baseline = [sys.executable, args.yardstick, str(args.labs), str(args.parameters)]
    yardstick = float(subprocess.check_output(baseline))
    print(f"Yardstick, {args.labs} × {args.parameters}: {yardstick:.1f} s", flush=True)
    commands = [from_files(labs, args.parameters) for labs in sizes]
    with scratch_installation():
        app.conf.CELERY_TASK_ALWAYS_EAGER = False
        with running(PROVA, "worker", "--concurrency", args.workers, stop=True) as worker:
            in_portal(10, 1)  # so that the worker's start is not timed
            drafts = [in_portal(labs, args.parameters) for labs in sizes]
    for labs, command, (first, second) in zip(sizes, commands, drafts, strict=True):
        print(
            f"{labs} × {args.parameters}: command {command.seconds:.1f} s "
            f"({command.cpu_seconds:.1f} s of CPU, {command.megabytes:.0f} MB), "
            f"closing to draft {first:.1f} s, new draft {second:.1f} s"
        )

    figures = [
        ("prova evaluate --pdf / yardstick", commands[0].seconds / yardstick, 0.5),
        ("Closing to draft / yardstick", drafts[0][0] / yardstick, 0.5),
        ("New draft after one change / yardstick", drafts[0][1] / yardstick, 0.2),
    ]
    if not args.skip_large:
        figures += [
            ("Ten times the laboratories, command", commands[1].seconds / commands[0].seconds, 12),
            ("Ten times the laboratories, portal", drafts[1][0] / drafts[0][0], 12),
        ]
    peak = max(usage.megabytes for usage in (*commands, worker))
    figures.append(("Peak memory of one process, MB", peak, 500))
    for name, figure, target in figures:
        print(f"{name:<40}{figure:>8.2f}  at most {target}{'  MISSED' if figure > target else ''}")
    raise SystemExit(any(figure > target for _name, figure, target in figures))


if __name__ == "__main__":
    main()
