from django.core.management import call_command
from django.db import migrations


def create(_apps, editor):
    call_command("createcachetable", "prova_cache", database=editor.connection.alias, verbosity=0)


def drop(_apps, editor):
    editor.execute("DROP TABLE prova_cache")


class Migration(migrations.Migration):
    operations = [migrations.RunPython(create, drop)]
