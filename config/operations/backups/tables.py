"""Rows as lines of JSON that mean the same on every database, to the last digit."""

import base64
import json
import re
from collections.abc import Generator, Iterable, Iterator
from datetime import date, time
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, DatabaseError, connections
from django.db.backends.base.operations import BaseDatabaseOperations
from django.db.migrations.state import ProjectState
from django.db.models import Model

from core.errors import BadInput

LEFT_OUT = {"django_session"}
BATCH_BYTES = 1 << 18
UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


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


def dump(model: type[Model]) -> Generator[bytes, None, None]:
    names = [field.attname for field in fields_of(model).values()]
    rows = model._base_manager.order_by("pk").values_list(*names)
    # A thousandth of the table at a time: results are many and small, evaluations few and huge.
    for row in rows.iterator(min(1 + rows.count() // 1000, 2000)):
        yield json.dumps(row, default=_as_text).encode() + b"\n"


def load(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> None:
    """Insert with plain SQL, so that no default or `auto_now` replaces a stored value."""
    connection = connections[DEFAULT_DB_ALIAS]  # Django's proxy is slow over millions of values
    fields = [fields_of(model)[column] for column in columns]
    quote = connection.ops.quote_name
    table, names = quote(model._meta.db_table), ", ".join(map(quote, columns))
    insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join(['%s'] * len(columns))})"

    def prepared(line: bytes) -> list[Any]:
        return [
            field.get_db_prep_save(field.to_python(value), connection)
            for field, value in zip(fields, json.loads(line), strict=True)
        ]

    with connection.cursor() as cursor:
        if model._base_manager.exists():  # rows that a migration made are in the backup too
            cursor.execute(f"DELETE FROM {table}")
        try:
            for batch in _batches(lines):
                cursor.executemany(insert, [prepared(line) for line in batch])
        except (DatabaseError, ValidationError, ValueError) as error:
            raise BadInput(f"Table {model._meta.db_table} cannot be loaded: {error}") from error


def misfits(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> Iterator[str]:
    """The values that SQLite keeps and PostgreSQL would refuse or cut, each with its place."""
    fields = [fields_of(model)[column] for column in columns]
    kinds = [field.get_internal_type() for field in fields]
    key = fields.index(model._meta.pk)
    for line in lines:
        row = json.loads(line)
        for field, kind, value in zip(fields, kinds, row, strict=True):
            if cause := _misfit(kind, field.max_length, value):
                yield f"{model._meta.db_table}, row {row[key]}, {field.column}: {cause}"


def _misfit(kind: str, max_length: int | None, value: Any) -> str:
    if value is None:
        return ""
    if limits := BaseDatabaseOperations.integer_field_ranges.get(kind):
        return "" if limits[0] <= value <= limits[1] else f"{value} is out of range"
    if kind in {"CharField", "SlugField"} and max_length and len(value) > max_length:
        return f"{len(value)} characters, where {max_length} fit"
    return "a NUL or a broken character" if _is_unstorable(value) else ""


def _is_unstorable(value: object) -> bool:
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        return any(map(_is_unstorable, value))
    return isinstance(value, str) and bool(UNSTORABLE.search(value))


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if size >= BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _as_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup has no form for {type(value).__name__}")
