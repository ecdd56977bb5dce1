from django.core.management import BaseCommand, call_command

from schemes import starter
from schemes.models import Scheme


class Command(BaseCommand):
    help = "Migrate the database and, if it has no scheme yet, load the starter catalogue."

    def handle(self, *args: object, **options: object) -> None:
        call_command("migrate", verbosity=0)
        if not Scheme.objects.exists():
            starter.load()
