from typing import Any

from django.core.management.base import CommandError

from apps.core.bulk import snapshot
from apps.core.commands import PortalCommand
from apps.dashboard.doctor.checkup import check_up


class Command(PortalCommand):
    help = "Check the set-up, the ledger, the numbering and each stored PDF. Status 1 if there is a fault."

    def handle(self, **_: Any) -> None:
        with snapshot():
            outcomes = check_up()
        for outcome in outcomes:
            output = self.stderr if outcome.is_fault else self.stdout
            output.write(f"{outcome.title}: {len(outcome.notes) + outcome.not_shown or 'OK'}")
            for note in outcome.notes:
                output.write(f"  {note}")
        if faulty := [str(outcome.title) for outcome in outcomes if outcome.is_fault]:
            raise CommandError(f"Faults in: {', '.join(faulty)}.")
