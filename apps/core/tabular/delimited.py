"""CSV, TSV and text ruled with pipes."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from io import TextIOWrapper
from itertools import chain, count, islice
from typing import IO

from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import RawLine, Sheet, TableError

# In order of preference: a comma may also be a decimal mark.
DELIMITERS = ["\t", ";", "|", "│", "║", "¦", ","]
SNIFFED_LINES = 100

# How many of a row's cells are headers that the kind knows.
HeaderCounter = Callable[[Sequence[str]], int]


def _line_too_long() -> TableError:
    return TableError(gettext("A line is longer than %(limit)d characters.") % {"limit": limits.LINE_CHARS})


def _text_lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    # Found in the bytes first, so that an endless line is never held in memory.
    for chunk in iter(partial(file.read, limits.MB), b""):
        if len(chunk) == limits.MB and b"\n" not in chunk and b"\r" not in chunk:
            raise _line_too_long()
    file.seek(0)
    text = TextIOWrapper(file, encoding=encoding, newline="")
    try:
        while lines := text.readlines(limits.LINE_CHARS):
            if max(map(len, lines)) > limits.LINE_CHARS:
                raise _line_too_long()
            yield from lines
    except UnicodeError as error:
        message = gettext("The file is not all in %(encoding)s. Save it again as UTF-8, or choose its encoding.")
        raise TableError(message % {"encoding": encoding}) from error
    finally:
        if not file.closed:
            text.detach()


def _choose_delimiter(head: list[str], count_headers: HeaderCounter) -> str:
    def evidence(delimiter: str) -> tuple[int, bool]:
        split = [line.split(delimiter)[: limits.COLUMNS] for line in head if delimiter in line]
        # A cell that still holds a surer delimiter was split in the wrong place.
        surer = set(DELIMITERS[: DELIMITERS.index(delimiter)])
        rows = ([cell.strip('" \r\n') for cell in cells if surer.isdisjoint(cell)] for cells in split[:40])
        headers = max(map(count_headers, rows), default=0)
        return headers, len(split) * 2 > len([line for line in head if line.strip()])

    return max(DELIMITERS, key=evidence)


def _lines(text: Iterator[str], delimiter: str, skipped: int) -> Iterator[RawLine]:
    """Numbered as a spreadsheet would number them."""
    numbers = count(skipped + 1)
    try:
        yield from zip(numbers, csv.reader(text, delimiter=delimiter, strict=True, skipinitialspace=True), strict=False)
    except csv.Error as error:
        message = gettext("Row %(number)d: a quotation mark is not closed, or text follows a closing one.")
        raise TableError(message % {"number": next(numbers) - 1}) from error


def read_delimited(file: IO[bytes], encoding: str, count_headers: HeaderCounter) -> Iterator[Sheet]:
    text = _text_lines(file, encoding)
    head = list(islice(text, SNIFFED_LINES))
    if head and (declared := re.fullmatch(r'"?sep=([^"\r\n ])"?[,;\s]*', head[0])):
        delimiter, skipped = declared[1], 1
    else:
        delimiter, skipped = _choose_delimiter(head, count_headers), 0
    yield Sheet("", _lines(chain(head[skipped:], text), delimiter, skipped), delimiter)
