from typing import Any

from django.core.management.base import CommandError, CommandParser

from apps.core.accounts.two_factor import turn_off
from apps.core.commands import PortalCommand
from apps.core.models import User


class Command(PortalCommand):
    help = "Forget a user's authenticator app, as when the only administrator has lost the phone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, username: str, **_: Any) -> None:
        if not (user := User.objects.filter(username=User.normalize_username(username)).first()):
            raise CommandError(f"There is no user {username}.")
        turn_off(user, None)
        self.stdout.write(f"{user} has no authenticator app now.")
