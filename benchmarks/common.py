"""A scratch installation, and invented rounds of any size to fill it with."""

import os
import random
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import django
from django.apps import apps
from django.db import connections, transaction
from django.utils import timezone

from config.operations.schema import create_tables

if TYPE_CHECKING:
    from schemes.models import Round


@contextmanager
def scratch_installation(**variables: str) -> Iterator[None]:
    """Start Django on an empty SQLite database in a temporary folder, with jobs run in-process.

    Models and services can be imported only once this has been entered. `variables` go into the
    environment, and may name another scratch database.
    """
    with tempfile.TemporaryDirectory(prefix="prova-benchmark-") as folder:
        # None of a real installation's services may be reached from here.
        for name in list(os.environ):
            if name.startswith("PROVA_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
                del os.environ[name]
        os.environ.update(
            variables, PROVA_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="benchmarks.settings"
        )
        django.setup()
        create_tables()
        try:
            yield
        finally:
            connections.close_all()


def synthetic_round(labs: int, parameters: int, *, seed: int = 1, **fields: Any) -> "Round":
    """A closed round in which every laboratory reported everything, 2% of it grossly wrong.

    `fields` are the round's own, such as `rule_set`. Its first coordinator can act on it.
    """
    with transaction.atomic():
        round_ = _empty_round(parameters, fields)
        enrolments = _enrol(round_, labs)
        report_everything(round_, enrolments, random.Random(seed))
    return round_


def invented_value(draw: random.Random) -> Decimal:
    return Decimal(f"{draw.gauss(100, 10 if draw.random() < 0.02 else 1):.2f}")


def table(model: str) -> Any:
    return apps.get_model(model)._default_manager


def _empty_round(parameters: int, fields: dict[str, Any]) -> "Round":
    number = table("schemes.Round").count() + 1
    coordinator = table("accounts.User").create(
        email=f"coordinator{number}@example.org", name="Invented coordinator", is_coordinator=True
    )
    return round_on(invented_material(number, parameters), coordinator, {"number": number} | fields)


def invented_material(number: int, parameters: int) -> Any:
    """The one material of a new scheme."""
    scheme = table("schemes.Scheme").create(code=f"BENCH-{number}", name="Invented scheme")
    method, _ = table("schemes.Method").get_or_create(designation="Invented method")
    material = scheme.materials.create(key="fuel", name="Invented fuel")
    for index in range(1, parameters + 1):
        material.parameters.create(
            key=f"p{index}", name=f"Parameter {index}", decimals=2, reference_method=method
        )
    return material


def round_on(material: Any, coordinator: Any, fields: dict[str, Any]) -> "Round":
    """A round with no participants, closed unless `fields` say otherwise."""
    today = timezone.localdate()
    defaults = {
        "stage": "closed",
        "year": today.year,
        "adhesion_closes_on": today - timedelta(days=40),
        "dispatch_on": today - timedelta(days=30),
        "deadline": timezone.now() - timedelta(days=1),
        "report_due_on": today + timedelta(days=30),
    }
    round_ = material.scheme.rounds.create(**defaults | fields)
    round_.coordinators.add(coordinator)
    item = round_.items.create(material=material, key=material.key, name=material.name)
    for origin in material.parameters.order_by("pk"):
        copied = ("key", "name", "decimals", "reference_method_id")
        spec = {name: getattr(origin, name) for name in copied}
        row = item.parameters.create(round=round_, origin=origin, **spec)
        row.methods.add(origin.reference_method_id)
        row.statements.create(
            text="2.8", kind="reproducibility", source="Invented", confirmed_at=timezone.now()
        )
    return round_


def create_rows(model: str, rows: Iterator[dict[str, Any]]) -> list[Any]:
    manager = table(model)
    return manager.bulk_create((manager.model(**row) for row in rows), batch_size=1000)


def invented_members(labs: int) -> list[tuple[Any, Any]]:
    """Member laboratories, each with its one user."""
    today, year = timezone.localdate(), timedelta(days=365)
    laboratories = create_rows(
        "accounts.Laboratory", ({"name": f"Member {n}"} for n in range(labs))
    )
    users = create_rows(
        "accounts.User",
        ({"email": f"member{n}@example.org", "name": f"Invented user {n}"} for n in range(labs)),
    )
    members = list(zip(laboratories, users, strict=True))
    create_rows(
        "accounts.Affiliation", ({"laboratory": lab, "user": user} for lab, user in members)
    )
    period = {"starts_on": today - 20 * year, "ends_on": today + year}
    create_rows("accounts.Membership", ({"laboratory": lab, **period} for lab in laboratories))
    return members


def _enrol(round_: "Round", labs: int) -> list[Any]:
    names = (f"Invented laboratory {round_.number}-{index}" for index in range(labs))
    return enrol(round_, create_rows("accounts.Laboratory", ({"name": name} for name in names)))


def enrol(round_: "Round", laboratories: list[Any], first_code: int = 1000) -> list[Any]:
    return create_rows(
        "enrolment.Enrolment",
        (
            {"round": round_, "laboratory": laboratory, "code": str(code)}
            for code, laboratory in enumerate(laboratories, start=first_code)
        ),
    )


def report_everything(round_: "Round", enrolments: list[Any], draw: random.Random) -> None:
    user, parameters = round_.coordinators.get(), list(round_.parameters.all())
    submissions = create_rows(
        "results.Submission",
        ({"enrolment": each, "number": 1, "submitted_by": user} for each in enrolments),
    )
    create_rows(
        "results.Result",
        (
            {
                "submission": submission,
                "parameter": parameter,
                "method_id": parameter.reference_method_id,
                "value": invented_value(draw),
            }
            for submission in submissions
            for parameter in parameters
        ),
    )


def positive(text: str) -> int:
    """A size given on the command line."""
    if int(text) < 1:
        raise ValueError(text)
    return int(text)
