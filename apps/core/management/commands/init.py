from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import CommandParser

from apps.core.commands import PortalCommand
from apps.core.countries import COUNTRIES
from apps.core.installation import initialise
from apps.core.models import User


class Command(PortalCommand):
    help = "Create or upgrade the data folder. Safe to repeat."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--country", choices=COUNTRIES, type=str.upper, help="chosen once (default: RU)")
        parser.add_argument("--demo", action="store_true", help="fill an empty installation with invented data")

    def handle(self, country: str | None, demo: bool, **_: Any) -> None:
        installation = initialise(country)
        self.stdout.write(f"Data folder: {settings.DATA_DIR} (country {installation.country_code})")
        if demo:
            call_command("load_demo", stdout=self.stdout)
        elif installation.is_demo:
            self.stderr.write(
                "This data folder holds the demo, whose password is public. "
                "Set HEATPORTAL_HOME to a new folder for real data."
            )
        elif not User.objects.exists():
            self.stdout.write("There are no accounts yet. Create the first: heatportal create-admin NAME")
