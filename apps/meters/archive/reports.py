"""The reports in a file: which meter each table is of, and whether it adds up."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext

from apps.calculation.formats import format_number
from apps.core.tabular.cells import CellError, TableError, is_empty, quoted
from apps.core.tabular.headers import Header, fold
from apps.core.tabular.numbers import NumberReader
from apps.core.tabular.report import Place
from apps.core.tabular.scanning import Table
from apps.core.tabular.session import ImportSession
from apps.core.tabular.values import unit_factor
from apps.meters.archive import headers, plausibility
from apps.meters.archive.collecting import NO_METER, Rows
from apps.meters.archive.serials import MeterIndex, serials_in_name, stated_serials
from apps.meters.archive.timing import settle_times
from apps.meters.models import Meter


def runs(*keys: Rows) -> Iterator[slice]:
    """The stretches over which every key stays the same."""
    differs = np.logical_or.reduce([key[1:] != key[:-1] for key in keys])
    edges = [0, *(np.flatnonzero(differs) + 1).tolist(), len(keys[0])]
    return (slice(start, stop) for start, stop in pairwise(edges) if stop > start)


@dataclass
class ReportFile:
    session: ImportSession
    tables: list[Table]

    def __post_init__(self) -> None:
        self.report, self.index = self.session.report, MeterIndex()
        self.meters: dict[int, Meter] = {}
        # The first table of the report that each table is a page of.
        self.first_page = np.arange(len(self.tables))

    def meter(self, pk: int) -> Meter:
        if pk not in self.meters:
            self.meters[pk] = Meter.objects.select_related("point").get(pk=pk)
        return self.meters[pk]

    def place(self, row: Rows) -> Place:
        return Place(self.tables[row["table"]].sheet, int(row["line"]))

    def settle(self, rows: Rows) -> Rows:
        """From rows in the file's order to rows with their meters and times, in order of both."""
        kept = np.ones(len(rows), dtype=bool)
        stated: list[str] = []
        for stretch in runs(rows["table"]):
            own, number = rows[stretch], int(rows["table"][stretch.start])
            table = self.tables[number]
            if self._holds_counters(number):
                self.report.warn(
                    gettext("The table of running totals that starts here is skipped."), self.place(own[0])
                )
                kept[stretch] = False
                continue
            earlier, stated = stated, stated_serials(table.titles) or (stated if self._follows(number) else [])
            if self._follows(number) and stated == earlier and self._may_be_next_page(number):
                self.first_page[number] = self.first_page[number - 1]
            else:
                self._warn_of_hot_water(table)
            self._name_meter(own, stated, is_first_page=self.first_page[number] == number)
            self._compare_totals(table, own, rows[: stretch.stop])
        rows = _sorted(rows if kept.all() else rows[kept], self.first_page[rows["table"][kept]], "meter")
        for stretch in runs(self.first_page[rows["table"]], rows["meter"]):
            table = self.tables[self.first_page[rows["table"][stretch.start]]]
            self._convert_unnamed_unit(rows[stretch], table)
            settle_times(rows[stretch], table, self.report)
        return _sorted(rows, "meter", "span_h", "day", "minute")

    def _follows(self, number: int) -> bool:
        return number > 0 and self.tables[number].sheet == self.tables[number - 1].sheet

    def _may_be_next_page(self, number: int) -> bool:
        """A title that follows a total starts another report."""
        return not self.tables[number - 1].totals or not self.tables[number].titles

    def _holds_counters(self, number: int) -> bool:
        table = self.tables[number]
        above = Header("", tuple(map(fold, [table.sheet, *table.titles[-1:]])), None)
        return number > 0 and above.mentions(headers.CUMULATIVE)

    def _warn_of_hot_water(self, table: Table) -> None:
        energy = table.layout.headers_by_column.get("energy_gcal")
        if energy and headers.is_heating_only(energy) and any(map(headers.is_hot_water, table.layout.headers)):
            message = gettext("The heat is taken from %(header)s, which may leave out the hot water beside it.")
            self.report.warn(message % {"header": quoted(energy.text)})

    def _name_meter(self, rows: Rows, stated: list[str], is_first_page: bool) -> None:
        matching = self.index.matching(stated) if stated else set()
        unnamed = rows["meter"] == NO_METER
        if not unnamed.any():
            if stated and is_first_page and int(rows["meter"][0]) not in matching:
                message = gettext("The report names meter %(stated)s, but is imported for meter %(meter)s.")
                message %= {"stated": quoted(stated[0]), "meter": self.meter(int(rows["meter"][0]))}
                if matching and self.session.reader.options.given_only:
                    raise TableError(
                        gettext("The report is of another meter, %(stated)s.") % {"stated": quoted(stated[0])}
                    )
                self.report.warn(message)
            return
        if not unnamed.all():
            raise TableError(
                f"{self.place(rows[unnamed][0])}: " + gettext("The row does not say which meter it is of.")
            )
        if (
            not stated
            and len(matching := self.index.matching(serials_in_name(self.session.origin))) == 1
            and is_first_page
        ):
            message = gettext("The report names no meter, so meter %(meter)s is taken from the file's name.")
            self.report.warn(message % {"meter": self.meter(min(matching))})
        if len(matching) != 1:
            self.report.lacking.append("meter")
            if stated:
                message = gettext(
                    "The serial number %(stated)s does not match one registered meter. Give the meter for all rows."
                )
                raise TableError(message % {"stated": quoted(", ".join(stated))})
            raise TableError(gettext("The report does not say which meter it is of. Give the meter for all rows."))
        rows["meter"] = matching.pop()

    def _convert_unnamed_unit(self, rows: Rows, table: Table) -> None:
        header, meter = table.layout.headers_by_column.get("energy_gcal"), self.meter(int(rows["meter"][0]))
        if header and header.unit is None and meter.unit != "Gcal":
            rows["energy_gcal"] /= float(meter.units_per_gcal)
            message = gettext("%(header)s names no unit, so it is read in that of meter %(meter)s: %(unit)s.")
            self.report.warn(
                message % {"header": quoted(header.text), "meter": meter, "unit": meter.get_unit_display()}
            )

    def _compare_totals(self, table: Table, own: Rows, so_far: Rows) -> None:
        """A total may be of the rows since the last one, of its page, of its report or of its sheet."""
        header, since = table.layout.headers_by_column.get("energy_gcal"), 0
        for line in table.totals if header else []:
            cell = table.layout.cells_by_column(line)["energy_gcal"]
            above = own[own["line"] < line.number]
            if is_empty(cell) or not len(above):
                continue
            with suppress(CellError):
                factor = unit_factor(table.layout.kind.by_name["energy_gcal"], header)
                total = float(NumberReader(self.session.reader.options.decimal).read(cell) * factor)
                earlier = so_far[: len(so_far) - len(own) + len(above)]
                whole = earlier[self.first_page[earlier["table"]] == self.first_page[own["table"][0]]]
                spans = (above[above["line"] > since], above, whole, earlier[earlier["meter"] == above["meter"][-1]])
                if not any(plausibility.agrees_with_total(span, total) for span in spans):
                    message = gettext(
                        "The report's own total is %(total)s, but its rows add up to %(rows)s. Rows may be missing."
                    )
                    figures = {
                        "total": format_number(total, 3),
                        "rows": format_number(np.nansum(whole["energy_gcal"]), 3),
                    }
                    self.report.warn(message % figures, Place(table.sheet, line.number))
            since = line.number


def _sorted(rows: Rows, *keys: str | Rows) -> Rows:
    """Stable, and no copy if they are in order already."""
    order = np.lexsort([rows[key] if isinstance(key, str) else key for key in reversed(keys)])
    return rows if (order[1:] > order[:-1]).all() else rows[order]
