from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser

from apps.core.backup.restoring import restore_backup
from apps.core.commands import PortalCommand


class Command(PortalCommand):
    help = "Fill an empty data folder, and an empty database if DATABASE_URL names one, from a backup."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, file: Path, **_: Any) -> None:
        manifest = restore_backup(file)
        rows = sum(table.rows for table in manifest.tables.values())
        self.stdout.write(
            f"Restored {rows} records, as of {manifest.made_at:%Y-%m-%d %H:%M} UTC, to {settings.DATA_DIR}"
        )
