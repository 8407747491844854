"""What the management commands share: plain errors, and no traceback for bad input."""

from argparse import ArgumentTypeError
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from apps.calculation.notes import CalculationError
from apps.core.installation import is_initialised


class PortalCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--no-color",
        "--force-color",
    }
    needs_database = True

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.needs_database and not is_initialised():
                raise CommandError(f"The data folder {settings.DATA_DIR} is not ready. Run: heatportal init")
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError("\n".join(error.messages)) from error
        except CalculationError as error:
            raise CommandError(str(error)) from error
        except OperationalError as error:
            raise CommandError(f"The database is not available: {error}") from error
        except OSError as error:
            raise CommandError(f"{error.filename}: {error.strerror}" if error.filename else str(error)) from error


def read_limited(path: Path, most_mb: int) -> bytes:
    with path.open("rb") as file:
        content = file.read(most_mb * 2**20 + 1)
    if len(content) > most_mb * 2**20:
        raise CommandError(f"{path}: the file is over {most_mb} MB.")
    return content


def _assignment(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"expected COLUMN=VALUE, got {text!r}")
    return column.strip(), value


def add_assignments(parser: CommandParser, flag: str, metavar: str, about: str) -> None:
    parser.add_argument(flag, action="append", default=[], type=_assignment, metavar=metavar, help=about)
