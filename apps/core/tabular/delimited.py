"""CSV, TSV and text ruled with pipes."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from io import TextIOWrapper
from itertools import chain, islice
from typing import IO

from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import Line, Sheet, TableError

# In order of preference: a comma may also be a decimal mark.
DELIMITERS = ["\t", ";", "|", "│", "║", "¦", ","]
SNIFFED_LINES = 100

# How many of a row's cells are headers that the kind knows.
HeaderCounter = Callable[[Sequence[str]], int]


def _text_lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    text = TextIOWrapper(file, encoding=encoding, newline="")
    try:
        while line := text.readline(limits.LINE_CHARS):
            if len(line) == limits.LINE_CHARS:
                raise TableError(gettext("A line is longer than %(limit)d characters.") % {"limit": limits.LINE_CHARS})
            yield line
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


def _lines(text: Iterator[str], delimiter: str, skipped: int) -> Iterator[Line]:
    reader = csv.reader(text, delimiter=delimiter, strict=True, skipinitialspace=True)
    finished = 0
    try:
        for cells in reader:
            yield Line(skipped + finished + 1, cells)
            finished = reader.line_num
    except csv.Error as error:
        message = gettext("Row %(number)d: a quotation mark is not closed, or text follows a closing one.")
        raise TableError(message % {"number": skipped + finished + 1}) from error


def read_delimited(file: IO[bytes], encoding: str, count_headers: HeaderCounter) -> Iterator[Sheet]:
    text = _text_lines(file, encoding)
    head = list(islice(text, SNIFFED_LINES))
    if head and (declared := re.fullmatch(r'"?sep=([^"\r\n ])"?[,;\s]*', head[0])):
        delimiter, skipped = declared[1], 1
    else:
        delimiter, skipped = _choose_delimiter(head, count_headers), 0
    yield Sheet("", _lines(chain(head[skipped:], text), delimiter, skipped), delimiter)
