from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from accounts.services.second_factor import reset
from accounts.services.users import user_with
from core.errors import Refused


class Command(BaseCommand):
    help = "Turn off two-factor sign-in for an administrator whom no colleague can reset."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--reason", required=True, help="kept in the audit trail")

    def handle(self, *args: Any, **options: Any) -> str:
        if not (person := user_with(options["email"])):
            raise CommandError(f"No account has the address {options['email']}.")
        try:
            reset(actor=None, person=person, reason=options["reason"])
        except Refused as error:
            raise CommandError(str(error)) from error
        return f"Two-factor sign-in is off for {person.email}."
