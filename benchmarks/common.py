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
from django.core.management import call_command
from django.db import connections, transaction
from django.utils import timezone

if TYPE_CHECKING:
    from schemes.models import Round


@contextmanager
def scratch_installation() -> Iterator[None]:
    """Start Django on a migrated SQLite database in a temporary folder, with jobs run in-process.

    Models and services can be imported only once this has been entered.
    """
    with tempfile.TemporaryDirectory(prefix="prova-benchmark-") as folder:
        # None of a real installation's services may be reached from here.
        for name in list(os.environ):
            if name.startswith("PROVA_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
                del os.environ[name]
        os.environ.update(PROVA_DATA_DIR=folder, DJANGO_SETTINGS_MODULE="benchmarks.settings")
        django.setup()
        call_command("migrate", verbosity=0)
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
        _report(round_, enrolments, random.Random(seed))
    return round_


def invented_value(draw: random.Random) -> Decimal:
    return Decimal(f"{draw.gauss(100, 10 if draw.random() < 0.02 else 1):.2f}")


def _rows(model: str) -> Any:
    return apps.get_model(model)._default_manager


def _empty_round(parameters: int, fields: dict[str, Any]) -> "Round":
    number, today = _rows("schemes.Round").count() + 1, timezone.localdate()
    scheme = _rows("schemes.Scheme").create(code=f"BENCH-{number}", name="Invented scheme")
    defaults = {
        "stage": "closed",
        "number": number,
        "year": today.year,
        "adhesion_closes_on": today - timedelta(days=40),
        "dispatch_on": today - timedelta(days=30),
        "deadline": timezone.now() - timedelta(days=1),
        "report_due_on": today + timedelta(days=30),
    }
    round_ = scheme.rounds.create(**defaults | fields)
    round_.coordinators.create(
        email=f"coordinator{number}@example.org", name="Invented coordinator", is_coordinator=True
    )
    method, _ = _rows("schemes.Method").get_or_create(designation="Invented method")
    material = scheme.materials.create(key="fuel", name="Invented fuel")
    item = round_.items.create(material=material, key=material.key, name=material.name)
    for index in range(1, parameters + 1):
        spec = {"key": f"p{index}", "name": f"Parameter {index}", "decimals": 2}
        origin = material.parameters.create(reference_method=method, **spec)
        row = item.parameters.create(round=round_, origin=origin, reference_method=method, **spec)
        row.methods.add(method)
        row.statements.create(
            text="2.8", kind="reproducibility", source="Invented", confirmed_at=timezone.now()
        )
    return round_


def _create(model: str, rows: Iterator[dict[str, Any]]) -> list[Any]:
    manager = _rows(model)
    return manager.bulk_create((manager.model(**row) for row in rows), batch_size=1000)


def _enrol(round_: "Round", labs: int) -> list[Any]:
    names = (f"Invented laboratory {round_.number}-{index}" for index in range(labs))
    laboratories = _create("accounts.Laboratory", ({"name": name} for name in names))
    return _create(
        "enrolment.Enrolment",
        (
            {"round": round_, "laboratory": laboratory, "code": str(code)}
            for code, laboratory in enumerate(laboratories, start=1000)
        ),
    )


def _report(round_: "Round", enrolments: list[Any], draw: random.Random) -> None:
    user, parameters = round_.coordinators.get(), list(round_.parameters.all())
    submissions = _create(
        "results.Submission",
        ({"enrolment": each, "number": 1, "submitted_by": user} for each in enrolments),
    )
    _create(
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
