from typing import Any

from django.core.management.base import CommandError, CommandParser

from apps.billing.closing import close_month
from apps.core.commands import PortalCommand
from apps.core.periods import parse_month


class Command(PortalCommand):
    help = "Issue a month's acts and sign them. Safe to repeat. Fails if any contract is blocked; the rest are issued."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("month", metavar="YYYY-MM")

    def handle(self, month: str, **_: Any) -> None:
        try:
            first_day = parse_month(month)
        except ValueError as error:
            raise CommandError(f"{month!r} is not a month. Write it as YYYY-MM.") from error
        closing = close_month(first_day, None)
        for contract, warnings in closing.warnings.items():
            for warning in warnings:
                self.stderr.write(f"{contract}: warning: {warning}", style_func=self.style.WARNING)
        self.stdout.write(f"{month}: {closing.issued} acts issued, {len(closing.blocked)} contracts blocked.")
        if closing.blocked:
            causes = (f"{contract}: {note}" for contract, notes in closing.blocked.items() for note in notes)
            raise CommandError(
                "\n".join(["These contracts have no act. Settle the causes and close the month again.", *causes])
            )
