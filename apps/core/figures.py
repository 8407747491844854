"""A table of calculated figures, for a page, a PDF and a workbook alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from apps.calculation.formats import format_number
from apps.core.display import NOTHING


@dataclass(frozen=True)
class Table:
    title: str
    # A label and its decimals; None for text, and -1 for as many as a number has.
    columns: Sequence[tuple[Any, int | None]]
    rows: list[list[Any]]
    # How many of the last rows are sums.
    sums: int = 0

    def shown(self) -> Iterable[tuple[bool, list[tuple[str, bool]]]]:
        for at, row in enumerate(self.rows, start=1):
            cells = [
                (
                    NOTHING
                    if value is None
                    else str(value)
                    if places is None or value == ""
                    else format_number(value, None if places < 0 else places),
                    places is not None,
                )
                for value, (_label, places) in zip(row, self.columns, strict=True)
            ]
            yield at > len(self.rows) - self.sums, cells

    def sheet(self) -> list[list[Any]]:
        def plain(value: Any) -> Any:
            return value if value is None or isinstance(value, int | float | Decimal) else str(value)

        return [
            [str(label) for label, _places in self.columns],
            *([plain(value) for value in row] for row in self.rows),
        ]
