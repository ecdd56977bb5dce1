"""`prova demo` as a process."""

import subprocess
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

import pytest

from config import datadir
from tests.backups.installations import Installation
from tests.servers import free_port, running, wait_for

pytestmark = pytest.mark.process

WORK_OF_EACH_ROLE = """
from django.test import Client
from accounts.models import User
from config.operations.demo.people import ACCOUNTS
from config.portal.todo import all_tasks
for role, email in ACCOUNTS.items():
    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.get(email=email))
    if any(task.is_wanted for task in all_tasks(client.get("/home/").wsgi_request)):
        print(role)
"""
SCHEMA = """
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
look, cursor = connection.introspection, connection.cursor()
for table in look.table_names():
    columns = look.get_table_description(cursor, table)
    print(table, sorted((one.name, one.type_code, one.null_ok) for one in columns))
    print(sorted(str(one) for one in look.get_constraints(cursor, table).values()))
cursor.execute("SELECT sql FROM sqlite_master WHERE type = 'trigger' ORDER BY name")
print(cursor.fetchall(), sorted(MigrationRecorder(connection).applied_migrations()))
"""


@contextmanager
def serving(installation):
    """The calendar's text, once the demo says that it is ready."""
    port, output = free_port(), {"stdout": subprocess.PIPE, "text": True}
    with running("demo", f"--port={port}", env=installation.env, **output) as demo:
        assert any("The demo is at" in line for line in demo.stdout)
        yield " ".join(urlopen(f"http://127.0.0.1:{port}/").read().decode().split())


def test_it_opens_with_work_for_every_role_and_resumes_after_a_stop(tmp_path):
    installation = Installation(tmp_path)
    with serving(installation) as page:
        assert "More rounds are being added: 0 of" in page
    roles = {"Laboratory", "Secretariat", "Coordinator", "Expert", "Administrator"}
    assert roles <= set(installation.python(WORK_OF_EACH_ROLE).splitlines())

    _done, total = datadir.demo_progress(tmp_path)
    datadir.note_demo_progress(tmp_path, total - 1, total)
    with serving(installation) as page:
        assert f"{total - 1} of {total}" in page
        wait_for(lambda: datadir.demo_progress(tmp_path) is None, seconds=300)
    count = "from reports.models import Report; print(Report.objects.issued().count())"
    assert installation.python(count) == "1\n"


def test_a_demo_folder_of_release_1_opens_as_it_was(tmp_path):
    installation = Installation(tmp_path)
    installation.prova("restore", Path(__file__).parents[1] / "release/backup-1.zip")
    for app, migration in (("evaluation", "0002"), ("schemes", "0001")):
        installation.prova("manage", "migrate", app, migration)
    (tmp_path / "demo").write_text("filled")
    with serving(installation) as page:
        assert "is invented" in page
        assert "More rounds" not in page
    assert installation.prova("revalidate") == "Evaluations: 6. Documents: 33. Differences: 0.\n"


def test_tables_made_from_the_models_are_those_of_the_migrations(tmp_path):
    direct, migrated = Installation(tmp_path / "direct"), Installation(tmp_path / "migrated")
    direct.python("from config.operations.schema import create_tables; create_tables()")
    migrated.prova("manage", "migrate")
    assert direct.python(SCHEMA).splitlines() == migrated.python(SCHEMA).splitlines()
