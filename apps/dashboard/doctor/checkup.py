from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.calculation.notes import Note
from apps.core.reports import Report
from apps.dashboard.doctor import books, setup

MOST_SHOWN = 20
# Each with whether what it finds is a fault, and not only advice.
CHECKS: dict[str, tuple[StrOrPromise, Callable[[], Iterator[Note]], bool]] = {
    "set-up": (_("Set-up"), setup.faults, True),
    "advice": (_("Advice"), setup.advice, False),
    "ledger": (_("Ledger"), books.ledger_faults, True),
    "numbering": (_("Numbering"), books.numbering_faults, True),
    "files": (_("Stored PDFs"), books.file_faults, True),
}


@dataclass(frozen=True)
class Outcome:
    check: str
    notes: list[Note]
    not_shown: int

    @property
    def title(self) -> StrOrPromise:
        return CHECKS[self.check][0]

    @property
    def is_fault(self) -> bool:
        return bool(self.notes) and CHECKS[self.check][2]


def check_up() -> list[Outcome]:
    found = {name: check() for name, (_title, check, _is_fault) in CHECKS.items()}
    return [Outcome(name, list(islice(notes, MOST_SHOWN)), sum(1 for _note in notes)) for name, notes in found.items()]


CHECKUP = Report("checkup", _("Check-up"), int, Outcome, lambda _argument: (0, check_up()), lambda: False, renews=False)
