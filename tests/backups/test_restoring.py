import subprocess
from contextlib import ExitStack
from zipfile import ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import IntegrityError, connection, transaction

from config.operations.backups import archive, restoring
from core import documents
from core.errors import BadInput, Refused
from core.models import AuditEntry, Document
from tests.backups.installations import EARLIER, EVERY_TABLE
from tests.servers import PROVA, own_installation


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
    exec(EVERY_TABLE, {})
    assert prova("manage", "shell", "-v0", "-c", EVERY_TABLE).stdout == capsys.readouterr().out
    for document in Document.objects.all():
        assert (folder / "documents" / document.path).read_bytes() == documents.read(document)


def spoil(member, path):
    with ZipFile(EARLIER) as whole, ZipFile(path, "w") as copy:
        copy.comment = whole.comment
        for name in whole.namelist():
            copy.writestr(name, whole.read(name) + b" " * (name == member))
    return path


@pytest.mark.parametrize("member", ["tables/evaluation_score.jsonl", archive.MANIFEST])
def test_an_edited_table_or_manifest_is_never_restored(tmp_path, member):
    with pytest.raises(BadInput, match=f"{member} does not match"):
        restoring.restore(spoil(member, tmp_path / "edited.zip"), skip_damaged_documents=True)


def test_a_truncated_backup_is_refused(tmp_path):
    (tmp_path / "cut.zip").write_bytes(EARLIER.read_bytes()[:-200])
    with pytest.raises(BadInput, match="cannot be read"):
        restoring.restore(tmp_path / "cut.zip")


def test_a_damaged_document_is_skipped_only_on_request(tmp_path):
    first, *others = archive.verify(EARLIER).documents
    rotten = spoil(None, tmp_path / "rotten.zip")
    rotten.write_bytes(rotten.read_bytes().replace(b"%PDF", b"%PDG", 1))
    with pytest.raises(BadInput, match=f"{first} does not match.*--skip-damaged-documents"):
        restoring.restore(rotten)
    manifest = archive.verify(rotten, skip_damaged_documents=True)
    assert (manifest.lost, manifest.documents) == ([first], others)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"format": 2}, "newer Prova"),
        ({"migrations": [("core", "9999_later")]}, "newer Prova"),
        ({"sha256": {"documents/../outside": ""}}, "outside the store"),
        ({"sha256": {"documents//outside": ""}}, "outside the store"),
        ({"columns": {"core_job": ["id"]}}, "core_job has no SHA-256"),
        ({"demo": True}, "holds the demo"),
        ({}, "not empty"),
    ],
)
def test_restore_says_why_it_refuses(db, settings, tmp_path, changes, message):
    settings.PRODUCTION = True
    manifest = archive.verify(EARLIER)
    for field, value in {"sha256": {}, "columns": {}, **changes}.items():
        setattr(manifest, field, value)
    with archive.creating(tmp_path / "other.zip") as file:
        archive.seal(file, manifest)
    with pytest.raises((BadInput, Refused), match=message):
        restoring.restore(tmp_path / "other.zip")


@pytest.mark.parametrize("left", [b"", b"%PD"])
def test_a_document_that_a_killed_restore_left_unfinished_is_written_again(left):
    name = default_storage.save("unfinished", ContentFile(left))
    restoring.put_document(name, b"%PDF-1.7", ExitStack())
    with default_storage.open(name) as file:
        assert file.read() == b"%PDF-1.7"


@pytest.mark.parametrize(
    "sql", ["UPDATE core_auditentry SET action = 'other'", "DELETE FROM core_auditentry"]
)
def test_the_database_refuses_to_change_the_audit_trail(transactional_db, sql):
    AuditEntry.objects.create(action="kept")
    with pytest.raises(IntegrityError, match="audit trail"), transaction.atomic():
        connection.cursor().execute(sql)
    assert AuditEntry.objects.get().action == "kept"
