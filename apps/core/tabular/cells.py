"""What a file's reader hands on, and the plainest things to ask of a cell."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

from django.utils.translation import gettext

from apps.core.tabular import limits

Cell = str | int | float | bool | date | time | timedelta | None

NO_VALUE = re.compile(r"[-–—−_]+|н/д|нд|n/a|нет данных|немає даних", re.IGNORECASE)
FORMULA_ERROR = re.compile(r"#(N/A|Н/Д|NULL!|DIV/0!|ДЕЛ/0!|VALUE!|ЗНАЧ!|REF!|ССЫЛКА!|NAME\?|ИМЯ\?|NUM!|ЧИСЛО!)|#{3,}")
LOOKS_LIKE_FORMULA = re.compile(r"'*[=+\-@]")
STARTS_AS_NUMBER = re.compile(r"'?[-+−–(]?\s?[.,]?\d")
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
CONTROL = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff]")


class TableError(Exception):
    """The file as a whole cannot be read. The message is for the user."""


def not_a_table() -> TableError:
    return TableError(gettext("This is not a table. Use CSV, TSV, XLSX, XLS, ODS or HTML."))


class CellError(Exception):
    """One value cannot be read. The message is for the user."""


# A row's number and its cells, as a file holds them. A plain tuple, since there may be millions.
RawLine = tuple[int, Sequence[Cell]]


class Line(NamedTuple):
    """A row that is not blank, with its text trimmed."""

    number: int
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Sheet:
    name: str
    lines: Iterator[RawLine]
    # Set for text files only.
    delimiter: str = ""
    hidden: bool = False


def is_empty(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and (not cell or bool(NO_VALUE.fullmatch(cell))))


def is_figure(cell: Cell) -> bool:
    """Could be a number or a date, which a header's cell is not."""
    return bool(STARTS_AS_NUMBER.match(cell)) if isinstance(cell, str) else cell is not None


def quoted(cell: Cell) -> str:
    text = CONTROL.sub(" ", str(cell))
    return f"«{text[:60]}…»" if len(text) > 60 else f"«{text}»"


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else " ".join(unicodedata.normalize("NFC", str(cell).translate(INVISIBLE)).split())


def read_text(cell: Cell, from_text_file: bool) -> str:
    """An identifier or a name."""
    if isinstance(cell, date | time | timedelta):
        raise CellError(
            gettext("A spreadsheet has turned this text into a date. Format the column as text and retype it.")
        )
    text = as_text(cell)
    if len(text) > limits.CELL_CHARS or CONTROL.search(text):
        raise CellError(gettext("The text is too long or holds control characters."))
    if FORMULA_ERROR.fullmatch(text):
        raise CellError(gettext("The cell holds a spreadsheet's error, %(value)s.") % {"value": quoted(text)})
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d\d", text):
        raise CellError(
            gettext("A spreadsheet has shortened this number to %(value)s. Format the column as text and retype it.")
            % {"value": quoted(text)}
        )
    if kept := re.fullmatch(r'="(\d+)"|\'(\d+)', text):  # two ways in which people keep leading zeros
        return kept[1] or kept[2]
    return text[1:] if from_text_file and text.startswith("'") and LOOKS_LIKE_FORMULA.match(text) else text


def shield(text: str) -> str:
    """Keep a spreadsheet from running text as a formula. `read_text` undoes it."""
    return f"'{text}" if LOOKS_LIKE_FORMULA.match(text) else text
