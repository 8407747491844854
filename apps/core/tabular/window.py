"""A sheet's filled lines, with a look at those ahead."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import Cell, Line, RawLine, TableError, as_text

RULE = re.compile(r"[-=_+:|─━═┼╪╬├┤┌┐└┘┬┴╔╗╚╝╠╣╦╩╟╢╫╤╧\s\x1a]*")
# Small enough to stay in the processor's cache, which is worth more than fewer calls.
BLOCK_LINES = 400


def too_long(limit: int) -> TableError:
    return TableError(gettext("The file has more than %(limit)d rows.") % {"limit": limit})


def too_wide() -> TableError:
    return TableError(gettext("The table has more than %(limit)d columns.") % {"limit": limits.COLUMNS})


def texts_of(line: Line) -> list[str]:
    return [text for cell in line.cells if (text := as_text(cell))]


def _trimmed(number: int, raw: Sequence[Cell]) -> Line | None:
    """None for a blank line or a rule."""
    if number > limits.LINES:
        raise too_long(limits.LINES)
    cells = [cell.strip() or None if isinstance(cell, str) else cell for cell in raw]
    while cells and cells[-1] is None:
        cells.pop()
    if len(cells) > limits.COLUMNS:
        raise too_wide()
    is_blank = all(cell is None or (isinstance(cell, str) and RULE.fullmatch(cell)) for cell in cells)
    return None if is_blank else Line(number, cells)


class Window:
    def __init__(self, lines: Iterator[RawLine]) -> None:
        self.unread = lines
        # Read for a block that was declined, and not yet trimmed.
        self.declined: deque[RawLine] = deque()
        self.ahead: deque[Line] = deque()
        self.last_taken = 0

    def peek(self, count: int) -> list[Line]:
        while len(self.ahead) < count:
            raw = self.declined.popleft() if self.declined else next(self.unread, None)
            if raw is None:
                break
            if line := _trimmed(*raw):
                self.ahead.append(line)
        return list(islice(self.ahead, count))

    def take(self) -> Line:
        line = self.ahead.popleft()
        self.last_taken = line.number
        return line

    def offer_blocks(self, accept: Callable[[list[RawLine]], bool]) -> None:
        """Hand over untrimmed lines by the block for as long as they are accepted."""
        while not (self.ahead or self.declined) and (block := list(islice(self.unread, BLOCK_LINES))):
            if accept(block):
                self.last_taken = block[-1][0]
            else:
                self.declined.extend(block)
