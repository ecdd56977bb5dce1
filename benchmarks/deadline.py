"""Deadline day: many laboratories submit the grid at once while an RdP renders.

It runs `prova serve` on loopback, in a scratch database on the PostgreSQL server of DATABASE_URL
and a queue of its own on REDIS_URL. The sign-in page and the submissions are timed in separate
waves, with an RdP rendering throughout. A submission's time is that of its POST. The sign-in page
is asked for before and after, and four times as often, so that both are timed for about as long.
"""

import random
import time
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from datetime import timedelta
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from importlib import import_module
from statistics import median
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.messages import SUCCESS
from django.contrib.messages.storage.cookie import CookieStorage
from django.db import transaction
from django.http import HttpRequest
from django.test import Client
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import get_random_string

from benchmarks import common
from benchmarks.servers import HOST, scratch_services, serving
from config.celery import app

TARGET = 5
LOCKED = "database is locked"


@dataclass
class Visit:
    """One request and its answer. The status stays 0 if none came."""

    path: str
    headers: dict[str, str] = field(default_factory=dict)
    form: str | None = None
    status: int = 0
    seconds: float = 0
    cookies: SimpleCookie = field(default_factory=SimpleCookie)

    def make(self, port: int, give_up_at: float) -> None:
        start = time.monotonic()
        if start >= give_up_at:
            return
        with closing(HTTPConnection(HOST, port, timeout=give_up_at - start)) as connection:
            try:
                method = "POST" if self.form else "GET"
                connection.request(method, self.path, self.form, self.headers)
                response = connection.getresponse()
                response.read()
            except (OSError, HTTPException):
                return
            finally:
                self.seconds = time.monotonic() - start
        self.status = response.status
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)

    @property
    def is_acknowledged(self) -> bool:
        """A grid with errors redirects too, so it takes the thanks that the next page will show."""
        request = HttpRequest()
        request.COOKIES = {name: cookie.value for name, cookie in self.cookies.items()}
        return any(message.level == SUCCESS for message in CookieStorage(request))


Value = tuple[int, int, str]
"""An enrolment, a parameter and the digits reported."""


@transaction.atomic
def submissions(labs: int, parameters: int) -> list[tuple[Visit, set[Value]]]:
    """An open round, and what each of its laboratories will post."""
    round_ = common.synthetic_round(
        0, parameters, stage="open", deadline=timezone.now() + timedelta(days=1)
    )
    laboratories, users = zip(*common.invented_members(labs), strict=True)
    draw, rows, planned = random.Random(1), list(round_.parameters.all()), []
    for enrolment, user in zip(common.enrol(round_, list(laboratories)), users, strict=True):
        values = {(enrolment.pk, row.pk, str(common.invented_value(draw))) for row in rows}
        planned.append((_grid_post(enrolment, user, values), values))
    return planned


def _grid_post(enrolment: Any, user: Any, values: set[Value]) -> Visit:
    browser, token = Client(), get_random_string(32)
    browser.force_login(user)
    form = {"csrfmiddlewaretoken": token, "revision": "0", "action": "submit"}
    for _enrolment, parameter, value in values:
        row = f"p{parameter}"
        form |= {f"{row}-value": value, f"{row}-remark": ""}
        form |= dict.fromkeys([f"{row}-method", f"opened-{row}-method"], "Invented method")
    session = browser.cookies[settings.SESSION_COOKIE_NAME]
    headers = {
        "Cookie": f"{session.key}={session.value}; {settings.CSRF_COOKIE_NAME}={token}",
        "Content-Type": "application/x-www-form-urlencoded",
    }
    return Visit(reverse("results:grid", args=[enrolment.pk]), headers, urlencode(form))


class DraftLoop:
    """Keeps the worker rendering: a new draft is asked for as soon as the last is done."""

    def __init__(self, labs: int, parameters: int) -> None:
        self.round = common.synthetic_round(labs, parameters)
        self.actor = self.round.coordinators.get()
        runs = import_module("evaluation.runs.services")  # needs Django to have started
        self.job = runs.request_evaluation(round_=self.round, actor=self.actor).job

    def keep_busy(self) -> None:
        self.job.refresh_from_db()
        if self.job.state == "failed":
            raise SystemExit(f"The job {self.job.kind} failed. {self.job.error}")
        if not self.job.is_pending:
            reports = import_module("reports.services.reports")
            self.job = reports.request_draft(round_=self.round, actor=self.actor).job

    def start(self, give_up_at: float) -> None:
        while not (self.job.kind == "reports.draft" and self.job.state == "running"):
            if time.monotonic() > give_up_at:
                raise SystemExit("The worker did not begin the RdP in time.")
            self.keep_busy()
            time.sleep(0.05)


