"""Where a circuit's month starts: at the end of its last act, or of a month that was billed elsewhere."""

from dataclasses import replace
from datetime import date

from django.utils.translation import gettext_noop

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.counter import NormalWork, measure
from apps.calculation.act.quantity import CircuitMonth
from apps.calculation.act.schema import Carried, MeterInput, ReadingInput, Usage
from apps.calculation.act.substitutes import NO_BASE
from apps.calculation.formats import round_half_up
from apps.calculation.months import add_months, days_between
from apps.calculation.notes import CalculationError, Note, Phrase

# How far back a first act may look for a reading; callers pass readings and weather this old.
LOOK_BACK_MONTHS = 5

NO_OPENING_READING = Phrase(
    "act.no-opening-reading",
    gettext_noop(
        "Meter {meter} needs an opening reading dated {day:date}: the value up to which it is already billed."
    ),
)
ASSUMED_ESTIMATE = Phrase(
    "act.assumed-estimate",
    gettext_noop(
        "Meter {meter} has no reading for the month before its first act. "
        "That gap is taken to have been billed as an estimate of {gcal:3} Gcal."
    ),
)


def start_month(circuit: Circuit, month: date, depth: int = 0) -> CircuitMonth:
    point = circuit.point
    carried, warnings = point.hot_water_carried if circuit.is_hot_water else point.carried, list[Note]()
    if carried is None and point.carried is None:
        carried, warnings = _first_opening(circuit, month, depth)
    elif carried is None or carried.billed_until < circuit.supply_start:
        carried = Carried(billed_until=circuit.supply_start)
    return CircuitMonth(circuit, carried.billed_until, carried, warnings=warnings)


def _use_before(circuit: Circuit, meter: MeterInput, anchor: ReadingInput, month: date) -> Usage | None:
    earlier = circuit.reading_of_month(meter, month)
    if earlier is None or any(map(meter.fault_on, days_between(earlier.date, anchor.date))):
        return None
    work = NormalWork()
    measure(circuit, meter, [each for each in meter.readings if earlier.date <= each.date <= anchor.date], work)
    return Usage(start=earlier.date, end=anchor.date, gcal=round_half_up(work.gcal, 3))


def _first_opening(circuit: Circuit, month: date, depth: int) -> tuple[Carried, list[Note]]:
    previous = add_months(month, -1)
    start = max(circuit.supply_start, circuit.period_end(previous))
    meter = circuit.meter_on(start)
    if meter is None or start in (circuit.supply_start, circuit.point.supply_end, meter.admitted_on):
        return Carried(billed_until=start), []
    if anchor := next((reading for reading in meter.readings if reading.date == start), None):
        last_period = _use_before(circuit, meter, anchor, add_months(month, -2))
        return Carried(billed_until=start, last_period=last_period, meter=meter.name, anchor=anchor), []
    if meter.fault_on(start):
        return Carried(billed_until=start), []

    # That month had no reading. Its estimate can be worked out again if it rested on real readings.
    no_opening = CalculationError(NO_OPENING_READING(meter=meter.name, day=start))
    if depth + 2 >= LOOK_BACK_MONTHS:
        raise no_opening
    try:
        plain = replace(circuit, terms=circuit.terms.model_copy(update={"top_up": False}))
        replayed = start_month(plain, previous, depth + 1)
        replayed.bill(previous)
    except CalculationError as error:
        raise no_opening from error
    if not replayed.parts or any(p.rule != "estimate" or p.explanation[0].code == NO_BASE.code for p in replayed.parts):
        raise no_opening
    return replayed.carried, [ASSUMED_ESTIMATE(meter=meter.name, gcal=replayed.carried.estimated_gcal)]
