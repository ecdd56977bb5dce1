import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.core.management import BaseCommand, CommandError

from accounts.services.users import create_first_administrator
from core.errors import BadInput, Refused


class Command(BaseCommand):
    help = "Create the first administrator. Without a terminal, the password is read from stdin."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--email")
        parser.add_argument("--name")

    def handle(self, *args: object, email: str | None, name: str | None, **options: Any) -> None:
        if not sys.stdin.isatty():
            if not (email and name):
                raise CommandError("Give --email and --name, and the password on stdin.")
            self._create(email, name, sys.stdin.readline().rstrip("\r\n"))
            return
        self.stdout.write("The first administrator invites everyone else.")
        while True:
            try:
                self._create(email or input("E-mail: "), name or input("Name: "), _password())
            except CommandError as error:
                if isinstance(error.__cause__, Refused):
                    raise
                self.stderr.write(str(error))
                email = name = None
            else:
                return

    def _create(self, email: str, name: str, password: str) -> None:
        try:
            user = create_first_administrator(email=email, name=name, password=password)
        except (BadInput, Refused) as error:
            raise CommandError(error) from error
        self.stdout.write(f"{user.email} can now sign in.")


def _password() -> str:
    password = getpass("Password: ")
    if password != getpass("Password again: "):
        raise CommandError("The two passwords differ.")
    return password
