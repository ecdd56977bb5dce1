import django.db.models.deletion
from django.db import migrations, models

import core.models.base


class Migration(migrations.Migration):
    dependencies = [
        ("evaluation", "0002_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="evaluation",
            name="sources",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="score",
            name="certified_k",
            field=core.models.base.ExactDecimalField(null=True),
        ),
        migrations.AddField(
            model_name="score",
            name="certified_uncertainty",
            field=core.models.base.ExactDecimalField(null=True),
        ),
        migrations.AddField(
            model_name="score",
            name="certified_value",
            field=core.models.base.ExactDecimalField(null=True),
        ),
        migrations.AddField(
            model_name="score",
            name="keep_reason",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="score",
            name="parameter_reason",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="score",
            name="remark",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="score",
            name="uncertainty",
            field=core.models.base.ExactDecimalField(null=True),
        ),
        migrations.CreateModel(
            name="EvaluationPart",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField()),
                ("key", models.CharField(max_length=110)),
                ("name", models.CharField(max_length=200)),
                ("name_it", models.CharField(blank=True, max_length=200)),
                ("data", models.BinaryField()),
                (
                    "evaluation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="parts",
                        to="evaluation.evaluation",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "constraints": [
                    models.UniqueConstraint(fields=("evaluation", "key"), name="part_key")
                ],
            },
        ),
    ]
