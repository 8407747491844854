import io
import signal
import sys
from typing import Any

from django.core.management.base import CommandParser

from apps.core.commands import PortalCommand, add_assignments
from apps.core.tabular.exporting import named_rows, select_rows
from apps.core.tabular.kinds import KINDS
from apps.core.tabular.writing import write_csv


class Command(PortalCommand):
    help = "Print a table as UTF-8 CSV, with ISO dates and decimal points. `import` reads it back."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=KINDS)
        add_assignments(parser, "--set", "COLUMN=VALUE", "export only the rows with this value")

    def handle(self, kind: str, **flags: Any) -> None:
        # End quietly when a reader such as `head` has what it wanted.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")
        write_csv(self.stdout, named_rows(KINDS[kind], select_rows(KINDS[kind], dict(flags["set"]))))
