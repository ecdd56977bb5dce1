from django.db import migrations, models

import schemes.models.shared


class Migration(migrations.Migration):
    dependencies = [
        ("schemes", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="round",
            name="rule_set",
            field=models.CharField(
                choices=schemes.models.shared.rule_set_choices,
                default="gesd",
                max_length=10,
                verbose_name="scoring rules",
            ),
        ),
        migrations.AlterField(
            model_name="scheme",
            name="rule_set",
            field=models.CharField(
                choices=schemes.models.shared.rule_set_choices,
                default="gesd",
                max_length=10,
                verbose_name="scoring rules",
            ),
        ),
    ]
