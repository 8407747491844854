"""Picking a table's data rows out of a sheet that also holds titles, totals, signatures and other tables."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from django.db.models import DateField
from django.utils.translation import gettext

from apps.core.tabular import limits
from apps.core.tabular.cells import Cell, Line, RawLine, Sheet, as_text, is_empty, is_figure, quoted
from apps.core.tabular.headers import fold, fold_all
from apps.core.tabular.layout import HEADER_ROWS, SAMPLE_ROWS, Layout, LayoutFinder
from apps.core.tabular.report import Place, Report
from apps.core.tabular.window import Window, texts_of

TOTAL_WORDS = fold_all(
    "итого | итог | всего | сумма | разом | всього | усього | сума | підсумок | total | totals | sum"
)
MEAN_WORDS = fold_all("среднее | средние | средн | ср | середнє | середні | average | avg | mean")
SUMMARY = re.compile(rf"(?:(?P<total>{'|'.join(TOTAL_WORDS)})|{'|'.join(MEAN_WORDS)})\b")
TOTAL_SIGNS = ("Σ", "∑")


@dataclass(eq=False)
class Table:
    """The rows under one header. A header repeated on each page starts a table each time."""

    layout: Layout
    sheet: str
    # The lines of text above the header.
    titles: list[str]
    totals: list[Line] = field(default_factory=list)


class DataLine(NamedTuple):
    place: Place
    cells: list[Cell]
    table: Table


# Takes a block of lines whole if every one is plainly data, and says whether it did.
BlockReader = Callable[[Table, list[RawLine]], bool]


class Candidate(NamedTuple):
    """A header that lacks some column, with the lines under it."""

    layout: Layout
    samples: list[Line]

    @property
    def promise(self) -> tuple[object, ...]:
        layout = self.layout
        return bool(layout.depth and layout.positions), layout.score, layout.depth > 0, len(layout.headers)


class SheetScanner:
    def __init__(self, sheet: Sheet, finder: LayoutFinder, report: Report) -> None:
        self.name, self.finder, self.report = sheet.name, finder, report
        self.window = Window(sheet.lines)
        self.table: Table | None = None
        self.titles: list[str] = []
        self.candidates: list[Candidate] = []
        self.has_data = self.after_total = False
        # Lines of words that are footers if no data follows them, and faulty rows if some does.
        self.asides: list[Line] = []
        # The first and last row of another table that is being passed over.
        self.other_table: list[int] = []
        self.other_table_is_certain = False

    def data_lines(self, read_block: BlockReader | None) -> Iterator[DataLine]:
        while self.table is None and len(self.titles) < limits.TITLE_ROWS and self.window.peek(1):
            self._look_for_header()
        while self.table and (ahead := self.window.peek(1)):
            has_figures = self.table.layout.has_figures(ahead[0])
            if has_figures or not self._take_later_header(self.table):
                yield from self._take_line(self.table, has_figures)
                if read_block and has_figures and not (self.other_table or self.after_total):
                    self.window.offer_blocks(partial(read_block, self.table))
        self._end_of_table()

    def _header_ahead(self) -> Layout | None:
        lines = self.window.peek(1 + HEADER_ROWS + SAMPLE_ROWS)
        found = self.finder.at(lines)
        if found and found.depth > 1 and (lower := self.finder.at(lines[1:])):
            # The first line is a title if it adds nothing. A word of it that looks like a unit is not enough.
            compared = 2 if len(lines[0].cells) == 1 else 3
            if lower.score[:compared] >= found.score[:compared]:
                return None
        is_lone_text = len(texts_of(lines[0])) < 2
        if found and is_lone_text and (not found.positions or (found.depth == 1 and len(lines[:2][-1].cells) > 1)):
            return None
        return found

    def _look_for_header(self) -> None:
        line, found = self.window.peek(1)[0], self._header_ahead()
        if found is None and any(map(is_figure, line.cells)) and len(texts_of(line)) > 1:
            found = self.finder.without_header(line)
        if found and found.positions and not found.missing and (found.depth or found.fits(line)):
            self._start_table(found)
            return
        if found:
            self.candidates.append(Candidate(found, self.window.peek(found.depth + SAMPLE_ROWS)[found.depth :]))
        self.titles.append(" ".join(texts_of(self.window.take())))

    def _start_table(self, layout: Layout) -> None:
        titles, self.titles = self.titles + [" ".join(texts_of(line)) for line in self.asides], []
        self.asides = []
        self._end_of_table()
        self.table, self.after_total = Table(layout, self.name, titles), False
        for _ in range(layout.depth):
            self.window.take()
        # Printed forms number their columns under the header.
        for texts in map(texts_of, self.window.peek(1) if layout.depth else []):
            if len(texts) > 2 and texts == [str(number) for number in range(1, len(texts) + 1)]:
                self.window.take()

    def _take_later_header(self, table: Table) -> bool:
        found = self._header_ahead()
        if found is None:
            return False
        # Columns that the user placed by position would make a header of any line of words.
        recognised = len(set(filter(None, map(self.finder.kind.column_of, found.headers))))
        repeats = found.texts == table.layout.texts
        if not repeats and (recognised < 2 or recognised * 3 < len(texts_of(self.window.peek(1)[0]))):
            return False
        if found.positions.keys() == table.layout.positions.keys():
            self._start_table(found)
        else:
            self._pass_over(self.window.take())
            self.other_table_is_certain = True
        return True

    def _take_line(self, table: Table, has_figures: bool) -> Iterator[DataLine]:
        previous, line = self.window.last_taken, self.window.take()
        set_apart = line.number > previous + 1 or self.after_total or bool(self.asides)
        if self.other_table:
            self._pass_over(line)
            if not has_figures:
                self.titles = [*self.titles[-limits.TITLE_ROWS :], " ".join(texts_of(line))]
            elif not self.other_table_is_certain and table.layout.fits(line):
                message = gettext(
                    "This row looks like data, but stands in the other table that starts at row %(first)d."
                )
                self.report.error(message % {"first": self.other_table[0]}, Place(self.name, line.number))
        elif summary := _summary_kind(table.layout, line):
            self.after_total = True
            table.totals += [line] if summary == "total" else []
        elif not has_figures and _is_aside(table.layout, line, set_apart):
            self.asides.append(line)
            if len(self.asides) > limits.TITLE_ROWS:
                yield from self._asides_as_data(table)
        elif any(len(texts_of(aside)) > 1 for aside in self.asides) and not table.layout.fits(line):
            self._pass_over(line)
        else:
            yield from self._asides_as_data(table)
            self.has_data, self.after_total = True, False
            yield DataLine(Place(self.name, line.number), list(line.cells), table)

    def _asides_as_data(self, table: Table) -> Iterator[DataLine]:
        asides, self.asides = self.asides, []
        for line in asides:
            if not _is_comment(line):
                yield DataLine(Place(self.name, line.number), list(line.cells), table)

    def _pass_over(self, line: Line) -> None:
        first = self.other_table[0] if self.other_table else [*self.asides, line][0].number
        self.other_table, self.asides = [first, line.number], []

    def _end_of_table(self) -> None:
        if self.other_table:
            message = gettext("Another table starts here. It is skipped, down to row %(last)d.")
            # With no rows above it, it is more likely the table itself, misread.
            remark = self.report.warn if self.has_data else self.report.error
            remark(message % {"last": self.other_table[1]}, Place(self.name, self.other_table[0]))
        for line in self.asides:
            message = gettext("Skipped as text outside the table: %(value)s.")
            self.report.warn(message % {"value": quoted(" ".join(texts_of(line)))}, Place(self.name, line.number))
        self.other_table, self.other_table_is_certain, self.asides = [], False, []


def _is_comment(line: Line) -> bool:
    return as_text(line.cells[0]).startswith("# ")


def _is_aside(layout: Layout, line: Line, set_apart: bool) -> bool:
    texts = texts_of(line)
    if len(texts) == 1 and len(layout.positions) > 1:
        return set_apart or bool(re.search(r"[\s:]", texts[0]))
    return _is_comment(line) or (set_apart and bool(layout.figure_positions or not any(map(is_figure, line.cells))))


def _summary_kind(layout: Layout, line: Line) -> str | None:
    """Says whether the line is a total or a mean, if it is either."""
    words = [cell for cell in line.cells if isinstance(cell, str) and not is_figure(cell) and not is_empty(cell)]
    label = SUMMARY.match(fold(words[0])) if words else None
    if not (label or (words and words[0] in TOTAL_SIGNS)):
        return None
    kind = "mean" if label and not label["total"] else "total"
    cells = layout.cells_by_column(line)
    # A row with its date is data: "Ср" may be Wednesday.
    if any(
        is_figure(cell) and isinstance(layout.kind.by_name[name].model_field, DateField) for name, cell in cells.items()
    ):
        return None
    # A subscriber may be called "Total Service". Unlike a total's, its row has other words, or no gaps.
    is_bare = len(words) == 1 and any(map(is_empty, cells.values()))
    return kind if is_bare or line.cells.index(words[0]) in layout.figure_positions else None
