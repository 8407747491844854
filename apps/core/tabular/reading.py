"""A file as a stream of a kind's rows. Faults go to the report, and faulty rows are left out."""

from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any

from django.utils.translation import gettext

from apps.core import display
from apps.core.tabular.cells import Cell, CellError, Sheet, TableError, as_text, is_empty, quoted
from apps.core.tabular.files import read_sheets
from apps.core.tabular.headers import fold_all
from apps.core.tabular.kinds import Kind, Row
from apps.core.tabular.layout import Layout, LayoutFinder
from apps.core.tabular.options import Options
from apps.core.tabular.report import HeaderUse, Report
from apps.core.tabular.scanning import SAMPLE_ROWS, DataLine, SheetScanner, Surroundings
from apps.core.tabular.values import ValueReader, column_name, unit_factor

PREVIEW_ROWS = 8

ROW_NUMBER_HEADERS = fold_all("№ | № п/п | № з/п | n | no | n п/п")


class TableReader:
    def __init__(self, kind: Kind, file: IO[bytes], options: Options, saved: Mapping[str, str], report: Report) -> None:
        self.kind, self.file, self.options, self.report = kind, file, options, report
        self.finder = LayoutFinder(kind, options, saved)
        self.values = ValueReader(report, options.decimal)
        self.around = Surroundings()
        self.delimiter = ""
        self.layouts: list[Layout] = []
        self.given: dict[str, Any] = {}
        self.count = 0

    def rows(self) -> Iterator[Row]:
        for line in self.data_lines():
            if row := self.row_of(line):
                yield row

    def data_lines(self) -> Iterator[DataLine]:
        self.given = self._read_given()
        layout = None
        for line in self._scan():
            self.count += 1
            if self.count > self.kind.most_rows:
                raise TableError(gettext("The file has more than %(limit)d rows.") % {"limit": self.kind.most_rows})
            if line.layout is not layout:
                layout = line.layout
                self._check_layout(layout)
            if self.count <= SAMPLE_ROWS and layout is self.layouts[0]:
                self._show_samples(line.cells)
            yield line
        self._refuse_ambiguous_numbers()

    def _read_given(self) -> dict[str, Any]:
        if unknown := [
            name
            for name in [*self.options.given, *filter(None, self.options.mapping.values())]
            if name not in self.kind.by_name
        ]:
            message = gettext("There is no column %(name)s. The columns are: %(columns)s.")
            raise TableError(message % {"name": quoted(unknown[0]), "columns": ", ".join(self.kind.by_name)})
        given = {}
        for name, text in self.options.given.items():
            try:
                given[name] = ValueReader(self.report, "").read(self.kind.by_name[name], text.strip(), None, None)
            except CellError as error:
                raise TableError(
                    gettext("The value given for %(name)s: %(error)s") % {"name": name, "error": error}
                ) from error
        return given

    def _scan(self) -> Iterator[DataLine]:
        passed_over: list[Sheet] = []
        found_header = False
        for sheet in read_sheets(self.file, self.options.encoding, self.finder.count_headers):
            self.report.sheets += [sheet.name] if sheet.name else []
            self.delimiter, self.values.from_text_file = sheet.delimiter, bool(sheet.delimiter)
            if self.options.sheet and sheet.name != self.options.sheet:
                continue
            titles = len(self.around.titles)
            scanner = SheetScanner(sheet, self.finder, self.report, self.around)
            if not sheet.hidden or self.options.sheet:
                yield from scanner.data_lines()
            found_header = found_header or bool(scanner.layout)
            if scanner.layout is None and (sheet.hidden or len(self.around.titles) > titles):
                passed_over.append(sheet)
        if not found_header:
            raise self._no_table()
        for sheet in passed_over:
            self.report.warn(
                gettext("Sheet %(name)s is skipped: it is hidden or has no such table.") % {"name": quoted(sheet.name)}
            )
        if not self.count:
            self.report.warn(gettext("The table has a header but no rows."))

    def _no_table(self) -> TableError:
        if self.options.sheet and self.options.sheet not in self.report.sheets:
            return TableError(gettext("The file has no sheet %(name)s.") % {"name": quoted(self.options.sheet)})
        nearest = self.around.nearest
        if nearest:
            self._show_headers(nearest)
            for line in self.around.under_nearest:
                self._show_samples(line.cells)
        missing = nearest.missing if nearest and nearest.missing else self.kind.missing(self.options.given)
        named = ", ".join(f"{name} ({self.kind.by_name[name].title})" for name in missing)
        message = gettext(
            "These columns were not found: %(columns)s. "
            "Name the headers that hold them, or give one value for all rows."
        )
        if nearest and nearest.depth:
            headers = ", ".join(quoted(header.text) for header in nearest.headers[:30] if header.text)
            return TableError(
                f"{message % {'columns': named}} "
                + gettext("The file's headers are: %(headers)s.") % {"headers": headers}
            )
        return TableError(f"{message % {'columns': named}} " + gettext("The file has no row of headers."))

    def _show_headers(self, layout: Layout) -> None:
        self.report.headers = self.report.headers or [
            HeaderUse(layout.key(position), header.text, name, header.unit.name if header.unit else "")
            for position, (header, name) in enumerate(zip(layout.headers, layout.columns, strict=True))
        ]

    def _show_samples(self, cells: Sequence[Cell]) -> None:
        for use, cell in zip(self.report.headers, cells, strict=False):
            use.samples.append(as_text(cell)[:40])

    def _check_layout(self, layout: Layout) -> None:
        self._show_headers(layout)
        is_new = all(layout.columns != earlier.columns for earlier in self.layouts)
        self.layouts += [layout] if is_new else []
        for position, (header, name) in enumerate(zip(layout.headers, layout.columns, strict=True)):
            if not name:
                said = self.finder.chosen_column(header, position) is not None
                if is_new and header.text and not said and header.words not in ROW_NUMBER_HEADERS:
                    self.report.warn(
                        gettext("The column %(header)s is not recognised, and is ignored.")
                        % {"header": quoted(header.text)}
                    )
                continue
            if layout.positions[name] != position:
                message = gettext("Both %(first)s and %(second)s look like the column %(name)s. Say which one it is.")
                second = layout.headers_by_column[name].text
                raise TableError(message % {"first": quoted(header.text), "second": quoted(second), "name": name})
            try:
                unit_factor(self.kind.by_name[name], header)
            except CellError as error:
                raise TableError(f"{quoted(header.text)}: {error}") from error
            if is_new and name in self.given:
                self.report.warn(
                    gettext("The file has its own column %(name)s. The given value fills only its empty cells.")
                    % {"name": name}
                )

    def row_of(self, line: DataLine) -> Row | None:
        layout, errors_before = line.layout, len(self.report.errors)
        if self.delimiter and not all(map(is_empty, line.cells[len(layout.headers) :])):
            message = gettext("The row has more cells than the header. Put a value that holds %(delimiter)s in quotes.")
            self.report.error(message % {"delimiter": quoted(self.delimiter)}, line.place)
            return None
        values = dict(self.given)
        for name, position in layout.positions.items():
            column, header = self.kind.by_name[name], layout.headers[position]
            cell = line.cells[position] if position < len(line.cells) else None
            if name in self.given and is_empty(cell):
                continue
            try:
                values[name] = self.values.read(column, cell, header, line.place)
            except CellError as error:
                self.report.error(str(error), line.place, column_name(column, header))
        if len(self.report.errors) > errors_before:
            return None
        if len(self.report.preview) < PREVIEW_ROWS:
            self.report.preview.append(
                {name: display.as_text(self.kind.by_name[name].model_field, value) for name, value in values.items()}
            )
        return Row(line.place, values, layout.headers_by_column)

    def _refuse_ambiguous_numbers(self) -> None:
        where: Any
        for where, text in self.values.numbers.ambiguous_values(self.delimiter):
            message = gettext("In %(value)s the mark may part thousands or decimals. Choose the file's decimal mark.")
            self.report.error(message % {"value": quoted(text)}, *where)
