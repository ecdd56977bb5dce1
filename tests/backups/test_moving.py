"""Restoring on another database or release: PostgreSQL if the tests are given one, or SQLite."""

import pytest

from tests.backups.installations import EARLIER, EVERY_TABLE, Installation
from tests.servers import empty_postgresql

pytestmark = pytest.mark.process

CLEAN = "Evaluations: 1. Documents: 3. Differences: 0.\n"

AWKWARD_ROWS = r"""
from datetime import datetime
from zoneinfo import ZoneInfo
from core.models import AuditEntry, Job
from results.models import Result
from schemes.models import Technique

twice_that_night = datetime(2026, 10, 25, 2, 30, 0, 1, ZoneInfo("Europe/Rome"), fold=1)
data = {"text": "é😀\u2028\\u0000%s'\r\n", "numbers": [0.1 + 0.2, 5e-324, 2**70], "none": None}
AuditEntry.objects.create(action="awkward", at=twice_that_night, data=data)
Job.objects.create(arguments="a bare string")
for number, digits in enumerate(["0.50", "-0.0", "1E+3", "0." + "123456789" * 5], start=2):
    Result.objects.create(submission_id=1, parameter_id=1, replicate=number, uncertainty=digits)
Technique.objects.create(pk=40, name="Deleted").delete()
"""

NEW_ROWS = """
from django.apps import apps
from django.db import IntegrityError, connection
from config.operations.backups.database import last_id
from core.models import AuditEntry
from schemes.models import Technique

assert Technique.objects.create(name="New").pk == 41
assert AuditEntry.objects.create(action="new").pk == AuditEntry.objects.count()
for model in apps.get_models(include_auto_created=True):
    if model._meta.auto_field:
        assert not model._base_manager.filter(pk__gt=last_id(model)).exists(), model
for sql in "UPDATE core_auditentry SET action = ''", "DELETE FROM core_auditentry":
    try:
        connection.cursor().execute(sql)
    except IntegrityError as error:
        print(str(error).splitlines()[0])
"""

# A release to come. As Django advises, it changes rows and their table in separate migrations.
LATER_MIGRATIONS = [
    """migrations.CreateModel("Note", [
        ("id", models.BigAutoField(primary_key=True)),
        ("result", models.ForeignKey("results.Result", models.PROTECT)),
    ])""",
    'migrations.RunSQL("INSERT INTO later_note (result_id) SELECT id FROM results_result")',
    'migrations.AddField("Note", "text", models.TextField(default="migrated"))',
]

AFTER_MIGRATING = """
from django.core.management import call_command
from django.db import connection
from core.models import Organiser
from evaluation.models import Score

call_command("migrate", check_unapplied=True, verbosity=0)
with connection.cursor() as cursor:
    cursor.execute("SELECT text FROM later_note")
    assert cursor.fetchall() == [("migrated",)] * 9
assert Organiser.objects.values_list("name", "logo").get() == ("Società", bytes(range(256)))
print(*Score.objects.order_by("enrolment__code").values_list("score", flat=True))
"""


@pytest.fixture
def empty_database():
    with empty_postgresql() as variables:
        yield variables


def test_an_embedded_installation_moves_row_for_row(tmp_path, empty_database):
    embedded = Installation(tmp_path / "embedded")
    moved = Installation(tmp_path / "moved", PROVA_TIME_ZONE="Asia/Tokyo", **empty_database)
    embedded.prova("restore", EARLIER)
    rows = embedded.python(AWKWARD_ROWS + EVERY_TABLE)
    assert "datetime(2026, 10, 25, 1, 30, 0, 1," in rows and "Decimal('0.50')" in rows

    embedded.prova("backup", tmp_path / "backup.zip")
    moved.prova("restore", tmp_path / "backup.zip")

    assert moved.python(EVERY_TABLE + NEW_ROWS) == rows + "The audit trail cannot be changed\n" * 2
    assert moved.documents() == embedded.documents()
    assert moved.prova("revalidate") == CLEAN


def test_a_backup_of_an_earlier_release_is_migrated(tmp_path, empty_database):
    migrations, previous = tmp_path / "later/migrations", ("results", "0002_initial")
    migrations.mkdir(parents=True)
    (migrations / "__init__.py").touch()
    (tmp_path / "later/__init__.py").touch()
    for number, operation in enumerate(LATER_MIGRATIONS):
        (migrations / f"step{number}.py").write_text(
            "from django.db import migrations, models\n"
            "class Migration(migrations.Migration):\n"
            f"    dependencies, operations = [{previous}], [{operation}]\n"
        )
        previous = ("later", f"step{number}")
    (tmp_path / "later/settings.py").write_text(
        "from config.settings import *\nINSTALLED_APPS += ['later']\n"
    )
    release = {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "later.settings"}
    later = Installation(tmp_path / "data", **release, **empty_database)

    later.prova("restore", EARLIER)

    # (x − 835) / 0.5 for each of `DENSITIES`
    assert later.python(AFTER_MIGRATING) == "-0.60 -0.40 -0.20 0.00 0.00 0.20 0.40 0.60 10.00\n"
    assert later.prova("revalidate") == CLEAN
