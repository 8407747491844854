import sys
from getpass import getpass
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.management.base import CommandError, CommandParser

from apps.core.commands import PortalCommand
from apps.core.models import Role, User
from apps.core.records import save_record


class Command(PortalCommand):
    help = "Create an administrator. The password is asked for, or read from standard input if that is not a terminal."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--email", default="")

    def handle(self, username: str, email: str, **_: Any) -> None:
        user = User(username=username, email=email, role=Role.ADMINISTRATOR)
        user.full_clean(exclude=["password"])
        password = _ask_password()
        validate_password(password, user)
        user.set_password(password)
        save_record(user, None)
        self.stdout.write(f"Created the administrator {user}.")


def _ask_password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass("Password: ")
    if password != getpass("Password again: "):
        raise CommandError("The two passwords differ.")
    return password
