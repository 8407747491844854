"""A file as a stream of a kind's rows. Faults go to the report, and faulty rows are left out."""

import os
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any

from django.utils.translation import gettext

from apps.core import display
from apps.core.tabular.cells import Cell, CellError, TableError, as_text, is_empty, quoted
from apps.core.tabular.files import read_sheets
from apps.core.tabular.headers import fold_all
from apps.core.tabular.kinds import Kind, Row
from apps.core.tabular.layout import SAMPLE_ROWS, Layout, LayoutFinder, cell_at
from apps.core.tabular.options import Options
from apps.core.tabular.report import HeaderUse, Report
from apps.core.tabular.scanning import BlockReader, Candidate, DataLine, SheetScanner
from apps.core.tabular.values import ValueReader, column_name, unit_factor
from apps.core.tabular.window import too_long

PREVIEW_ROWS = 8
NAMED_HEADERS = 30
ROW_NUMBER_HEADERS = fold_all("№ | № п/п | № з/п | n | no | n п/п")


class TableReader:
    def __init__(self, kind: Kind, file: IO[bytes], options: Options, saved: Mapping[str, str], report: Report) -> None:
        self.kind, self.file, self.options, self.report = kind, file, options, report
        self.size = file.seek(0, os.SEEK_END)
        self.most_rows = options.most_rows or kind.most_rows
        self.finder = LayoutFinder(kind, options, saved)
        self.values = ValueReader(report, options.decimal)
        self.delimiter = ""
        self.seen_columns: list[list[str]] = []
        self.given: dict[str, Any] = {}
        self.count = 0
        self.finished = False

    @property
    def share_read(self) -> float:
        return 1 if self.finished else self.file.tell() / self.size

    def rows(self) -> Iterator[Row]:
        return filter(None, map(self.row_of, self.data_lines()))

    def data_lines(self, read_block: BlockReader | None = None) -> Iterator[DataLine]:
        """A block reader calls `count_rows` for what it takes."""
        self.given = self._read_given()
        table = None
        for line in self._scan(read_block):
            self.count_rows(1)
            if line.table is not table:
                table = line.table
                self._check_layout(table.layout)
            if self.count <= SAMPLE_ROWS and len(self.seen_columns) == 1:
                self._show_samples(line.cells)
            yield line
        self.finished = True
        self.values.report_ambiguities(self.delimiter)

    def count_rows(self, count: int) -> None:
        self.count += count
        if self.count > self.most_rows:
            raise too_long(self.most_rows)

    def _read_given(self) -> dict[str, Any]:
        for name in [*self.options.given, *filter(None, self.options.mapping.values())]:
            if name not in self.kind.by_name:
                message = gettext("There is no column %(name)s. The columns are: %(columns)s.")
                raise TableError(message % {"name": quoted(name), "columns": ", ".join(self.kind.by_name)})
        given = {}
        for name, text in self.options.given.items():
            try:
                given[name] = ValueReader(self.report, "").read(self.kind.by_name[name], text.strip(), None, None)
            except CellError as error:
                message = gettext("The value given for %(name)s: %(error)s")
                raise TableError(message % {"name": name, "error": error}) from error
        return given

    def _scan(self, read_block: BlockReader | None) -> Iterator[DataLine]:
        passed_over: list[str] = []
        candidates: list[Candidate] = []
        found_header = False
        for sheet in read_sheets(self.file, self.options.encoding, self.finder.count_headers, self.most_rows):
            self.report.sheets += [sheet.name] if sheet.name else []
            self.delimiter, self.values.from_text_file = sheet.delimiter, bool(sheet.delimiter)
            if self.options.sheet and sheet.name != self.options.sheet:
                continue
            scanner = SheetScanner(sheet, self.finder, self.report)
            if not sheet.hidden or self.options.sheet:
                yield from scanner.data_lines(read_block if sheet.delimiter else None)
            found_header = found_header or bool(scanner.table)
            if scanner.table is None and (sheet.hidden or scanner.titles):
                passed_over.append(sheet.name)
                candidates += scanner.candidates
        if not found_header:
            raise self._no_table(max(candidates, key=lambda candidate: candidate.promise, default=None))
        for name in passed_over:
            message = gettext("Sheet %(name)s is skipped: it is hidden or has no such table.")
            self.report.warn(message % {"name": quoted(name)})
        if not self.count:
            self.report.warn(gettext("The table has a header but no rows."))

    def _no_table(self, nearest: Candidate | None) -> TableError:
        if self.options.sheet and self.options.sheet not in self.report.sheets:
            return TableError(gettext("The file has no sheet %(name)s.") % {"name": quoted(self.options.sheet)})
        missing, found = self.kind.missing(self.options.given), gettext("The file has no row of headers.")
        if nearest:
            self._show_headers(nearest.layout)
            for line in nearest.samples:
                self._show_samples(line.cells)
            missing = nearest.layout.missing or missing
            if headers := [quoted(header.text) for header in nearest.layout.headers if header.text]:
                found = gettext("The file's headers are: %(headers)s.") % {
                    "headers": ", ".join(headers[:NAMED_HEADERS])
                }
        message = gettext(
            "These columns were not found: %(columns)s. "
            "Name the headers that hold them, or give one value for all rows."
        )
        named = ", ".join(f"{name} ({self.kind.by_name[name].title})" for name in missing)
        return TableError(f"{message % {'columns': named}} {found}")

    def _show_headers(self, layout: Layout) -> None:
        self.report.headers = self.report.headers or [
            HeaderUse(layout.key(position), header.text, name)
            for position, (header, name) in enumerate(zip(layout.headers, layout.columns, strict=True))
        ]

    def _show_samples(self, cells: Sequence[Cell]) -> None:
        for use, cell in zip(self.report.headers, cells, strict=False):
            use.samples.append(as_text(cell)[:40])

    def _check_layout(self, layout: Layout) -> None:
        self._show_headers(layout)
        for name, header in zip(layout.columns, layout.headers, strict=True):
            if name and layout.columns.count(name) > 1:
                message = gettext("Both %(first)s and %(second)s look like the column %(name)s. Say which one it is.")
                second = layout.headers_by_column[name].text
                raise TableError(message % {"first": quoted(header.text), "second": quoted(second), "name": name})
        for name, header in layout.headers_by_column.items():
            try:
                unit_factor(self.kind.by_name[name], header)
            except CellError as error:
                raise TableError(f"{quoted(header.text)}: {error}") from error
        if layout.columns not in self.seen_columns:
            self.seen_columns.append(layout.columns)
            self._warn_of_columns(layout)

    def _warn_of_columns(self, layout: Layout) -> None:
        ignored = [
            quoted(header.text)
            for position, (header, name) in enumerate(zip(layout.headers, layout.columns, strict=True))
            if header.text
            and not name
            and header.words not in ROW_NUMBER_HEADERS
            and self.finder.chosen_column(header, position) is None
        ]
        if ignored:
            message = gettext("These columns are not used: %(headers)s.")
            self.report.warn(message % {"headers": ", ".join(ignored[:NAMED_HEADERS])})
        for name in layout.positions.keys() & self.given.keys():
            message = gettext("The file has its own column %(name)s. The given value fills only its empty cells.")
            self.report.warn(message % {"name": name})

    def row_of(self, line: DataLine) -> Row | None:
        layout, errors_before = line.table.layout, len(self.report.errors)
        if self.delimiter and not all(map(is_empty, line.cells[len(layout.headers) :])):
            message = gettext("The row has more cells than the header. Put a value that holds %(delimiter)s in quotes.")
            self.report.error(message % {"delimiter": quoted(self.delimiter)}, line.place)
            return None
        values = dict(self.given)
        for name, position in layout.positions.items():
            column, header, cell = self.kind.by_name[name], layout.headers[position], cell_at(line.cells, position)
            if name in self.given and is_empty(cell):
                continue
            try:
                values[name] = self.values.read(column, cell, header, line.place)
                if self.options.given_only and values[name] != self.given.get(name, values[name]):
                    raise CellError(gettext("Only %(value)s may stand here.") % {"value": quoted(self.given[name])})
            except CellError as error:
                self.report.error(str(error), line.place, column_name(column, header))
        if len(self.report.errors) > errors_before:
            return None
        if len(self.report.preview) < PREVIEW_ROWS:
            fields = {name: self.kind.by_name[name].model_field for name in values}
            self.report.preview.append({name: display.as_text(fields[name], value) for name, value in values.items()})
        return Row(line.place, values, layout.headers_by_column)
