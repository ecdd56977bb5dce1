import errno
import json
import os
import signal
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.files.storage import FileSystemStorage, default_storage
from django.db import connection

from config.cli import main
from config.operations.backups import archive, tables
from core import documents
from core.models import AuditEntry, Document, Job
from schemes.models import Technique


def test_a_write_during_a_backup_neither_waits_nor_shows(transactional_db, tmp_path, monkeypatch):
    dump = tables.dump

    def write():
        Technique.objects.create(name="Written meanwhile")
        connection.close()

    def dump_after_a_write(model):
        if model._meta.db_table == "schemes_technique":
            with ThreadPoolExecutor() as portal:
                portal.submit(write).result()
        return dump(model)

    Technique.objects.create(name="Written before")
    monkeypatch.setattr(tables, "dump", dump_after_a_write)
    assert main(["backup", str(tmp_path / "backup.zip")]) == 0
    with ZipFile(tmp_path / "backup.zip") as file:
        (line,) = file.read("tables/schemes_technique.jsonl").splitlines()
    assert "Written before" in json.loads(line)
    assert Technique.objects.count() == 2


def test_a_full_disk_or_a_stop_leaves_only_the_previous_backup(backup, monkeypatch, capsys):
    before = backup.read_bytes()

    def fill_the_disk(_archive, _manifest, _name, chunks):
        for _chunk in chunks:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(archive, "add", fill_the_disk)
    assert main(["backup", str(backup)]) == 2
    assert "was not written: [Errno 28] No space" in capsys.readouterr().err
    monkeypatch.setattr(archive, "add", lambda *_: signal.raise_signal(signal.SIGTERM))
    with pytest.raises(SystemExit, match="143"):
        main(["backup", str(backup)])
    assert list(backup.parent.iterdir()) == [backup]
    assert backup.read_bytes() == before
    assert backup.stat().st_mode & 0o777 == 0o600


def test_the_last_copy_of_a_lost_document_is_kept(backup, capsys):
    before = backup.read_bytes()
    missing, unreadable = Document.objects.order_by("pk").values_list("path", flat=True)[:2]
    default_storage.delete(missing)
    default_storage.delete(unreadable)
    Path(default_storage.path(unreadable)).mkdir()
    for _night in range(2):
        assert main(["backup", str(backup)]) == 1
    assert sorted(archive.verify(backup).lost) == sorted([missing, unreadable])
    (kept,) = backup.parent.glob("backup-before-*.zip")
    assert kept.read_bytes() == before
    report = capsys.readouterr().err
    assert str(kept) in report and missing in report and unreadable in report


def test_a_hiccup_of_the_store_loses_nothing_and_an_outage_stops_the_backup(backup, monkeypatch):
    read, calls = FileSystemStorage.open, count()
    monkeypatch.setattr(
        FileSystemStorage, "open", lambda *args: read(*args) if next(calls) else 1 / 0
    )
    assert main(["backup", str(backup)]) == 0
    before = backup.read_bytes()
    monkeypatch.setattr(FileSystemStorage, "open", lambda *args: 1 / 0)
    assert main(["backup", str(backup)]) == 2
    assert (list(backup.parent.iterdir()), backup.read_bytes()) == ([backup], before)


def test_a_backup_replaces_nothing_of_the_installation(db, tmp_path, settings, capsys):
    document = documents.store(b"issued", filename="issued.pdf")
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "link").symlink_to(settings.DATA_DIR / "secret-key")
    own = [default_storage.path(document.path), tmp_path / "link"]
    if connection.vendor == "sqlite":
        own += [connection.settings_dict["NAME"] + end for end in ("", "-wal")]
    for paths, cause in (own, "belongs to"), ([tmp_path, tmp_path / "pipe"], "is not a file"):
        for path in paths:
            assert main(["backup", str(path)]) == 2
            assert cause in capsys.readouterr().err
    assert documents.read(document) == b"issued"


def test_a_table_of_huge_rows_is_never_whole_in_memory(db):
    Job.objects.bulk_create(Job(arguments={"text": "x" * 300_000}) for _ in range(50))
    lines, columns = list(tables.dump(Job)), list(tables.fields_of(Job))
    tracemalloc.start()
    try:
        tables.load(Job, columns, lines)
        size = sum(map(len, tables.dump(Job)))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert size > 15_000_000 > 3 * peak


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"action": "é" * 80, "data": {"path": "C:\\u0000", "sign": "😀"}}, None),
        ({"action": "x" * 80 + " "}, "action: 81 characters, where 80 fit"),
        ({"action": "a\0b"}, "action: a NUL or a broken character"),
        ({"data": {"rows": [["a\0b"]]}}, "data: a NUL or a broken character"),
        ({"data": {"\ud800": 1}}, "data: a NUL or a broken character"),
        ({"round_id": 2**63}, "round_id: 9223372036854775808 is out of range"),
    ],
)
def test_what_postgresql_cannot_store_is_named(changes, expected):
    row = {"id": 7, "actor_id": None, **changes}
    found = tables.misfits(AuditEntry, list(row), [json.dumps(list(row.values())).encode()])
    assert list(found) == ([f"core_auditentry, row 7, {expected}"] if expected else [])
