import subprocess
from zipfile import ZipFile

import pytest
from django.core.files.storage import default_storage
from django.db import IntegrityError, connection, transaction
from django.db.models import QuerySet

from config.backups import archive, restoring
from config.cli import main
from core import documents
from core.errors import BadInput, Refused
from core.models import AuditEntry, Document, Organiser
from evaluation.models import Evaluation, Score
from tests.evaluation.rounds import evaluate_and_publish, reported_round
from tests.processes import PROVA, own_installation

EVERY_TABLE = """
from django.apps import apps
for model in apps.get_models(include_auto_created=True):
    print(model._meta.label, list(model._base_manager.order_by("pk").values_list()))
"""


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr("core.pdf.engine.typeset", lambda *_, **__: b"%PDF-1.7")
    monkeypatch.setattr("django.setup", lambda: None)


@pytest.fixture
def backup(transactional_db, tmp_path):
    evaluate_and_publish(reported_round())
    Organiser.objects.create(pk=1, name="Società", logo=bytes(range(256)))
    documents.store(b"last", filename="last.pdf")
    assert main(["backup", str(tmp_path / "backup.zip")]) == 0
    return tmp_path / "backup.zip"


@pytest.mark.process
def test_a_failed_restore_leaves_nothing_and_the_next_brings_back_every_table(backup, capsys):
    folder = backup.parent / "new"

    def prova(*arguments):
        env = own_installation(folder)
        return subprocess.run([*PROVA, *arguments], env=env, capture_output=True, text=True)

    obstacle = folder / "documents" / Document.objects.latest("pk").path
    obstacle.parent.mkdir(parents=True)
    obstacle.write_bytes(b"another")
    assert "has another file" in prova("restore", backup).stderr
    assert list(folder.glob("documents/*/*")) == [obstacle]
    obstacle.unlink()

    restored = prova("restore", backup)
    assert restored.returncode == 0, restored.stderr
    capsys.readouterr()
    exec(EVERY_TABLE)
    assert prova("manage", "shell", "-v0", "-c", EVERY_TABLE).stdout == capsys.readouterr().out
    for document in Document.objects.all():
        assert (folder / "documents" / document.path).read_bytes() == documents.read(document)
    assert backup.stat().st_mode & 0o777 == 0o600


def test_restore_refuses_damage_newer_versions_and_an_installation_in_use(backup):
    other = backup.with_name("other.zip")
    with ZipFile(backup) as whole:
        names = whole.namelist()
        for spoilt in ("tables/evaluation_score.jsonl", names[-2], archive.MANIFEST):
            with ZipFile(other, "w") as copy:
                copy.comment = whole.comment
                for name in names:
                    copy.writestr(name, whole.read(name) + b" " * (name == spoilt))
            with pytest.raises(BadInput, match=f"{spoilt} does not match"):
                restoring.restore(other)
    other.write_bytes(backup.read_bytes()[:-200])
    with pytest.raises(BadInput, match="cannot be read"):
        restoring.restore(other)
    for field, newer in {"format": 2, "migrations": [("core", "9999_later")]}.items():
        manifest = archive.verify(backup)
        manifest.sha256 = {}
        setattr(manifest, field, newer)
        with archive.creating(other) as file:
            archive.seal(file, manifest)
        with pytest.raises(Refused, match="newer Prova"):
            restoring.restore(other)
    with pytest.raises(Refused, match="not empty"):
        restoring.restore(backup)


def test_revalidate_lists_each_difference_and_a_backup_names_what_is_lost(backup, capsys):
    assert main(["revalidate"]) == 0
    evaluation = Evaluation.objects.get()
    evaluation.outcomes["parameters"][0]["groups"][0]["assigned_value"] = 1.5
    evaluation.save()
    QuerySet(Score).filter(pk=Score.objects.earliest("pk").pk).update(score="77.7")
    lost = Document.objects.latest("pk").path
    default_storage.delete(lost)

    assert main(["revalidate"]) == 1
    report = capsys.readouterr().out
    assert "[assigned_value]: stored 1.5," in report and "[score]: stored 77.7," in report
    assert lost in report and "Differences: 3." in report
    assert main(["backup", str(backup)]) == 1
    assert archive.verify(backup).lost == [lost]


@pytest.mark.parametrize(
    "sql", ["UPDATE core_auditentry SET action = 'other'", "DELETE FROM core_auditentry"]
)
def test_the_database_refuses_to_change_the_audit_trail(transactional_db, sql):
    AuditEntry.objects.create(action="kept")
    with pytest.raises(IntegrityError, match="audit trail"), transaction.atomic():
        connection.cursor().execute(sql)
    assert AuditEntry.objects.get().action == "kept"
