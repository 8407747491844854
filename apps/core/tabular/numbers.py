"""Numbers in any of the ways that people write them."""

import math
import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from django.utils.translation import gettext

from apps.core.tabular.cells import INVISIBLE, Cell, CellError, quoted

PLAIN = re.compile(r"[-+]?(?:\d{1,20}(?:([.,])(\d{0,30}))?|([.,])\d{1,30})(?:[eE][-+]?\d{1,2})?", re.ASCII)
GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '.,])\d{3}(?:\1\d{3}){0,5}(?:([.,])\d{1,30})?", re.ASCII)
# 1,234 is one and a bit, or a thousand and more.
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# A narrow cell wrapped its last digits onto a second line.
WRAPPED = re.compile(r"[-+]?\d+[.,]\d+ \d{1,3}", re.ASCII)
DURATION = re.compile(r"(\d{1,5})\s*(?::|ч|г|год|h)\s*([0-5]\d)(?::([0-5]\d))?\s*(?:м|мин|хв|m|min)?\.?", re.ASCII)
SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'"})
SPREADSHEET_EPOCH = datetime(1899, 12, 31)


def mend_wrapped(cell: Cell) -> str | None:
    if isinstance(cell, str) and WRAPPED.fullmatch(text := " ".join(cell.split())):
        return text.replace(" ", "")
    return None


class NumberReader:
    """Reads one file's numbers, and keeps the evidence of which mark is its decimal one."""

    def __init__(self, decimal: str = "") -> None:
        self.decimal = decimal
        self.proven_marks: set[str] = set()
        # The first value that each mark left open, with where it stood.
        self.open_values: dict[str, tuple[object, str]] = {}

    def read(self, cell: Cell, where: object = None) -> Decimal:
        if isinstance(cell, str):
            return Decimal(self._canonical(cell, where))
        if isinstance(cell, date | time | timedelta):
            raise CellError(
                gettext("A spreadsheet has turned this number into a date. Format the column and retype it.")
            )
        if isinstance(cell, bool) or cell is None or not (math.isfinite(cell) and abs(cell) < 1e20):
            raise _not_a_number(cell)
        return Decimal(f"{cell:.15g}")

    def _canonical(self, cell: str, where: object) -> str:
        text = " ".join(cell.translate(INVISIBLE).translate(SIGNS).lstrip("'").split())
        text = re.sub(r"^([-+]) ", r"\1", text)
        if plain := PLAIN.fullmatch(text):
            mark = plain[1] or plain[3]
            if not mark or mark == self.decimal:
                return text.replace(",", ".")
            if not self.decimal:
                if EITHER_WAY.fullmatch(text):
                    self.open_values.setdefault(mark, (where, cell))
                else:
                    self.proven_marks.add(mark)
                return text.replace(",", ".")
        grouped = GROUPED.fullmatch(text)
        if (
            not grouped
            or grouped[1] in (grouped[2], self.decimal)
            or (self.decimal and grouped[2] not in (None, self.decimal))
        ):
            raise _not_a_number(cell)
        if grouped[2]:
            self.proven_marks.add(grouped[2])
        return text.replace(grouped[1], "").replace(",", ".")

    def ambiguous_values(self, delimiter: str) -> list[tuple[object, str]]:
        """Values such as 1,234 in a file that gives reason to take their mark for a thousands separator."""
        return [
            found
            for mark, found in self.open_values.items()
            if mark not in self.proven_marks and (self.proven_marks or mark == delimiter or (len(self.open_values) > 1))
        ]

    def doubtful_value(self, delimiter: str) -> tuple[object, str] | None:
        """A value such as 7.900 in a file with semicolons, which usually go with a decimal comma."""
        is_doubtful = delimiter == ";" and not self.proven_marks and len(self.open_values) == 1
        return self.open_values.get(".") if is_doubtful else None

    def read_hours(self, cell: Cell, where: object = None) -> Decimal:
        """A number of hours, or a duration such as 22:57."""
        if isinstance(cell, datetime) and cell.year <= 1900:
            cell = cell - SPREADSHEET_EPOCH
        if isinstance(cell, time):
            cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
        if isinstance(cell, str) and (found := DURATION.fullmatch(cell)):
            cell = timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=int(found[3] or 0))
        if isinstance(cell, timedelta):
            return round(Decimal(round(cell.total_seconds())) / 3600, 4)
        return self.read(cell, where)


def _not_a_number(cell: Cell) -> CellError:
    return CellError(gettext("%(value)s is not a number.") % {"value": quoted(cell)})
