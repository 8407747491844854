"""What an import found, for the command line and the preview alike."""

from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext

from apps.core.tabular import limits


class Place(NamedTuple):
    sheet: str
    row: int

    def __str__(self) -> str:
        row = gettext("row %(number)d") % {"number": self.row}
        return gettext("sheet «%(sheet)s», %(row)s") % {"sheet": self.sheet, "row": row} if self.sheet else row


@dataclass(frozen=True)
class Remark:
    message: str
    place: str = ""
    column: str = ""

    def __str__(self) -> str:
        column = self.column and gettext("column %(name)s") % {"name": self.column}
        where = ", ".join(filter(None, [self.place, column]))
        return f"{where}: {self.message}" if where else self.message


@dataclass
class HeaderUse:
    """How one of the file's columns was understood. `key` names it in a mapping."""

    key: str
    text: str
    column: str
    samples: list[str] = field(default_factory=list)


class TooManyErrorsError(Exception):
    """Reading on would only bury the first errors."""


@dataclass
class Report:
    errors: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    headers: list[HeaderUse] = field(default_factory=list)
    # The first rows as they were read, under their columns' names.
    preview: list[dict[str, str]] = field(default_factory=list)
    summary: list[tuple[str, str]] = field(default_factory=list)
    # Columns that turned out to be needed only once the rows were read.
    lacking: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    # A bank statement has no columns to correct.
    is_table: bool = True
    created: int = 0
    changed: int = 0
    unchanged: int = 0

    def error(self, message: str, place: Place | None = None, column: str = "") -> None:
        self.errors.append(Remark(message, str(place or ""), column))
        if len(self.errors) >= limits.ERRORS:
            raise TooManyErrorsError

    def warn(self, message: str, place: Place | None = None, column: str = "") -> None:
        if len(self.warnings) < limits.WARNINGS:
            if (remark := Remark(message, str(place or ""), column)) not in self.warnings:
                self.warnings.append(remark)
        elif len(self.warnings) == limits.WARNINGS:
            self.warnings.append(Remark(gettext("There are more warnings than are listed here.")))

    def as_json(self) -> dict[str, Any]:
        return asdict(self)
