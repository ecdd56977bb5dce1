"""Filling an empty installation from a backup of this or any earlier release."""

from contextlib import ExitStack
from itertools import islice
from pathlib import Path
from zipfile import ZipFile

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState
from django.db.models import Model

from config import datadir
from config.operations.backups import archive, database, tables
from config.operations.backups.saving import unknown_migrations
from core import documents
from core.errors import BadInput, Refused

MOST_MISFITS = 100


def restore(path: Path, *, skip_damaged_documents: bool = False) -> archive.Manifest:
    """One transaction builds the backup's schema, loads it and migrates it to this release."""
    manifest = archive.verify(path, skip_damaged_documents=skip_damaged_documents)
    executor = MigrationExecutor(connection, _after_each_migration)
    if unknown_migrations(executor.loader, manifest.migrations):
        raise Refused(f"{path} comes from a newer Prova ({manifest.version}). Upgrade first.")
    if manifest.demo and settings.PRODUCTION:
        raise Refused(f"{path} holds the demo, which production does not start on.")
    if connection.introspection.table_names() or datadir.is_demo(settings.DATA_DIR):
        raise Refused(
            "This installation is not empty. Restore into a new data folder or database, "
            "before the portal's first start."
        )
    latest = executor.loader.graph.leaf_nodes()
    with ZipFile(path) as file, ExitStack() as undo:
        # SQLite changes a schema inside a transaction only if its checks were off beforehand.
        with connection.constraint_checks_disabled(), transaction.atomic():
            _load(file, manifest, _migrate_to(executor, manifest.migrations))
            MigrationExecutor(connection, _after_each_migration).migrate(latest)
            call_command("migrate", verbosity=0)  # for its signal, which adds content types
            for name in manifest.documents:
                put_document(name, file.read(archive.DOCUMENTS + name), undo)
            if manifest.demo:
                marker = settings.DATA_DIR / datadir.DEMO_MARKER
                undo.callback(marker.unlink, missing_ok=True)
                marker.write_text(datadir.FILLED)
        undo.pop_all()
    return manifest


def _after_each_migration(event: str, *_details: object) -> None:
    """Run the checks that the migration's own commit would have run.

    PostgreSQL does not alter a table while checks of its rows are pending.
    """
    if event == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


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
    for table, columns in manifest.columns.items():
        if table not in models or set(columns) != set(tables.fields_of(models[table])):
            raise BadInput(f"The backup's table {table} does not fit the migrations that it lists.")
    if connection.vendor == "postgresql":
        _refuse_misfits(file, manifest, models)
    for table, columns in manifest.columns.items():
        with file.open(archive.table_member(table)) as lines:
            tables.load(models[table], columns, lines)
        database.resume_ids(models[table], manifest.last_ids.get(table, 0))
    connection.check_constraints()


def _refuse_misfits(
    file: ZipFile, manifest: archive.Manifest, models: dict[str, type[Model]]
) -> None:
    found: list[str] = []
    for table, columns in manifest.columns.items():
        with file.open(archive.table_member(table)) as lines:
            misfits = tables.misfits(models[table], columns, lines)
            found += islice(misfits, MOST_MISFITS - len(found))
    if found:
        advice = "PostgreSQL cannot store these values. Correct them in SQLite, and back up again."
        raise BadInput("\n".join([advice, *found]))


def put_document(name: str, content: bytes, undo: ExitStack) -> None:
    """A store that already has the document, such as a bucket that is kept, is left as it is."""
    if default_storage.exists(name):
        with default_storage.open(name) as file:
            found = file.read()
        if found == content:
            return
        if not content.startswith(found):
            raise Refused(f"The document store has another file at {name}. Move it away.")
        default_storage.delete(name)  # a restore was killed while it wrote this one
    undo.callback(default_storage.delete, name)
    default_storage.save(name, ContentFile(content))
    documents.make_sure(name, content)
