"""What a counter's readings say, and which days they say it of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import pairwise

from django.utils.translation import gettext_noop

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.scaling import from_normal_work, whole_days
from apps.calculation.act.schema import MeterInput, Part, ReadingInput
from apps.calculation.apportion import apportion
from apps.calculation.energy import UNITS_PER_GCAL, counter_difference
from apps.calculation.formats import round_half_up
from apps.calculation.months import days_between
from apps.calculation.notes import CalculationError, Phrase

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
WATER_HEAT = Phrase("act.water-heat", gettext_noop("{difference:n} m³ × {rate:n} Gcal/m³ = {gcal:4} Gcal."))
SHARE = Phrase(
    "act.share", gettext_noop("The meter is shared by agreement: {percent:n} % of {whole:3} Gcal = {gcal:3} Gcal.")
)
NO_SHARE_READING = Phrase(
    "act.no-share-reading",
    gettext_noop("The shares of meter {meter} change on {day:date}, so it needs a reading of that day."),
)
NORMAL_PART = Phrase(
    "act.normal-part",
    gettext_noop("The counter also ran while the meter was out of work. Only the part for its other days is taken."),
)
UNITS = {
    "Gcal": Phrase("unit.Gcal", gettext_noop("Gcal")),
    "GJ": Phrase("unit.GJ", gettext_noop("GJ")),
    "MWh": Phrase("unit.MWh", gettext_noop("MWh")),
    "kWh": Phrase("unit.kWh", gettext_noop("kWh")),
    "m3": Phrase("unit.m3", gettext_noop("m³")),
}


@dataclass
class NormalWork:
    """The heat that was measured, and the time that it was measured in."""

    gcal: Decimal = Decimal(0)
    days: dict[date, Decimal] = field(default_factory=dict)


def advance_of(digits: int, chain: Sequence[ReadingInput]) -> Decimal:
    # Going through the readings between the ends counts each pass of zero.
    return sum((counter_difference(a.energy, b.energy, digits) for a, b in pairwise(chain)), Decimal(0))


def by_meter(point: str, meter: MeterInput, chain: Sequence[ReadingInput]) -> Part:
    first, last, difference = chain[0], chain[-1], advance_of(meter.digits, chain)
    wrapped = difference - (last.energy - first.energy)
    unit, gcal = UNITS[meter.unit].code, meter.to_gcal(difference)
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
    if meter.gcal_per_m3:
        explanation.append(WATER_HEAT(difference=difference, rate=meter.gcal_per_m3, gcal=gcal))
    elif meter.unit != "Gcal":
        explanation.append(CONVERSION(difference=difference, unit=unit, rate=UNITS_PER_GCAL[meter.unit], gcal=gcal))
    if percents := meter.percents_on(first.date):
        # Step by step, so that the parties' parts add up whichever readings end their periods.
        steps = [round_half_up(meter.to_gcal(advance_of(meter.digits, step)), 3) for step in pairwise(chain)]
        gcal = sum((apportion(step, percents)[point] for step in steps), Decimal(0))
        explanation.append(SHARE(percent=percents[point], whole=sum(steps, Decimal(0)), gcal=gcal))
    return Part(rule="meter", start=first.date, end=last.date, gcal=gcal, explanation=explanation)


def _runs(circuit: Circuit, meter: MeterInput, chain: Sequence[ReadingInput]) -> Iterator[list[ReadingInput]]:
    """The chain, cut at the readings that bound a fault, a price or an agreement."""
    share_days = {day for share in meter.shares for day in (share.start, share.end) if day}
    for day in sorted(share_days - {reading.date for reading in chain}):
        if chain[0].date < day < chain[-1].date:
            raise CalculationError(NO_SHARE_READING(meter=meter.name, day=day))
    cuts = {*circuit.price_days, *share_days}
    for earlier, later in pairwise(chain):
        if any(map(meter.fault_on, days_between(earlier.date, later.date))):
            cuts |= {earlier.date, later.date}
    run = [chain[0]]
    for reading in chain[1:]:
        run.append(reading)
        if reading.date in cuts or reading is chain[-1]:
            yield run
            run = [reading]


def measure(circuit: Circuit, meter: MeterInput, chain: Sequence[ReadingInput], normal: NormalWork) -> list[Part]:
    """The parts for the days on which the meter worked. They are also added to `normal`."""
    parts = []
    for run in _runs(circuit, meter, chain):
        every_day = whole_days(run[0].date, run[-1].date)
        faults = {day: fault for day in every_day if (fault := meter.fault_on(day))}
        worked = {
            day: max(1 - Decimal(meter.abnormal_h.get(day, 0) + meter.no_water_h.get(day, 0)) / 24, Decimal(0))
            for day in every_day
            if day not in faults
        }
        if not worked:
            continue
        part = by_meter(circuit.point.name, meter, run)
        counted = worked | {day: Decimal(1) for day, fault in faults.items() if fault.counter_ran}
        if len(counted) > len(worked):
            scaled = from_normal_work(circuit, part.gcal, counted, worked)
            if scaled:
                explanation = [*part.explanation, NORMAL_PART(), scaled.note]
                part = part.model_copy(
                    update={"gcal": scaled.gcal, "explanation": explanation, "weather_from": scaled.weather_from}
                )
        parts.append(part)
        normal.gcal += part.gcal
        normal.days |= worked
    return parts
