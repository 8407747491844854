"""What one line of an act bills: a point's heat, or its hot water once that is metered apart."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from apps.calculation.act.schema import CircuitKind, MeteringTerms, MeterInput, PointInput, ReadingInput, SourceInput
from apps.calculation.months import add_months

NONE, ALL = Decimal(0), Decimal(1)


class Loads(NamedTuple):
    heating: Decimal
    hot_water: Decimal


@dataclass(frozen=True)
class Circuit:
    point: PointInput
    source: SourceInput
    terms: MeteringTerms
    kind: CircuitKind = "heat"
    hot_water_from: date = date.max
    # Days on which the price changes. A part does not run across one if it can be told apart there.
    price_days: tuple[date, ...] = ()

    @property
    def is_hot_water(self) -> bool:
        return self.kind == "hot-water"

    @property
    def supply_start(self) -> date:
        return max(self.point.supply_start, self.hot_water_from) if self.is_hot_water else self.point.supply_start

    @cached_property
    def meters(self) -> list[MeterInput]:
        return [meter for meter in self.point.meters if (meter.measures == "hot-water") == self.is_hot_water]

    def meter_on(self, day: date) -> MeterInput | None:
        return next((meter for meter in self.meters if meter.serves_on(day)), None)

    def contract_loads(self, day: date) -> Loads:
        changes = [change for change in reversed(self.point.load_changes) if change.starts_on <= day]
        terms = max(changes, key=lambda change: change.starts_on) if changes else self.point
        if self.is_hot_water:
            return Loads(NONE, terms.hot_water_gcal_h)
        return Loads(terms.heating_gcal_h, terms.hot_water_gcal_h if day < self.hot_water_from else NONE)

    def connected(self, day: date) -> Loads:
        """The shares of the loads that are not shut off."""
        heating = hot_water = ALL
        for pause in self.point.pauses:
            if pause.covers(day):
                heating, hot_water = heating - pause.heating_percent / 100, hot_water - pause.hot_water_percent / 100
        return Loads(max(heating, NONE), max(hot_water, NONE))

    def loads(self, day: date) -> Loads:
        loads, shares = self.contract_loads(day), self.connected(day)
        return Loads(loads.heating * shares.heating, loads.hot_water * shares.hot_water)

    def follows_weather(self, day: date) -> bool:
        """With no load on record, a building is taken to be heated."""
        loads = self.contract_loads(day)
        return not self.is_hot_water and bool(loads.heating or not loads.hot_water)

    def reading_of_month(self, meter: MeterInput, month: date) -> ReadingInput | None:
        """The month's reading nearest to the reading day. The one that opens a meter's service closes nothing."""
        opened_on = max(meter.admitted_on, self.supply_start)
        # Those taken at the edge of a fault or of a price are not the month's own, unless on the reading day.
        edges = {*self.price_days, *(day for fault in meter.faults for day in (fault.start, fault.end))}
        edges.discard(month.replace(day=self.terms.reading_day))
        candidates = [
            reading
            for reading in meter.readings
            if month <= reading.date < add_months(month, 1) and reading.date > opened_on
            if not reading.is_interim and reading.date not in edges
        ]
        return min(candidates, key=lambda r: (abs(r.date.day - self.terms.reading_day), -r.date.day), default=None)

    def period_end(self, month: date) -> date:
        """The day of the month's reading for a metered point, else the end of the calendar month."""
        due_on, end = month.replace(day=self.terms.reading_day), add_months(month, 1)
        last = self.point.supply_end or date.max
        if meter := self.meter_on(due_on):
            if last < end and any(reading.date == last for reading in meter.readings):
                return last
            reading = self.reading_of_month(meter, month)
            end = reading.date if reading else due_on
        else:
            end = min((meter.admitted_on for meter in self.meters if due_on < meter.admitted_on < end), default=end)
        return min(end, last)

    def billing_end(self, month: date) -> date:
        if self.terms.top_up:
            return min(add_months(month, 1), self.point.supply_end or date.max)
        return self.period_end(month)


def circuits_of(
    point: PointInput, source: SourceInput, terms: MeteringTerms, price_days: tuple[date, ...] = ()
) -> list[Circuit]:
    """Once hot water is billed apart it stays so, and never from a day that the heat line has billed with it."""
    apart_from = point.carried and point.carried.hot_water_from
    if not apart_from and (days := [meter.admitted_on for meter in point.meters if meter.measures != "all"]):
        apart_from = max(min(days), point.carried.billed_until if point.carried else date.min)
    kinds: list[CircuitKind] = ["heat", "hot-water"] if apart_from else ["heat"]
    return [Circuit(point, source, terms, kind, apart_from or date.max, price_days) for kind in kinds]
