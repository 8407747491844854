from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.core.backup.saving import save_backup
from apps.core.commands import PortalCommand


class Command(PortalCommand):
    help = "Write one archive of the database, the documents and the keys. The portal may be in use."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, file: Path, **_: Any) -> None:
        saved = save_backup(file)
        for name in saved.missing:
            self.stderr.write(f"Warning: the stored file {name} is missing, so the backup lacks it too.")
        self.stdout.write(f"{file}: {saved.rows} records and {saved.files} files. It holds the keys: keep it private.")
