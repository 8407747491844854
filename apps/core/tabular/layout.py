"""Working out which of a kind's columns each of a table's headers is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from apps.core.tabular.cells import Line, as_text, is_figure
from apps.core.tabular.headers import Header, fold, read_header
from apps.core.tabular.kinds import Kind
from apps.core.tabular.options import Options

HEADER_ROWS = 3


@dataclass(frozen=True)
class Layout:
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
    def headers_by_column(self) -> dict[str, Header]:
        return {name: self.headers[position] for name, position in self.positions.items()}

    @property
    def score(self) -> tuple[bool, int, int]:
        return not self.missing, len(self.positions), sum(bool(header.unit) for header in self.headers)

    def key(self, position: int) -> str:
        """What names this header in a mapping: its text, unless that is empty or repeated."""
        folded = [fold(header.text) for header in self.headers]
        is_own = folded[position] and folded.count(folded[position]) == 1
        return self.headers[position].text if is_own else f"#{position + 1}"


def is_wordy(line: Line) -> bool:
    return not any(map(is_figure, line.cells))


def stack_headers(lines: Sequence[Line]) -> list[Header]:
    """An upper cell also stands over the lower ones to its right, as a merged cell does."""
    width = max(len(line.cells) for line in lines)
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
        headers = [read_header([cell]) for cell in cells]
        return len({self._column(header, None) for header in headers} - {""})

    def chosen_column(self, header: Header, position: int | None) -> str | None:
        """What the user has said of this header, now or earlier. None if nothing."""
        if position is not None and (place := f"#{position + 1}") in self.mapping:
            return self.mapping[place]
        return self.mapping.get(fold(header.text), self.saved.get(fold(header.text)))

    def _column(self, header: Header, position: int | None) -> str:
        chosen = self.chosen_column(header, position)
        return (self.kind.column_of(header) or "") if chosen is None else chosen

    def layout(self, headers: list[Header], depth: int) -> Layout:
        columns = [self._column(header, position) for position, header in enumerate(headers)]
        # A column that the user placed is not also guessed elsewhere.
        chosen = [self.chosen_column(header, position) for position, header in enumerate(headers)]
        columns = ["" if name in chosen and not own else name for name, own in zip(columns, chosen, strict=True)]
        return Layout(headers, columns, self.kind.missing({*columns, *self.options.given}), depth)

    def at(self, lines: Sequence[Line]) -> Layout | None:
        """The best reading of a header that starts at the first of these lines."""
        found: list[Layout] = []
        for depth in range(1, min(HEADER_ROWS, len(lines)) + 1):
            line = lines[depth - 1]
            if sum(map(is_figure, line.cells)) > (0 if depth > 1 else len(line.cells) // 4):
                break
            found.append(self.layout(stack_headers(lines[:depth]), depth))
        return max(found, key=lambda layout: layout.score, default=None)

    def without_header(self, line: Line) -> Layout:
        return self.layout([read_header([])] * len(line.cells), 0)
