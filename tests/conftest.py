from functools import partial
from unittest.mock import patch

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils import translation


@pytest.fixture(autouse=True)
def english():
    """A request in Italian must not leave the next test speaking it."""
    with translation.override("en"):
        yield


@pytest.fixture(autouse=True, scope="session")
def dull_csrf_tokens():
    """Random still, but never spelling by chance a short text that a page must not show."""
    with patch("django.middleware.csrf.CSRF_ALLOWED_CHARS", "qxz"):
        yield


@pytest.fixture
def after_commit(django_capture_on_commit_callbacks):
    """`with after_commit():` runs the jobs and sends the mail that its block queued."""
    return partial(django_capture_on_commit_callbacks, execute=True)


@pytest.fixture(autouse=True, scope="session")
def flushable_audit_trail():
    """Lift the trail's triggers for the flush after a transactional test, and for nothing else."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_unguarded(operations, statements):
        if operations.connection.vendor == "sqlite":
            with operations.connection.cursor() as cursor:
                cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
                triggers = dict(cursor.fetchall())
            lift, put_back = [f"DROP TRIGGER {name}" for name in triggers], triggers.values()
        else:
            lift = ["ALTER TABLE core_auditentry DISABLE TRIGGER USER"]
            put_back = ["ALTER TABLE core_auditentry ENABLE TRIGGER USER"]
        flush(operations, [*lift, *statements, *put_back])

    with patch.object(BaseDatabaseOperations, "execute_sql_flush", flush_unguarded):
        yield
