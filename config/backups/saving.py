"""Making a backup while the portal runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from config.backups import archive, tables
from core import documents
from core.errors import Refused

# Not `atomic()`, which on SQLite takes the write lock and would hold up every submission.
BEGIN = {"sqlite": "BEGIN DEFERRED", "postgresql": "BEGIN ISOLATION LEVEL REPEATABLE READ"}


def save(path: Path) -> archive.Manifest:
    """Tables are read as the applied migrations define them, even if the code is already newer."""
    with archive.creating(path) as file:
        with _snapshot():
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
                archive.add(file, manifest, archive.table_member(table), tables.dump(model))
            stored = {row.path: row for row in state.apps.get_model("core.Document").objects.all()}
        for name, document in stored.items():  # files never change, so they need no snapshot
            try:
                content = documents.read(document)
            except (FileNotFoundError, documents.DamagedDocument):
                manifest.lost.append(name)
            else:
                archive.add(file, manifest, archive.DOCUMENTS + name, [content])
        archive.seal(file, manifest)
    return manifest


def unknown_migrations(loader: MigrationLoader, applied: list[tuple[str, str]]) -> bool:
    squashed = {key for migration in loader.disk_migrations.values() for key in migration.replaces}
    return not set(applied) <= {*loader.disk_migrations, *squashed}


@contextmanager
def _snapshot() -> Iterator[None]:
    with connection.cursor() as cursor:
        cursor.execute(BEGIN[connection.vendor])
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
