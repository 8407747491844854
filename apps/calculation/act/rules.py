"""The ways to find the heat used over a span of days."""

from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext_noop

from apps.calculation.act.schema import MeterInput, Part, PointInput, ReadingInput, SourceInput, Usage
from apps.calculation.act.weather import degree_days, heating_days
from apps.calculation.energy import UNITS_PER_GCAL, counter_difference
from apps.calculation.months import days_between
from apps.calculation.notes import Note, Phrase

COUNTER = Phrase(
    "act.counter",
    gettext_noop("Meter {meter}: {later:n} on {end:date} − {earlier:n} on {start:date} = {difference:n} {unit:note}."),
)
ROLLED_COUNTER = Phrase(
    "act.rolled-counter",
    gettext_noop(
        "Meter {meter} passed zero: {later:n} on {end:date} + {range:n} − {earlier:n} on {start:date} "
        "= {difference:n} {unit:note}."
    ),
)
CONVERSION = Phrase("act.conversion", gettext_noop("{difference:n} {unit:note} / {rate:n} = {gcal:4} Gcal."))
HEATING = Phrase(
    "act.heating",
    gettext_noop(
        "Heating: 24 × {load:n} Gcal/h × {degree_days:n} degree-days "
        "/ ({indoor:n} − ({design_air:n})) = {gcal:4} Gcal. "
        "Heating days: {days}."
    ),
)
NO_HEATING = Phrase("act.no-heating", gettext_noop("There is no heating in this period."))
HOT_WATER = Phrase("act.hot-water", gettext_noop("Hot water: 24 × {load:n} Gcal/h × {days} d = {gcal:4} Gcal."))
BY_DEGREE_DAYS = Phrase(
    "act.by-degree-days",
    gettext_noop(
        "There is no reading, so the last period is scaled by degree-days: "
        "{base:3} Gcal × {now:n} / {before:n} = {gcal:4} Gcal. The next real reading settles it."
    ),
)
BY_DAYS = Phrase(
    "act.by-days",
    gettext_noop(
        "There is no reading and no heating, so the last period is scaled by days: "
        "{base:3} Gcal × {now} / {before} = {gcal:4} Gcal. The next real reading settles it."
    ),
)
NO_BASE = Phrase(
    "act.no-base",
    gettext_noop(
        "There is no reading, and no earlier period of the same season, so the contract load is used. "
        "The next real reading settles it."
    ),
)
SETTLEMENT = Phrase(
    "act.settlement", gettext_noop("Less the {gcal:3} Gcal already billed as an estimate since {start:date}.")
)
UNITS = {
    "Gcal": Phrase("unit.Gcal", gettext_noop("Gcal")),
    "GJ": Phrase("unit.GJ", gettext_noop("GJ")),
    "MWh": Phrase("unit.MWh", gettext_noop("MWh")),
    "kWh": Phrase("unit.kWh", gettext_noop("kWh")),
}


def by_meter(meter: MeterInput, first: ReadingInput, last: ReadingInput) -> Part:
    # Going through the readings between them counts each pass of zero.
    chain = [first, *(reading for reading in meter.readings if first.date < reading.date <= last.date)]
    difference = sum((counter_difference(a.energy, b.energy, meter.digits) for a, b in pairwise(chain)), Decimal(0))
    wrapped = difference - (last.energy - first.energy)
    unit, rate = UNITS[meter.unit].code, UNITS_PER_GCAL[meter.unit]
    explanation = [
        (ROLLED_COUNTER if wrapped else COUNTER)(
            meter=meter.name,
            start=first.date,
            earlier=first.energy,
            end=last.date,
            later=last.energy,
            range=wrapped,
            difference=difference,
            unit=unit,
        )
    ]
    if rate != 1:
        explanation.append(CONVERSION(difference=difference, unit=unit, rate=rate, gcal=difference / rate))
    return Part(rule="meter", start=first.date, end=last.date, gcal=difference / rate, explanation=explanation)


def settlement(start: date, end: date, estimated_gcal: Decimal) -> Part:
    explanation = [SETTLEMENT(gcal=estimated_gcal, start=start)]
    return Part(rule="settlement", start=start, end=end, gcal=-estimated_gcal, explanation=explanation)


def by_load(point: PointInput, source: SourceInput, start: date, end: date) -> Part:
    """The contract load at each day's outdoor temperature (Russian rules 1034, §§ 115 to 117)."""
    seasons = heating_days(source, start, end) if point.heating_gcal_h else {}
    total = Decimal(0)
    explanation: list[Note] = [] if seasons else [NO_HEATING()]
    for season, days in seasons.items():
        degrees = degree_days(source, point.indoor_c, days)
        gcal = 24 * point.heating_gcal_h * degrees / (point.indoor_c - season.design_air_c)
        total += gcal
        explanation.append(
            HEATING(
                load=point.heating_gcal_h,
                degree_days=degrees,
                indoor=point.indoor_c,
                design_air=season.design_air_c,
                days=len(days),
                gcal=gcal,
            )
        )
    if point.hot_water_gcal_h:
        gcal = 24 * point.hot_water_gcal_h * (end - start).days
        total += gcal
        explanation.append(HOT_WATER(load=point.hot_water_gcal_h, days=(end - start).days, gcal=gcal))
    weather_from = start if seasons else None
    return Part(rule="load", start=start, end=end, gcal=total, explanation=explanation, weather_from=weather_from)


def by_last_period(point: PointInput, source: SourceInput, base: Usage, start: date, end: date) -> Part | None:
    """Scale the last period to this one (§ 119). None if it is from another season."""
    heated_before, heated_now = (
        bool(point.heating_gcal_h or not point.hot_water_gcal_h) and bool(heating_days(source, *span))
        for span in ((base.start, base.end), (start, end))
    )
    if heated_before != heated_now:
        return None
    if heated_now:
        before = degree_days(source, point.indoor_c, list(days_between(base.start, base.end)))
        now = degree_days(source, point.indoor_c, list(days_between(start, end)))
    else:
        before, now = Decimal((base.end - base.start).days), Decimal((end - start).days)
    if not before:
        return None
    gcal = base.gcal * now / before
    note = (BY_DEGREE_DAYS if heated_now else BY_DAYS)(base=base.gcal, now=now, before=before, gcal=gcal)
    weather_from = base.start if heated_now else None
    return Part(rule="estimate", start=start, end=end, gcal=gcal, explanation=[note], weather_from=weather_from)


def estimate(point: PointInput, source: SourceInput, base: Usage | None, start: date, end: date) -> Part:
    if base and (scaled := by_last_period(point, source, base, start, end)):
        return scaled
    loaded = by_load(point, source, start, end)
    return loaded.model_copy(update={"rule": "estimate", "explanation": [NO_BASE(), *loaded.explanation]})
