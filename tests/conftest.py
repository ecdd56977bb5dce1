import gc
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from django.http import HttpResponse
from django.utils import translation

from config.operations.schema import run_code_steps
from tests.markup import compact
from tests.typesetting import untypeset

TESTS = Path(__file__).parent
TIERS = {
    "api/contract": ["slow"],
    "backups": ["slow"],
    "browser": ["slow", "browser"],
    "demo": ["slow"],
    "faults": ["slow"],
    "pdf": ["slow"],
    "processes": ["slow", "process"],
    "release": ["slow"],
    "routes": ["slow"],
    "whole_rounds": ["slow"],
}
"""The markers of every test under a folder. What has none is the quick tier."""


def markers_of(path):
    tier = (names for folder, names in TIERS.items() if path.is_relative_to(TESTS / folder))
    return next(tier, [])


def pytest_ignore_collect(collection_path, config):
    """The quick tier does not even import the others."""
    return True if config.option.markexpr == "not slow" and markers_of(collection_path) else None


def pytest_itemcollected(item):
    """A file's tests stay on one worker, which builds their fixtures once, unless they say not."""
    for marker in markers_of(item.path):
        item.add_marker(marker)
    if not item.get_closest_marker("xdist_group"):
        item.add_marker(pytest.mark.xdist_group(str(item.path.relative_to(TESTS))))


def pytest_collection_finish():
    """Without this, a tenth of the time goes on searching the imported modules for garbage."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_use_migrations, django_db_blocker):
    """The quick tier makes its tables from the models, which leaves out the triggers."""
    if not django_db_use_migrations:
        with django_db_blocker.unblock():
            run_code_steps()


@pytest.fixture
def typeset():
    with untypeset() as mock:
        yield mock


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


@pytest.fixture(autouse=True, scope="session")
def compact_pages():
    """A page's `response.text` is compacted. Its `content` stays as it was sent."""

    def text(response):
        sent = response.content.decode(response.charset)
        return compact(sent) if "html" in response["Content-Type"] else sent

    with patch.object(HttpResponse, "text", property(text)):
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
