"""Sections of the register as the loss calculator takes them, for a planned year."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from apps.boilerhouses.models import Source
from apps.boilerhouses.planning import planned_periods
from apps.calculation.losses.network import LONG_YEAR_H
from apps.calculation.losses.schema import LossInput, Period
from apps.calculation.losses.sections import UNDERGROUND, SectionTable
from apps.calculation.notes import Note, Phrase
from apps.core.bulk import fetch_columns
from apps.networks.models import Factors, Section
from apps.networks.own_norms import tables_in_use

AS_NAMED = [
    "name", "laying", "year", "supply_dn", "supply_length_m", "return_dn", "return_length_m", "insulation", "support",
    "year_round", "correction", "return_correction", "supply_design_w_m", "return_design_w_m", "steam_c",
    "condensate_c",
]  # fmt: skip
PATHS = {
    **{name: name for name in [*AS_NAMED, "id", "start", "end", "in_service_from", "in_service_until"]},
    "supply_inner_diameter_mm": "supply_inner_mm",
    "return_inner_diameter_mm": "return_inner_mm",
}

LEFT_OUT = Phrase("run.left-out", gettext_noop("Sections left out, as not in service in {year}: {count}."))
FACTORS = Phrase(
    "run.factors",
    gettext_noop(
        "Correction factors by {act}: underground {underground:n}, overhead {supply:n} and {back:n}, indoors "
        "{indoors:n}. Sections laid after {year}, and those with a test factor of their own, do not take them."
    ),
)


@dataclass(frozen=True)
class Plan:
    """`columns` are the calculator's, with each section's `id` and its nodes' as `start` and `end`."""

    source: Source
    year: int
    periods: list[Period]
    days: list[list[date]]
    columns: dict[str, Sequence[Any]]
    notes: list[Note]

    def __len__(self) -> int:
        return len(self.columns["id"])

    def with_columns(self, **columns: Sequence[Any]) -> "Plan":
        return replace(self, columns=self.columns | columns)

    def only(self, rows: Sequence[int]) -> "Plan":
        return replace(self, columns={name: [cells[row] for row in rows] for name, cells in self.columns.items()})

    def always_in_service(self) -> "Plan":
        return self.with_columns(service_shares=[None] * len(self))

    def in_service(self) -> "Plan":
        """Without the sections that serve on no day of the year."""
        rows = [row for row, shares in enumerate(self.columns["service_shares"]) if shares is None or any(shares)]
        if len(rows) == len(self):
            return self
        return replace(self.only(rows), notes=[*self.notes, LEFT_OUT(year=self.year, count=len(self) - len(rows))])

    def corrected(self, factors: Factors) -> "Plan":
        underground, indoors = float(factors.underground), float(factors.indoors)
        by_laying = dict.fromkeys(UNDERGROUND, (underground, None)) | {
            "overhead": (float(factors.overhead_supply), float(factors.overhead_return))
        }
        names = ("laying", "year", "steam_c", "correction", "return_correction")
        both, back = zip(
            *(
                own
                if own != [1, None] or steam_c or year > factors.tested_on.year
                else by_laying.get(laying, (indoors, None))
                for laying, year, steam_c, *own in zip(*(self.columns[name] for name in names), strict=True)
            ),
            strict=True,
        )
        note = FACTORS(
            act=factors.act, underground=underground, supply=factors.overhead_supply, back=factors.overhead_return,
            indoors=indoors, year=factors.tested_on.year,
        )  # fmt: skip
        return replace(self.with_columns(correction=both, return_correction=back), notes=[*self.notes, note])

    def table(self) -> SectionTable:
        return SectionTable.of_columns(
            {name: self.columns[name] for name in SectionTable.model_fields if name in self.columns}
        )

    def loss_input(self, method: str, terms: Mapping[str, Any] | None = None) -> LossInput:
        data = {"method": method, "periods": self.periods, "table": self.table(), "own_tables": tables_in_use()}
        return LossInput.model_validate(data | dict(terms or {}))


def plan_sections(source: Source, year: int, sections: QuerySet[Section]) -> Plan:
    """Raises CalculationError if the source lacks its graph, seasons or climate."""
    planned, notes = planned_periods(source, year)
    periods, days = [period for period, _days in planned], [days for _period, days in planned]
    columns = fetch_columns(sections, PATHS)

    @cache
    def service_shares(laid: int, first: date | None, last: date | None) -> list[float] | None:
        first, last = first or date(laid, 1, 1), last or date.max
        if first <= days[0][0] and last >= days[-1][-1]:
            return None
        return [sum(first <= day <= last for day in each) / len(each) for each in days]

    count = len(columns["id"])
    if not source.works_in_summer:
        columns["year_round"] = [False] * count
    is_long = sum(period.hours for period in periods if period.heating) > LONG_YEAR_H
    columns["over_5000_h"] = [True] * count if is_long else columns["year_round"]
    columns["service_shares"] = list(
        map(service_shares, columns["year"], columns["in_service_from"], columns["in_service_until"])
    )
    return Plan(source, year, periods, days, columns, notes)
