"""Invented laboratories and rounds, played through the portal's own services.

`begin` makes what the first page needs, and `carry_on` the rest while the portal is served. Tests
and benchmarks use `prepare`, and then `play` any of the `plans`.
"""

import logging
from collections.abc import Iterator

from django.conf import settings
from django.utils import timezone

from config.celery import app
from config.operations.demo import plans
from config.operations.demo.dispute import invent_dispute
from config.operations.demo.materials import complete_catalogue
from config.operations.demo.office import invent_office, orphan
from config.operations.demo.people import ACCOUNTS, PASSWORD, People, invent_people
from config.operations.demo.play import play
from config.operations.demo.study import invent_study
from schemes import starter

logger = logging.getLogger(__name__)


def prepare(members: int = plans.MEMBERS) -> People:
    """Fill an empty database with the catalogue, the people and the office, but no round."""
    starter.load()
    complete_catalogue()
    people = invent_people(members)
    invent_office(people)
    return people


def begin() -> None:
    _run_jobs_here()
    people = prepare()
    for plan in plans.FIRST:
        play(plan, people)
    drafts = [play(plan, people) for plan in plans.programme(timezone.localdate())]
    orphan(drafts[-1])
    invent_dispute(people.members[0])
    invent_study(people.members[0])


def carry_on(done: int) -> Iterator[int]:
    """Play the later rounds after the first `done`, yielding the new count after each."""
    _run_jobs_here()
    people = People.stored()
    for count, plan in enumerate(plans.LATER[done:], done + 1):
        try:
            play(plan, people)
        except Exception:  # a visitor can change anything that it relies on
            logger.exception("%s %s stays as it is", plan.scheme, plan.number)
        yield count


def _run_jobs_here() -> None:
    """A worker would run them today, and not on the day to which the clock is set."""
    app.conf["CELERY_TASK_ALWAYS_EAGER"] = True


def welcome() -> str:
    accounts = "\n".join(f"  {role:<15}{email}" for role, email in ACCOUNTS.items())
    return (
        f"\nThe demo is at {settings.BASE_URL}/ and all its data is invented.\n\n"
        f"{accounts}\n\n"
        f"Every password is: {PASSWORD}\n"
        f"Mail is written to {settings.DATA_DIR / 'mail'}. Stop with Ctrl-C."
    )
