from typing import Any

from django.core.management.base import CommandError

from apps.core.commands import PortalCommand
from apps.core.reminders import send_due_reminders


class Command(PortalCommand):
    help = "Send the reminders that are due. Safe to repeat; the scheduler does it every 15 minutes."

    def handle(self, **_: Any) -> None:
        sent, failed = send_due_reminders()
        self.stdout.write(f"Reminders sent: {sent}.")
        if failed:
            raise CommandError(f"The mail server did not take {failed} more. They will be tried again.")
