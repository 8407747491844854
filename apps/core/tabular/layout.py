"""Working out which of a kind's columns each of a table's headers is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from apps.core.tabular.cells import Cell, Line, as_text, is_empty, is_figure
from apps.core.tabular.headers import Header, fold, read_header
from apps.core.tabular.kinds import Kind
from apps.core.tabular.options import Options

HEADER_ROWS = 3
SAMPLE_ROWS = 3


def cell_at(cells: Sequence[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else None


@dataclass(frozen=True, eq=False)
class Layout:
    kind: Kind
    headers: list[Header]
    # The column at each position; empty where there is none.
    columns: list[str]
    missing: list[str]
    # How many rows the header takes.
    depth: int

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.columns) if name}

    @cached_property
    def figure_positions(self) -> list[int]:
        return [position for name, position in self.positions.items() if self.kind.by_name[name].holds_figures]

    @cached_property
    def headers_by_column(self) -> dict[str, Header]:
        return {name: self.headers[position] for name, position in self.positions.items()}

    @cached_property
    def texts(self) -> list[str]:
        return [fold(header.text) for header in self.headers]

    @property
    def score(self) -> tuple[bool, int, int]:
        return not self.missing, len(self.positions), sum(bool(header.unit) for header in self.headers)

    def key(self, position: int) -> str:
        """What names this header in a mapping: its text, unless that is empty or repeated."""
        is_own = self.texts[position] and self.texts.count(self.texts[position]) == 1
        return self.headers[position].text if is_own else f"#{position + 1}"

    def cells_by_column(self, line: Line) -> dict[str, Cell]:
        return {name: cell_at(line.cells, position) for name, position in self.positions.items()}

    def has_figures(self, line: Line) -> bool:
        return any(is_figure(cell_at(line.cells, position)) for position in self.figure_positions)

    def fits(self, line: Line) -> bool:
        """Whether the line has the shape of this table's rows."""
        for name, cell in self.cells_by_column(line).items():
            column = self.kind.by_name[name]
            if column.required if is_empty(cell) else column.holds_figures and not is_figure(cell):
                return False
        return True


def stack_headers(lines: Sequence[Line], width: int) -> list[Header]:
    """An upper cell also stands over the lower ones to its right, as a merged cell does."""
    grid = [[as_text(cell) for cell in line.cells] + [""] * (width - len(line.cells)) for line in lines]
    for depth, row in enumerate(grid[:-1]):
        spanning = ""
        for position in range(width):
            starts_new_group = any(above[position] != above[position - 1] for above in grid[:depth])
            spanning = row[position] or ("" if starts_new_group else spanning)
            if any(below[position] for below in grid[depth + 1 :]):
                row[position] = spanning
    return [read_header(list(column)) for column in zip(*grid, strict=True)]


class LayoutFinder:
    def __init__(self, kind: Kind, options: Options, saved: Mapping[str, str]) -> None:
        self.kind, self.options, self.saved = kind, options, saved
        self.mapping = {key if key.startswith("#") else fold(key): column for key, column in options.mapping.items()}

    def count_headers(self, cells: Sequence[str]) -> int:
        headers = (read_header([cell]) for cell in cells if not is_figure(cell))
        return len({self.chosen_column(header) or self.kind.column_of(header) or "" for header in headers} - {""})

    def chosen_column(self, header: Header, position: int | None = None) -> str | None:
        """What the user has said of this header, now or earlier. None if nothing."""
        if position is not None and (place := f"#{position + 1}") in self.mapping:
            return self.mapping[place]
        return self.mapping.get(fold(header.text), self.saved.get(fold(header.text)))

    def layout(self, headers: list[Header], depth: int, below: Sequence[Line]) -> Layout:
        chosen = [self.chosen_column(header, position) for position, header in enumerate(headers)]
        guessed = [
            self.kind.column_of(header) or "" if own is None else ""
            for header, own in zip(headers, chosen, strict=True)
        ]
        if self.kind.refine:
            guessed = self.kind.refine(headers, guessed, [line.cells for line in below[:SAMPLE_ROWS]])
        # What the user has placed is not also guessed elsewhere.
        columns = [
            own if own is not None else "" if guess in chosen else guess
            for guess, own in zip(guessed, chosen, strict=True)
        ]
        return Layout(self.kind, headers, columns, self.kind.missing({*columns, *self.options.given}), depth)

    def at(self, lines: Sequence[Line]) -> Layout | None:
        """The best reading of a header that starts at the first of these lines."""
        found: list[Layout] = []
        for depth, line in enumerate(lines[:HEADER_ROWS], start=1):
            if sum(map(is_figure, line.cells)) > (0 if depth > 1 else len(line.cells) // 4):
                break
            headers = stack_headers(lines[:depth], max(len(each.cells) for each in lines[:depth]))
            found.append(self.layout(headers, depth, lines[depth:]))
        return max(found, key=lambda layout: layout.score, default=None)

    def without_header(self, line: Line) -> Layout:
        return self.layout([read_header([])] * len(line.cells), 0, [line])
