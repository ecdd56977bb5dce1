"""Making a backup while the portal runs."""

from contextlib import ExitStack, closing
from importlib import metadata
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from config.operations.backups import archive, database, tables
from core import documents
from core.errors import Refused, Unavailable
from core.models import Document

SQLITE_FILES = ("", "-wal", "-shm")
OUTAGE_AFTER = 10  # documents in a row that the store failed to give, twice each


class Saved(NamedTuple):
    manifest: archive.Manifest
    earlier: Path | None
    """Where the backup that was replaced is kept, if it has a document that this one lacks."""


def save(path: Path) -> Saved:
    path, earlier = path.resolve(), None
    _check_replaceable(path)
    with ExitStack() as undo:
        with archive.creating(path) as file:
            with database.snapshot():
                manifest, stored = _add_tables(file)
            _add_documents(file, manifest, stored)  # files never change, so they need no snapshot
            archive.seal(file, manifest)
            if manifest.lost and archive.holds_any(path, manifest.lost):
                stamp = f"{manifest.made_at:%Y%m%dT%H%M%SZ}"
                earlier = path.rename(path.with_stem(f"{path.stem}-before-{stamp}"))
                undo.callback(earlier.rename, path)
        undo.pop_all()
    return Saved(manifest, earlier)


def _check_replaceable(path: Path) -> None:
    if path.exists() and not path.is_file():
        raise Refused(f"{path} is not a file. Name the file to write, such as prova.zip.")
    sqlite = Path(connection.settings_dict["NAME"]).resolve()
    own = {settings.DATA_DIR / "secret-key", *(Path(f"{sqlite}{end}") for end in SQLITE_FILES)}
    if path in own or path.is_relative_to(Path(settings.MEDIA_ROOT).resolve()):
        raise Refused(f"{path} belongs to the installation. Write the backup somewhere else.")


def _add_tables(file: ZipFile) -> tuple[archive.Manifest, dict[str, Document]]:
    """Tables are read as the applied migrations define them, even if the code is already newer."""
    loader = MigrationLoader(connection)
    applied = sorted(loader.applied_migrations)
    if not applied:
        raise Refused("There is nothing to back up. Check PROVA_DATA_DIR and DATABASE_URL.")
    if unknown_migrations(loader, applied):
        raise Refused("The database belongs to a newer Prova. Back it up with that one.")
    manifest = archive.Manifest(
        format=archive.FORMAT,
        version=metadata.version("prova-portal"),
        made_at=timezone.now(),
        demo=settings.IS_DEMO,
        migrations=applied,
    )
    state = loader.project_state([key for key in applied if key in loader.graph.nodes])
    for table, model in tables.models_in(state).items():
        manifest.columns[table] = list(tables.fields_of(model))
        manifest.last_ids[table] = database.last_id(model)
        with closing(tables.dump(model)) as lines:  # its cursor must not outlive the snapshot
            archive.add(file, manifest, archive.table_member(table), lines)
    stored = state.apps.get_model("core.Document").objects.only("path", "sha256")
    return manifest, {document.path: document for document in stored}


def _add_documents(file: ZipFile, manifest: archive.Manifest, stored: dict[str, Document]) -> None:
    """One bad sector must not cost the backup of everything else, but an outage stops it."""
    failures = 0
    for name, document in stored.items():
        try:
            content = _read(document)
        except (documents.MissingDocument, documents.DamagedDocument):
            manifest.lost.append(name)
        except Unavailable:
            manifest.lost.append(name)
            if (failures := failures + 1) == min(OUTAGE_AFTER, len(stored)):
                raise
        else:
            failures = 0
            archive.add(file, manifest, archive.DOCUMENTS + name, [content])


def _read(document: Document) -> bytes:
    try:
        return documents.read(document)
    except Unavailable:
        return documents.read(document)


def unknown_migrations(loader: MigrationLoader, applied: list[tuple[str, str]]) -> bool:
    squashed = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    return not set(applied) <= {*loader.disk_migrations, *squashed}
