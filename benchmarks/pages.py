"""Whether a page about one parameter or one laboratory pays for the whole round.

The demo's fuel round is played with 60 laboratories and with ten times as many. Times are the least
CPU seconds of several requests, on SQLite so that they include the database's work.
"""

import time
from argparse import ArgumentParser
from dataclasses import replace
from importlib import import_module
from typing import Any
from unittest.mock import patch

from django.test import Client
from django.urls import reverse

from benchmarks.common import positive, scratch_installation

TARGET = 3
PARAMETER = "diesel.density"
"""The costliest kind: all three materials have it, and a swap shows only across them."""

Pages = dict[str, tuple[Any, str]]
"""The user and the path, by name."""


def pages_of(people: Any, laboratories: int, number: int) -> Pages:
    demo = import_module("config.operations.demo")  # it needs Django to have started
    size = {"laboratories": laboratories, "number": number}
    with patch("reports.tasks.render_report", return_value=b"%PDF"):  # no page here reads it
        published = demo.play(replace(demo.plans.PUBLISHED, **size), people)
    size["number"] += 1
    closed = demo.play(replace(demo.plans.CLOSED, until="review", **size), people)
    laboratory = people.members[0]
    chemist, enrolment = laboratory.users.get(), published.enrolments.get(laboratory=laboratory)
    return {
        "One parameter's review": (
            people.coordinator,
            reverse("evaluation:parameter", args=[closed.pk, PARAMETER]),
        ),
        "One parameter of the web report": (
            chemist,
            reverse("reports:web_parameter", args=[published.reports.get().pk, PARAMETER]),
        ),
        "A laboratory's scores": (chemist, reverse("evaluation:scores", args=[enrolment.pk])),
        "A laboratory's own CSV": (
            chemist,
            reverse("reports:export_scores", args=[enrolment.pk, "csv"]),
        ),
    }


def cpu_seconds(user: Any, path: str) -> float:
    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    client.get(path)  # loads the middleware and the templates
    start = time.process_time()
    if (status := client.get(path).status_code) != 200:
        raise SystemExit(f"{path} answered {status}.")
    return time.process_time() - start


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--labs", type=positive, default=600, help="default: %(default)s")
    parser.add_argument("--repeats", type=positive, default=9, help="default: %(default)s")
    args, ratios = parser.parse_args(), []
    with scratch_installation():
        demo = import_module("config.operations.demo")
        sizes = (demo.plans.MEMBERS, args.labs)
        people = demo.prepare(max(sizes))
        small, large = (pages_of(people, size, 2 * place + 1) for place, size in enumerate(sizes))
        print(f"{'Laboratories':<34}{sizes[0]:>9}{sizes[1]:>9}  Ratio, at most {TARGET}")
        for name in small:
            turns = [
                (cpu_seconds(*small[name]), cpu_seconds(*large[name])) for _ in range(args.repeats)
            ]
            few, many = map(min, zip(*turns, strict=True))
            ratios.append(many / few)
            print(f"{name:<34}{few:>7.3f} s{many:>7.3f} s{ratios[-1]:>7.2f}", flush=True)
    raise SystemExit(max(ratios) > TARGET)


if __name__ == "__main__":
    main()
