"""What a backup needs of a database and Django does not offer."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection
from django.db.models import Max, Model

# Not `atomic()`, which on SQLite takes the write lock and would hold up every submission.
BEGIN = {
    "sqlite": "BEGIN DEFERRED",
    "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
}


@contextmanager
def snapshot() -> Iterator[None]:
    """Every query in the block sees the database as its first one did."""
    with connection.cursor() as cursor:
        cursor.execute(BEGIN[connection.vendor])
    try:
        yield
    finally:
        connection.rollback()


def last_id(model: type[Model]) -> int:
    """The highest id that the table has ever given, even to a row that is gone."""
    if not (field := model._meta.auto_field):
        return 0
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))",
                [connection.ops.quote_name(table), field.column],
            )
        return cursor.fetchone()[0] or 0


def resume_ids(model: type[Model], last: int) -> None:
    """Give new rows ids above `last`, and above those in use.

    The audit trail and the outbox name rows by bare id. If a deleted row's id were given again,
    the new row would inherit its history.
    """
    if not (field := model._meta.auto_field):
        return
    if not (last := max(last, model._base_manager.aggregate(top=Max("pk"))["top"] or 0)):
        return
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)",
                [connection.ops.quote_name(table), field.column, last],
            )
