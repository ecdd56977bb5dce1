"""Rows as lines of JSON that mean the same on every database, to the last digit."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import connection
from django.db.migrations.state import ProjectState
from django.db.models import Model

LEFT_OUT = {"django_session"}
BATCH = 200


def models_in(state: ProjectState) -> dict[str, type[Model]]:
    """By table, including those behind many-to-many fields."""
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.db_table not in LEFT_OUT
    }


def fields_of(model: type[Model]) -> dict[str, Any]:
    """By column."""
    return {str(field.column): field for field in model._meta.fields if field.model is model}


def dump(model: type[Model]) -> Iterator[bytes]:
    names = [field.attname for field in fields_of(model).values()]
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(BATCH):
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def load(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> None:
    """Insert with plain SQL, so that no default or `auto_now` replaces a stored value."""
    fields = [fields_of(model)[column] for column in columns]
    quote = connection.ops.quote_name
    table, names = quote(model._meta.db_table), ", ".join(map(quote, columns))
    insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"
    rows = (
        [
            field.get_db_prep_save(field.to_python(value), connection)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]
        for line in lines
    )
    with connection.cursor() as cursor:
        if model._base_manager.exists():  # rows that a migration made are in the backup too
            cursor.execute(f"DELETE FROM {table}")
        while batch := list(islice(rows, BATCH)):
            cursor.executemany(insert, batch)


def _as_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup has no form for {type(value).__name__}")
