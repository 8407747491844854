from pathlib import Path
from typing import Any

from django.core.management.base import CommandError, CommandParser

from apps.core.commands import PortalCommand, add_assignments
from apps.core.tabular.importing import import_table
from apps.core.tabular.kinds import importable_kinds
from apps.core.tabular.options import ENCODINGS, Options


class Command(PortalCommand):
    help = "Import a table: all of its rows or none. Importing a file again changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", choices=importable_kinds())
        parser.add_argument("file", type=Path)
        add_assignments(parser, "--set", "COLUMN=VALUE", "supply a column that the file lacks")
        add_assignments(parser, "--map", "HEADER=COLUMN", "say what a header, or #N, means; an empty COLUMN ignores it")
        parser.add_argument("--encoding", choices=ENCODINGS, default="", help="of a text file, if detection fails")
        parser.add_argument("--decimal", choices=[",", "."], default="", metavar="MARK", help="the decimal mark")
        parser.add_argument("--sheet", default="", help="read only this sheet of a workbook")
        parser.add_argument("--dry-run", action="store_true", help="check the file and write nothing")

    def handle(self, kind: str, file: Path, dry_run: bool, **flags: Any) -> None:
        options = Options(
            given=dict(flags["set"]),
            mapping=dict(flags["map"]),
            encoding=flags["encoding"],
            decimal=flags["decimal"],
            sheet=flags["sheet"],
        )
        with file.open("rb") as stream:
            report = import_table(importable_kinds()[kind], stream, file.name, options, None, dry_run=dry_run)
        for warning in report.warnings:
            self.stderr.write(f"{file}: warning: {warning}", style_func=self.style.WARNING)
        if report.errors:
            raise CommandError("\n".join([*(f"{file}: {error}" for error in report.errors), "Nothing was imported."]))
        counts = f"{report.created} new, {report.changed} changed, {report.unchanged} unchanged"
        self.stdout.write(f"{file}: {counts}{' (dry run: nothing was written)' if dry_run else ''}.")
        for label, value in report.summary:
            self.stdout.write(f"{label}: {value}")
