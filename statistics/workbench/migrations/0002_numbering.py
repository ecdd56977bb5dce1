import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def carry_on(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Each laboratory goes on from its highest numbers."""
    alias = schema_editor.connection.alias
    numberings = apps.get_model("workbench", "Numbering").objects.using(alias)
    for series, model in (("case", "Case"), ("study", "ValidationStudy")):
        rows = apps.get_model("workbench", model).objects.using(alias)
        for laboratory, last in rows.values_list("laboratory").annotate(models.Max("number")):
            numberings.update_or_create(laboratory_id=laboratory, defaults={series: last})


class Migration(migrations.Migration):
    dependencies = [("workbench", "0001_initial")]

    operations = [
        migrations.CreateModel(
            name="Numbering",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("case", models.PositiveIntegerField(default=0)),
                ("study", models.PositiveIntegerField(default=0)),
                (
                    "laboratory",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.laboratory",
                    ),
                ),
            ],
        ),
        migrations.RunPython(carry_on, migrations.RunPython.noop),
    ]
