"""The main pages with ten years of rounds against the same pages with one year.

Every laboratory takes part in every round. Times are the least CPU seconds of several requests,
on SQLite so that they include the database's work. Past years leave no corrective action open.
"""

import random
import time
from argparse import ArgumentParser
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from benchmarks import common
from benchmarks.common import create_rows, table

TARGET = 1.5
SCHEMES = 5


class Archive:
    """An organiser's rounds, written backwards from today."""

    def __init__(self, *, years: int, rounds: int, labs: int, parameters: int) -> None:
        self.per_year, self.total, self.draw = rounds, years * rounds, random.Random(1)
        self.materials = [common.invented_material(n + 1, parameters) for n in range(SCHEMES)]
        members = common.invented_members(labs)
        self.laboratories, self.member = [lab for lab, _user in members], members[0][1]
        self.coordinator, self.secretary = (
            table("accounts.User").create(email=f"{role}@example.org", name=role, **{role: True})
            for role in ("is_coordinator", "is_secretariat")
        )
        self.job = table("core.Job").create(kind="invented", state="done")

    @transaction.atomic
    def add_year(self, age: int) -> None:
        for index in range(age * self.per_year, (age + 1) * self.per_year):
            self._add_round(index, has_actions=age == 0)

    def _add_round(self, index: int, *, has_actions: bool) -> None:
        """The latest, at index 0, is open. The others are published."""
        deadline = timezone.now() + timedelta(days=7 - index * 365 / self.per_year)
        day = timezone.localdate(deadline)
        dispatch_on = day - timedelta(days=21)
        fields = {
            "stage": "published" if index else "open",
            "number": self.total - index,
            "year": dispatch_on.year,
            "adhesion_closes_on": dispatch_on - timedelta(days=14),
            "dispatch_on": dispatch_on,
            "deadline": deadline,
            "report_due_on": day + timedelta(days=14),
        }
        round_ = common.round_on(self.materials[index % SCHEMES], self.coordinator, fields)
        enrolments = common.enrol(round_, self.laboratories, first_code=1000 + index)
        if index:
            common.report_everything(round_, enrolments, self.draw)
            self._publish(round_, enrolments, furthest=5 if has_actions else 2.9)

    def _publish(self, round_: Any, enrolments: list[Any], furthest: float) -> None:
        at, by = round_.deadline + timedelta(days=14), self.coordinator
        evaluation = round_.evaluations.create(
            number=1, inputs={}, job=self.job, requested_by=by, finished_at=at, published_at=at
        )
        round_.reports.create(
            evaluation=evaluation, state="issued", job=self.job, authorised_by=by, issued_at=at
        )
        parameters = list(round_.parameters.all())
        create_rows(
            "evaluation.Score",
            (
                {"evaluation": evaluation, "enrolment": each, "parameter": parameter}
                | self._score(furthest)
                for each in enrolments
                for parameter in parameters
            ),
        )

    def _score(self, furthest: float) -> dict[str, Any]:
        z = Decimal(f"{max(-furthest, min(furthest, self.draw.gauss(0, 1.2))):.2f}")
        return {
            "value": 100 + z,
            "method": "Invented method",
            "status": "used",
            "assigned_value": 100,
            "sigma_pt": 1,
            "score_type": "z",
            "score": z,
            "signal": "A" if abs(z) >= 3 else "W" if abs(z) > 2 else "",
        }

    def pages(self) -> dict[str, tuple[Any, str]]:
        """Who opens what."""
        enrolment = self.laboratories[0].enrolments.get(round__stage="open")
        round_ = reverse("round", args=[enrolment.round_id])
        return {
            "Home, laboratory": (self.member, reverse("home")),
            "Home, coordinator": (self.coordinator, reverse("home")),
            "Home, secretariat": (self.secretary, reverse("home")),
            "Rounds, laboratory": (self.member, reverse("rounds")),
            "Rounds, coordinator": (self.coordinator, reverse("rounds")),
            "Round, laboratory": (self.member, round_),
            "Round, coordinator": (self.coordinator, round_),
            "Grid": (self.member, reverse("results:grid", args=[enrolment.pk])),
            "Calendar": (self.member, reverse("calendar")),
            "Reports": (self.member, reverse("reports:list")),
            "History": (self.member, reverse("evaluation:history")),
            "Corrective actions": (self.member, reverse("evaluation:actions")),
        }


@dataclass
class Cost:
    queries: int = 0
    seconds: float = float("inf")

    def measure(self, user: Any, url: str) -> None:
        browser = Client(headers={"Host": "127.0.0.1"})
        browser.force_login(user)
        with CaptureQueriesContext(connection) as queries:
            if (status := browser.get(url).status_code) != 200:
                raise SystemExit(f"{url} answered {status}.")
        self.queries = len(queries)
        start = time.process_time()
        browser.get(url)
        self.seconds = min(self.seconds, time.process_time() - start)


Costs = dict[str, list[Cost]]


def costs(pages: dict[str, tuple[Any, str]], databases: list[Path], repeats: int) -> Costs:
    """The databases take turns, so that a busy moment does not spoil every timing of one."""
    found: Costs = {name: [Cost() for _ in databases] for name in pages}
    for _ in range(repeats):
        for name, (user, url) in pages.items():
            for database, cost in zip(databases, found[name], strict=True):
                connection.close()
                connection.settings_dict["NAME"] = database
                cost.measure(user, url)
    return found


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    for option, default, meaning in [
        ("--years", 10, "to compare with one"),
        ("--rounds", 15, "in a year"),
        ("--labs", 200, "in a round"),
        ("--parameters", 40, "in a round"),
        ("--repeats", 9, "timings of each page"),
    ]:
        described = f"{meaning} (default: {default})"
        parser.add_argument(option, type=common.positive, default=default, help=described)
    sizes = vars(parser.parse_args())
    repeats = sizes.pop("repeats")
    with common.scratch_installation():
        archive = Archive(**sizes)
        archive.add_year(0)
        whole = Path(connection.settings_dict["NAME"])
        first_year = whole.with_name("first-year.sqlite3")
        connection.cursor().execute("VACUUM INTO %s", [str(first_year)])
        for age in range(1, sizes["years"]):
            archive.add_year(age)
        found = costs(archive.pages(), [first_year, whole], repeats)

    print(f"{archive.total} rounds of {sizes['labs']} laboratories against {archive.per_year}")
    print(f"{'':<22}{'CPU ms':>14}{'queries':>12}{f'ratio ≤ {TARGET}':>14}")
    missed = False
    for name, (one, many) in found.items():
        ratio = many.seconds / one.seconds
        misses = ratio > TARGET or many.queries != one.queries
        missed |= misses
        print(
            f"{name:<22}{1000 * one.seconds:>7.1f}{1000 * many.seconds:>7.1f}"
            f"{one.queries:>7}{many.queries:>5}{ratio:>14.2f}{'  MISSED' if misses else ''}"
        )
    raise SystemExit(missed)


if __name__ == "__main__":
    main()
