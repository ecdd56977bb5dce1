"""Invented laboratories and rounds, played through the portal's own services."""

from django.conf import settings

from config.celery import app
from config.demo.people import ACCOUNTS, PASSWORD, invent_people
from config.demo.plans import PLANS
from config.demo.play import play


def fill() -> None:
    app.conf["CELERY_TASK_ALWAYS_EAGER"] = True  # there is no worker yet
    people = invent_people()
    for plan in PLANS:
        play(plan, people)


def welcome() -> str:
    accounts = "\n".join(f"  {role:<15}{email}" for role, email in ACCOUNTS.items())
    return (
        f"\nThe demo is at {settings.BASE_URL}/ and all its data is invented.\n\n"
        f"{accounts}\n\n"
        f"Every password is: {PASSWORD}\n"
        f"Mail is written to {settings.DATA_DIR / 'mail'}. Stop with Ctrl-C."
    )
