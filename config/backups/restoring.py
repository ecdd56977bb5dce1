"""Filling an empty installation from a backup of this or any earlier release."""

from contextlib import ExitStack
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState

from config import datadir
from config.backups import archive, tables
from config.backups.saving import unknown_migrations
from config.cli.demo import FILLED
from core.errors import Refused


def restore(path: Path) -> archive.Manifest:
    """One transaction builds the backup's schema, loads it and migrates it to this release."""
    manifest = archive.verify(path)
    executor = MigrationExecutor(connection)
    if unknown_migrations(executor.loader, manifest.migrations):
        raise Refused(f"{path} comes from a newer Prova ({manifest.version}). Upgrade first.")
    if connection.introspection.table_names() or datadir.is_demo(settings.DATA_DIR):
        raise Refused(
            "This installation is not empty. Restore into a new data folder or database, "
            "before the portal's first start."
        )
    with ZipFile(path) as file, ExitStack() as undo:
        # SQLite changes a schema inside a transaction only if its checks were off beforehand.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _load(file, manifest, _migrate_to(executor, manifest.migrations))
            call_command("migrate", verbosity=0)
            for name in manifest.documents:
                _put(name, file.read(archive.DOCUMENTS + name), undo)
            if manifest.demo:
                marker = settings.DATA_DIR / datadir.DEMO_MARKER
                undo.callback(marker.unlink, missing_ok=True)
                marker.write_text(FILLED)
        undo.pop_all()
    return manifest


def _migrate_to(executor: MigrationExecutor, applied: list[tuple[str, str]]) -> ProjectState:
    latest = executor.loader.graph.leaf_nodes()
    plan = [
        (migration, backwards)
        for migration, backwards in executor.migration_plan(latest)
        if (migration.app_label, migration.name) in applied
    ]
    return executor.migrate(latest, plan=plan)


def _load(file: ZipFile, manifest: archive.Manifest, state: ProjectState) -> None:
    state.clear_delayed_apps_cache()
    models = tables.models_in(state)
    connection.check_constraints()  # defers again the foreign keys that migrations made immediate
    for table, columns in manifest.columns.items():
        with file.open(archive.table_member(table)) as lines:
            tables.load(models[table], columns, lines)
    connection.check_constraints()
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _put(name: str, content: bytes, undo: ExitStack) -> None:
    """A store that already has the document, such as a bucket that is kept, is left as it is."""
    if not default_storage.exists(name):
        undo.callback(default_storage.delete, name)
        default_storage.save(name, ContentFile(content))
    with default_storage.open(name) as stored:
        if stored.read() != content:
            raise Refused(f"The document store has another file at {name}. Move it away.")