def wave(
    visits: list[Visit], make: Callable[[Visit], None], at_once: int, meanwhile: Callable[[], None]
) -> None:
    """Make the visits, `at_once` at a time."""
    with ThreadPoolExecutor(at_once) as pool:
        futures = [pool.submit(make, visit) for visit in visits]
        while wait(futures, timeout=0.25).not_done:
            meanwhile()
    for future in futures:
        future.result()


def measure(*, labs: int, parameters: int, at_once: int, rdp_labs: int, limit: int) -> float:
    """Print the figures and give the ratio of the medians. Any loss or error ends the program."""
    planned, drafts = submissions(labs, parameters), DraftLoop(rdp_labs, parameters)
    app.conf.CELERY_TASK_ALWAYS_EAGER = False
    posts = [visit for visit, _values in planned]
    pages = [Visit(reverse("account_login")) for _ in range(4 * labs)]
    log = settings.DATA_DIR / "serve.log"
    with serving(log) as port:
        give_up_at = time.monotonic() + limit

        def run(visits: list[Visit]) -> None:
            wave(visits, lambda v: v.make(port, give_up_at), at_once, drafts.keep_busy)

        run([Visit(pages[0].path) for _ in range(at_once)])  # so that templates are compiled
        drafts.start(give_up_at)
        for visits in (pages[::2], posts, pages[1::2]):
            run(visits)

    sign_in, submission = (median(visit.seconds for visit in made) for made in (pages, posts))
    rows = common.table("results.Result").values_list("submission__enrolment", "parameter", "value")
    stored = {(enrolment, parameter, str(value)) for enrolment, parameter, value in rows}
    acknowledged = [values for visit, values in planned if visit.is_acknowledged]
    logged = log.read_text()
    statuses = Counter(visit.status for visit in pages + posts)
    faults = {
        "Server errors": sum(count for status, count in statuses.items() if status >= 500),
        "Requests unanswered": statuses[0],
        "Sign-in pages not served": sum(visit.status != 200 for visit in pages),
        "Submissions not acknowledged": labs - len(acknowledged),
        "Acknowledged values missing": sum(len(values - stored) for values in acknowledged),
        "Tracebacks in the log": logged.count("Traceback"),
        f"“{LOCKED}” in the log": logged.count(LOCKED),
    }
    print(f"{labs} laboratories × {parameters} results, {at_once} at a time")
    for name, count in faults.items():
        print(f"{name:<36}{count:>8}")
    print(f"{'Median sign-in page, ms':<36}{1000 * sign_in:>8.0f}")
    print(f"{'Median submission, ms':<36}{1000 * submission:>8.0f}")
    print(f"{'Slowest submission, ms':<36}{1000 * max(v.seconds for v in posts):>8.0f}")
    if any(faults.values()):
        raise SystemExit(f"MISSED. Statuses: {dict(statuses)}. The log ends:\n{logged[-3000:]}")
    return submission / sign_in


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    add, size = parser.add_argument, common.positive
    add("--embedded", action="store_true", help="use SQLite and the file broker")
    add("--labs", type=size, help="default: 400, or 50 if embedded")
    add("--parameters", type=size, default=40, help="default: %(default)s")
    add("--at-once", type=size, default=50, help="default: %(default)s")
    add("--rdp-labs", type=size, default=100, help="in the RdP (default: %(default)s)")
    add("--limit", type=size, default=180, help="seconds of load at most (default: %(default)s)")
    sizes = vars(parser.parse_args())
    embedded = sizes.pop("embedded")
    sizes["labs"] = sizes["labs"] or (50 if embedded else 400)
    with (
        nullcontext(dict[str, str]()) if embedded else scratch_services() as variables,
        common.scratch_installation(**variables),
    ):
        ratio = measure(**sizes)
    missed = not embedded and ratio > TARGET
    verdict = "" if embedded else f"  at most {TARGET}{'  MISSED' if missed else ''}"
    print(f"{'Submission / sign-in page':<36}{ratio:>8.2f}{verdict}")
    raise SystemExit(missed)


if __name__ == "__main__":
    main()
