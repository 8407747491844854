"""Picking a table's data rows out of a sheet that also holds titles, totals, signatures and other tables."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from django.db import models
from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import Cell, Line, Sheet, TableError, as_text, is_empty, is_figure, quoted
from apps.core.tabular.headers import fold, fold_all
from apps.core.tabular.layout import HEADER_ROWS, Layout, LayoutFinder, is_wordy
from apps.core.tabular.report import Place, Report

RULE = re.compile(r"[-=_+:|─━═┼╪╬├┤┌┐└┘┬┴╔╗╚╝╠╣╦╩╟╢╫╤╧\s\x1a]*")
TOTAL_WORDS = fold_all(
    "итого | итог | всего | сумма | разом | всього | усього | сума | підсумок | total | totals | sum"
)
MEAN_WORDS = fold_all("среднее | средние | средн | ср | середнє | середні | average | avg | mean")
SUMMARY = re.compile(rf"(?:(?P<total>{'|'.join(TOTAL_WORDS)})|{'|'.join(MEAN_WORDS)})\b")
SAMPLE_ROWS = 3
FIGURE_FIELDS = (models.DateField, models.DecimalField, models.FloatField, models.IntegerField)


class DataLine(NamedTuple):
    place: Place
    cells: list[Cell]
    layout: Layout


@dataclass
class Surroundings:
    """What stood around the data, for the kinds that can use it."""

    titles: list[str] = field(default_factory=list)
    totals: list[DataLine] = field(default_factory=list)
    # The most promising header, to name in the error when none is complete.
    nearest: Layout | None = None
    under_nearest: list[Line] = field(default_factory=list)


def filled_lines(sheet: Sheet) -> Iterator[Line]:
    """Lines with their text trimmed, without blank ones and rules."""
    for number, raw in sheet.lines:
        if number > limits.LINES:
            raise TableError(gettext("The file has more than %(limit)d rows.") % {"limit": limits.LINES})
        cells = [cell.strip() or None if isinstance(cell, str) else cell for cell in raw]
        while cells and cells[-1] is None:
            cells.pop()
        if len(cells) > limits.COLUMNS:
            raise TableError(gettext("The table has more than %(limit)d columns.") % {"limit": limits.COLUMNS})
        if not all(cell is None or (isinstance(cell, str) and RULE.fullmatch(cell)) for cell in cells):
            yield Line(number, cells)


def _texts(line: Line) -> list[str]:
    return [text for cell in line.cells if (text := as_text(cell))]


class SheetScanner:
    def __init__(self, sheet: Sheet, finder: LayoutFinder, report: Report, around: Surroundings) -> None:
        self.name, self.finder, self.report, self.around = sheet.name, finder, report, around
        self.lines = filled_lines(sheet)
        self.ahead: deque[Line] = deque()
        self.layout: Layout | None = None
        self.figure_positions: list[int] = []
        self.previous_number = 0
        self.after_total = False
        # Lines of words that are footers if no data follows them, and faulty rows if some does.
        self.asides: list[Line] = []
        # The first and last row of another table that is being passed over.
        self.other_table: list[int] = []

    def data_lines(self) -> Iterator[DataLine]:
        titles = 0
        while self._peek(1):
            line = self.ahead[0]
            if self.layout is None:
                titles += 1
                if titles > limits.TITLE_ROWS:
                    break
                self._look_for_header()
                continue
            has_figures = any(is_figure(line.cells[at]) for at in self.figure_positions if at < len(line.cells))
            if has_figures or not self._take_later_header():
                yield from self._take_line(self.layout, has_figures)
        self._end_of_table()

    def _peek(self, count: int) -> list[Line]:
        self.ahead.extend(islice(self.lines, max(count - len(self.ahead), 0)))
        return list(islice(self.ahead, count))

    def _take(self) -> Line:
        line = self.ahead.popleft()
        self.previous_number = line.number
        return line

    def _header_ahead(self) -> Layout | None:
        lines = self._peek(HEADER_ROWS + 1)
        found = self.finder.at(lines)
        if found and found.depth > 1 and (lower := self.finder.at(lines[1:])) and lower.score >= found.score:
            return None  # the first line is a title over the header
        if found and len(_texts(lines[0])) < 2 and found.depth == 1 and len(self._peek(2)[-1].cells) > 1:
            return None
        return found if found and (found.positions or len(_texts(lines[0])) > 1) else None

    def _look_for_header(self) -> None:
        found = self._header_ahead()
        if found is None and not is_wordy(self.ahead[0]):
            bare = self.finder.without_header(self.ahead[0])
            found = (
                bare
                if len(_texts(self.ahead[0])) > 1 and (self.around.nearest is None or self._fits(bare, self.ahead[0]))
                else None
            )
        if found and not found.missing and found.positions:
            self._start_table(found)
            return
        nearest = self.around.nearest
        if found and (
            nearest is None
            or (found.score, found.depth > 0, len(found.headers))
            > (nearest.score, nearest.depth > 0, len(nearest.headers))
        ):
            self.around.nearest = found
            self.around.under_nearest = self._peek(found.depth + SAMPLE_ROWS)[found.depth :]
        self.around.titles.append(" ".join(_texts(self._take())))

    def _start_table(self, layout: Layout) -> None:
        self._end_of_table()
        self.layout, self.after_total = layout, False
        columns = self.finder.kind.by_name
        self.figure_positions = [
            position
            for name, position in layout.positions.items()
            if isinstance(columns[name].model_field, FIGURE_FIELDS)
        ]
        for _ in range(layout.depth):
            self._take()
        # Printed forms number their columns under the header.
        if layout.depth and self._peek(1):
            texts = _texts(self.ahead[0])
            if len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]:
                self._take()

    def _take_later_header(self) -> bool:
        assert self.layout is not None
        found = self._header_ahead()
        if found is None:
            return False
        # Headers placed by position would make a header of any line of words.
        recognised = {self.finder.kind.column_of(header) for header in found.headers} - {None}
        repeats = [fold(header.text) for header in found.headers] == [
            fold(header.text) for header in self.layout.headers
        ]
        if not repeats and (len(recognised) < 2 or len(recognised) * 3 < len(_texts(self.ahead[0]))):
            return False
        if found.positions.keys() == self.layout.positions.keys():
            self.around.titles += [" ".join(_texts(line)) for line in self.asides]
            self._start_table(found)
        else:
            self._pass_over(self._take())
        return True

    def _fits(self, layout: Layout, line: Line) -> bool:
        columns = self.finder.kind.by_name
        for name, position in layout.positions.items():
            cell = line.cells[position] if position < len(line.cells) else None
            is_wrong = isinstance(columns[name].model_field, FIGURE_FIELDS) and not is_figure(cell)
            if columns[name].required if is_empty(cell) else is_wrong:
                return False
        return True

    def _take_line(self, layout: Layout, has_figures: bool) -> Iterator[DataLine]:
        set_apart = self.ahead[0].number > self.previous_number + 1 or self.after_total or bool(self.asides)
        line = self._take()
        if self.other_table:
            self._pass_over(line)
        elif summary := self._summary_label(layout, line):
            self.after_total = True
            if summary["total"]:
                self.around.totals.append(self._data_line(layout, line))
        elif self._is_aside(line, has_figures, set_apart):
            self.asides.append(line)
            if len(self.asides) > limits.TITLE_ROWS:
                yield from self._asides_as_data(layout)
        elif any(len(_texts(aside)) > 1 for aside in self.asides) and not self._fits(layout, line):
            self._pass_over(line)
        else:
            yield from self._asides_as_data(layout)
            self.after_total = False
            yield self._data_line(layout, line)

    def _is_aside(self, line: Line, has_figures: bool, set_apart: bool) -> bool:
        if has_figures:
            return False
        texts = _texts(line)
        if len(texts) == 1 and self.layout and len(self.layout.positions) > 1:
            return set_apart or texts[0].startswith("#") or bool(re.search(r"[\s:]", texts[0]))
        return set_apart and is_wordy(line) if not self.figure_positions else set_apart

    def _asides_as_data(self, layout: Layout) -> Iterator[DataLine]:
        asides, self.asides = self.asides, []
        return (self._data_line(layout, line) for line in asides if not as_text(line.cells[0]).startswith("# "))

    def _summary_label(self, layout: Layout, line: Line) -> re.Match[str] | None:
        first = next(cell for cell in line.cells if cell is not None)
        label = SUMMARY.match(fold(first)) if isinstance(first, str) and first[0].isalpha() else None
        if label is None:
            return None
        if line.cells.index(first) in self.figure_positions:
            return label
        # A subscriber may be called "Total Service". Unlike a total's, its row has other words, or no gaps.
        words = [cell for cell in line.cells if not is_figure(cell) and not is_empty(cell)]
        has_gaps = any(at >= len(line.cells) or is_empty(line.cells[at]) for at in layout.positions.values())
        return label if len(words) == 1 and has_gaps else None

    def _data_line(self, layout: Layout, line: Line) -> DataLine:
        return DataLine(Place(self.name, line.number), list(line.cells), layout)

    def _pass_over(self, line: Line) -> None:
        first = self.other_table[0] if self.other_table else self.asides[0].number if self.asides else line.number
        self.other_table, self.asides = [first, line.number], []

    def _end_of_table(self) -> None:
        if self.other_table:
            message = gettext("Another table starts here. It is skipped, down to row %(last)d.")
            self.report.warn(message % {"last": self.other_table[1]}, Place(self.name, self.other_table[0]))
        for line in self.asides:
            message = gettext("Skipped as text outside the table: %(value)s.") % {
                "value": quoted(" ".join(_texts(line)))
            }
            self.report.warn(message, Place(self.name, line.number))
        self.other_table, self.asides = [], []
