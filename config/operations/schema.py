"""Tables for an empty database that will be thrown away, made straight from the models.

Migrating takes ten times as long, since Django rebuilds every model after each step. The demo and
the quick tests use this; a real installation always migrates.
"""

from collections.abc import Iterator

from django.apps import apps
from django.db import connection
from django.db.migrations import Migration, RunPython
from django.db.migrations.executor import MigrationExecutor
from django.test.utils import override_settings


def create_tables() -> None:
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            editor.create_model(model)
    run_code_steps()
    recorder = MigrationExecutor(connection).recorder
    for migration in _migrations():
        recorder.record_applied(migration.app_label, migration.name)


def run_code_steps() -> None:
    """Run what Prova's migrations do besides making tables, such as adding triggers.

    A step that only converts rows is marked `elidable`, and is left out.
    """
    with connection.schema_editor() as editor:
        for migration in _migrations():
            if not apps.get_app_config(migration.app_label).name.startswith(("django", "allauth")):
                for step in migration.operations:
                    if isinstance(step, RunPython) and not step.elidable:
                        step.code(apps, editor)  # type: ignore[arg-type]


def _migrations() -> Iterator[Migration]:
    with override_settings(MIGRATION_MODULES={}):  # the quick tests hide them from Django
        executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    return (migration for migration, _backwards in plan)
