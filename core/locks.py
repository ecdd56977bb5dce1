"""Locks that last until the transaction ends, and are granted in the order asked for.

A row's shared lock would not do: PostgreSQL lets each newcomer join it ahead of a waiting writer,
so a steady stream of them can keep the writer waiting for ever.
"""

from zlib import crc32

from django.db import connection, models

KEYS = 2**31  # an advisory lock is named by two 32-bit integers


def hold(model: type[models.Model], pk: int, *, shared: bool = False) -> None:
    """Wait for this row's turn. Only what is read afterwards is sure to be current."""
    if not connection.in_atomic_block:
        raise RuntimeError(f"A lock on {model.__name__} needs a transaction")
    if connection.vendor != "postgresql":
        return  # SQLite's immediate transactions already go one at a time
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    key = [crc32(model._meta.db_table.encode()) % KEYS, pk % KEYS]
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s, %s)", key)
