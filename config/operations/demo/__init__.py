"""Invented laboratories and rounds, played through the portal's own services."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

from django.conf import settings
from django.db import connections

from config.celery import app
from config.operations.demo.dispute import invent_dispute
from config.operations.demo.office import invent_office
from config.operations.demo.people import ACCOUNTS, PASSWORD, invent_people
from config.operations.demo.plans import PLANS
from config.operations.demo.play import play
from config.operations.demo.study import invent_study

PROCESSES = min(4, os.cpu_count() or 1)


def fill() -> None:
    app.conf["CELERY_TASK_ALWAYS_EAGER"] = True  # there is no worker yet
    people = invent_people()
    invent_office(people)
    connections.close_all()
    # Typesetting the documents takes nearly all the time, so rounds are played side by side.
    with ProcessPoolExecutor(mp_context=get_context("fork"), max_workers=PROCESSES) as pool:
        list(pool.map(partial(play, people=people), PLANS))
    invent_dispute(people.members[0])
    invent_study(people.members[0])


def welcome() -> str:
    accounts = "\n".join(f"  {role:<15}{email}" for role, email in ACCOUNTS.items())
    return (
        f"\nThe demo is at {settings.BASE_URL}/ and all its data is invented.\n\n"
        f"{accounts}\n\n"
        f"Every password is: {PASSWORD}\n"
        f"Mail is written to {settings.DATA_DIR / 'mail'}. Stop with Ctrl-C."
    )
