"""A point's month: walk its days from where the last act stopped, giving each to one rule."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext_noop

from apps.calculation.act import rules
from apps.calculation.act.period import meter_on, period_end, reading_of_month
from apps.calculation.act.schema import Carried, MeterInput, Part, PointInput, SourceInput, Usage
from apps.calculation.energy import plausible_gcal
from apps.calculation.formats import round_half_up
from apps.calculation.months import ONE_DAY, add_months
from apps.calculation.notes import CalculationError, Note, Phrase

# How far back a first act may look for a reading; callers pass readings and weather this old.
LOOK_BACK_MONTHS = 5

NO_OPENING_READING = Phrase(
    "act.no-opening-reading",
    gettext_noop(
        "Meter {meter} needs an opening reading dated {day:date}: the value up to which it is already billed."
    ),
)
NO_FINAL_READING = Phrase(
    "act.no-final-reading",
    gettext_noop("Supply has ended, so meter {meter} needs a final reading dated {day:date}."),
)
UNVERIFIED = Phrase(
    "act.unverified",
    gettext_noop(
        "The verification of meter {meter} ran out on {day:date}. "
        "Enter the new date, or take the meter out of service to bill by load."
    ),
)
NO_LOAD = Phrase(
    "act.no-load", gettext_noop("Point {point} has neither readings nor a load to bill by from {day:date}.")
)
LOAD_BEFORE_READING = Phrase(
    "act.load-before-reading",
    gettext_noop(
        "Meter {meter} has no opening reading, so the days from {start:date} to {last:date} are billed by load."
    ),
)
ESTIMATED = Phrase(
    "act.estimated", gettext_noop("Meter {meter} has no reading for {day:date}: the quantity is an estimate.")
)
NEVER_SETTLED = Phrase(
    "act.never-settled", gettext_noop("Meter {meter} was removed without a final reading, so its estimate stands.")
)
ASSUMED_ESTIMATE = Phrase(
    "act.assumed-estimate",
    gettext_noop(
        "Meter {meter} has no reading for the month before its first act. "
        "That gap is taken to have been billed as an estimate of {gcal:3} Gcal."
    ),
)
ABOVE_LOAD = Phrase(
    "act.above-load", gettext_noop("Meter {meter} shows {gcal:3} Gcal, far more than the point's load allows.")
)
INCOMPLETE_WEATHER = Phrase(
    "act.incomplete-weather", gettext_noop("The mean temperature of {day:date} lacks some of that day's observations.")
)
CREDIT = Phrase("act.credit", gettext_noop("The earlier estimate was above the real use, so this line is a credit."))


@dataclass
class PointMonth:
    point: PointInput
    source: SourceInput
    start: date
    carried: Carried
    parts: list[Part] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @property
    def quantity_gcal(self) -> Decimal:
        return round_half_up(sum((part.gcal for part in self.parts), Decimal(0)), 3)

    def bill_until(self, end: date) -> None:
        while (day := self.carried.billed_until) < end:
            if meter := meter_on(self.point, day):
                self._bill_meter(meter, min(end, meter.removed_on or end))
            else:
                self._bill_load(min([end, *(m.admitted_on for m in self.point.meters if m.admitted_on > day)]))
        if not self.parts:
            return
        for day in self.source.incomplete_days:
            if any(part.weather_from and part.weather_from <= day < part.end for part in self.parts):
                self.warnings.append(INCOMPLETE_WEATHER(day=day))
        last_period = Usage(start=self.start, end=end, gcal=self.quantity_gcal)
        if self.quantity_gcal < 0:
            self.warnings.append(CREDIT())
            # A credit says nothing about use; the counter's own difference does.
            metered = next(part for part in self.parts if part.rule == "meter")
            last_period = Usage(start=metered.start, end=metered.end, gcal=round_half_up(metered.gcal, 3))
        self._carry(last_period=last_period)

    def _carry(self, **changes: object) -> None:
        self.carried = self.carried.model_copy(update=changes)

    def _add_unmeasured(self, part: Part, from_history: bool = False) -> None:
        if not (from_history or self.point.heating_gcal_h or self.point.hot_water_gcal_h):
            raise CalculationError(NO_LOAD(point=self.point.name, day=part.start))
        self.parts.append(part)

    def _bill_load(self, end: date) -> None:
        self._add_unmeasured(rules.by_load(self.point, self.source, self.carried.billed_until, end))
        self._carry(billed_until=end, meter=None, anchor=None, estimated_gcal=Decimal(0))

    def _bill_meter(self, meter: MeterInput, end: date) -> None:
        start = self.carried.billed_until
        if meter.verified_until and meter.verified_until < end - ONE_DAY:
            raise CalculationError(UNVERIFIED(meter=meter.name, day=meter.verified_until))
        readings = [reading for reading in meter.readings if start <= reading.date <= end]
        anchor = self.carried.anchor if self.carried.meter == meter.name else None
        if anchor is None:
            opened_on = readings[0].date if readings else end
            if opened_on > start:
                self._bill_load(opened_on)
                self.warnings.append(LOAD_BEFORE_READING(meter=meter.name, start=start, last=opened_on - ONE_DAY))
            if not readings:
                return
            anchor = readings[0]
            self._carry(meter=meter.name, anchor=anchor, estimated_gcal=Decimal(0))

        if readings and readings[-1].date > anchor.date:
            self._add_metered(meter, rules.by_meter(meter, anchor, readings[-1]))
            if self.carried.estimated_gcal:
                self.parts.append(rules.settlement(anchor.date, start, self.carried.estimated_gcal))
            self._carry(billed_until=readings[-1].date, anchor=readings[-1], estimated_gcal=Decimal(0))
        if self.carried.billed_until < end:
            self._bill_estimate(meter, end)

    def _add_metered(self, meter: MeterInput, part: Part) -> None:
        load_gcal_h = self.point.heating_gcal_h + self.point.hot_water_gcal_h
        most_gcal = plausible_gcal((part.end - part.start).days, load_gcal_h, None)
        if most_gcal and part.gcal > most_gcal:
            self.warnings.append(ABOVE_LOAD(meter=meter.name, gcal=part.gcal))
        self.parts.append(part)

    def _bill_estimate(self, meter: MeterInput, end: date) -> None:
        if end == self.point.supply_end and end != meter.removed_on:
            raise CalculationError(NO_FINAL_READING(meter=meter.name, day=end))
        part = rules.estimate(self.point, self.source, self.carried.last_period, self.carried.billed_until, end)
        # Rounded here, so that what is taken back later is exactly what was billed.
        part = part.model_copy(update={"gcal": round_half_up(part.gcal, 3)})
        self._add_unmeasured(part, from_history=not _is_by_load(part))
        removed = end == meter.removed_on
        self.warnings.append(NEVER_SETTLED(meter=meter.name) if removed else ESTIMATED(meter=meter.name, day=end))
        self._carry(billed_until=end, estimated_gcal=self.carried.estimated_gcal + part.gcal)


def _is_by_load(part: Part) -> bool:
    return part.explanation[0].code == rules.NO_BASE.code


def bill_point(point: PointInput, source: SourceInput, month: date, reading_day: int, depth: int = 0) -> PointMonth:
    """A month with nothing to bill has no parts."""
    end = period_end(point, month, reading_day)
    carried, warnings = point.carried, list[Note]()
    if carried is None:
        carried, warnings = _opening(point, source, month, reading_day, depth)
    elif carried.billed_until < point.supply_start:
        carried = Carried(billed_until=point.supply_start)
    billed = PointMonth(point, source, carried.billed_until, carried, warnings=warnings)
    billed.bill_until(end)
    return billed


def _opening(
    point: PointInput, source: SourceInput, month: date, reading_day: int, depth: int
) -> tuple[Carried, list[Note]]:
    """Where a point's first act starts: at the end of the month before, which was billed elsewhere."""
    previous = add_months(month, -1)
    start = max(point.supply_start, period_end(point, previous, reading_day))
    meter = meter_on(point, start)
    if meter is None or start in (point.supply_start, point.supply_end, meter.admitted_on):
        return Carried(billed_until=start), []

    if anchor := next((reading for reading in meter.readings if reading.date == start), None):
        last_period = None
        if earlier := reading_of_month(point, meter, add_months(month, -2), reading_day):
            gcal = round_half_up(rules.by_meter(meter, earlier, anchor).gcal, 3)
            last_period = Usage(start=earlier.date, end=start, gcal=gcal)
        return Carried(billed_until=start, last_period=last_period, meter=meter.name, anchor=anchor), []

    # That month had no reading. Its estimate can be worked out again if it rested on real readings.
    no_opening = CalculationError(NO_OPENING_READING(meter=meter.name, day=start))
    if depth + 2 >= LOOK_BACK_MONTHS:
        raise no_opening
    try:
        replayed = bill_point(point, source, previous, reading_day, depth + 1)
    except CalculationError as error:
        raise no_opening from error
    if not replayed.parts or any(part.rule != "estimate" or _is_by_load(part) for part in replayed.parts):
        raise no_opening
    return replayed.carried, [ASSUMED_ESTIMATE(meter=meter.name, gcal=replayed.carried.estimated_gcal)]
