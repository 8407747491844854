from typing import Any

from apps.core.commands import PortalCommand
from apps.core.models import Installation
from apps.demo.loading import ACCOUNTS, PASSWORD, load_demo


class Command(PortalCommand):
    help = "Fill an empty installation with the demo. `init --demo` calls this."

    def handle(self, **_: Any) -> None:
        if not Installation.current().is_demo:
            self.stdout.write("Preparing the demo and signing its documents. This takes about 20 seconds, once.")
            self.stdout.flush()
        load_demo()
        self.stdout.write(f"Demo sign-ins (invented data), all with the password {PASSWORD}")
        for name, role in ACCOUNTS.items():
            self.stdout.write(f"  {name:12} {role.label}")
