"""What stands in for a meter that is out of work or has not been read."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from itertools import groupby

from django.utils.translation import gettext_noop

from apps.calculation.act.by_load import by_load, day_gcal
from apps.calculation.act.circuit import Circuit
from apps.calculation.act.counter import NormalWork
from apps.calculation.act.scaling import Scaled, from_last_period, from_normal_work, whole_days
from apps.calculation.act.schema import MeterInput, Part, Rule, Usage
from apps.calculation.months import ONE_DAY, days_between
from apps.calculation.notes import CalculationError, Note, Phrase

NO_LOAD = Phrase(
    "act.no-load", gettext_noop("Point {point} has neither readings nor a load to bill by from {day:date}.")
)
OUT = Phrase("act.out", gettext_noop("Meter {meter} was out of work from {start:date} to {last:date}."))
UNVERIFIED = Phrase(
    "act.unverified",
    gettext_noop("Meter {meter} was out of verification from {start:date} to {last:date}."),
)
DAILY_MEAN = Phrase("act.daily-mean", gettext_noop("The mean of its normal work in the period is used (§ 118)."))
LAST_USE = Phrase("act.last-use", gettext_noop("The last period's use of hot water is taken (§ 120)."))
NO_MEAN = Phrase(
    "act.no-mean", gettext_noop("It has no normal work to take a mean from, so the contract load is used.")
)
REPORTED_LATE = Phrase(
    "act.reported-late", gettext_noop("The fault was not reported in time, so the contract load is used.")
)
OUT_TOO_LONG = Phrase(
    "act.out-too-long",
    gettext_noop(
        "Meter {meter} was out of work or of verification for {days:n} d, which is over {limit}. "
        "The whole period is billed by the contract load (§§ 115 and 121)."
    ),
)
ABNORMAL = Phrase(
    "act.abnormal",
    gettext_noop(
        "The archive of meter {meter} shows {hours:n} h of abnormal work, which the counter leaves out (§ 122)."
    ),
)
ABNORMAL_BY_LOAD = Phrase("act.abnormal-by-load", gettext_noop("The load gives {gcal:4} Gcal for those hours."))
NO_WATER = Phrase("act.no-water", gettext_noop("{hours:n} h without water are not charged (§ 124)."))
NO_READING = Phrase(
    "act.no-reading",
    gettext_noop("There is no reading, so the last period is taken (§ 119). The next real reading settles it."),
)
TOP_UP = Phrase(
    "act.top-up",
    gettext_noop("The days from {start:date} to the month's end are estimated. The next real reading settles them."),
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


def require_load(circuit: Circuit, days: Iterable[date]) -> None:
    """A metered building that has no load on record does not use nothing."""
    if circuit.meters or circuit.hot_water_from == date.max:
        days = list(days)
        if not any(any(circuit.contract_loads(day)) for day in days):
            raise CalculationError(NO_LOAD(point=circuit.point.name, day=days[0]))


def load_part(circuit: Circuit, start: date, end: date, *why: Note, rule: Rule = "load") -> Part:
    require_load(circuit, days_between(start, end))
    part = by_load(circuit, start, end)
    return part.model_copy(update={"rule": rule, "explanation": [*why, *part.explanation]}) if why else part


def _scaled_part(rule: Rule, start: date, end: date, scaled: Scaled, *why: Note) -> Part:
    explanation = [*why, scaled.note]
    return Part(
        rule=rule, start=start, end=end, gcal=scaled.gcal, explanation=explanation, weather_from=scaled.weather_from
    )


def settlement(start: date, end: date, estimated_gcal: Decimal) -> Part:
    explanation = [SETTLEMENT(gcal=estimated_gcal, start=start)]
    return Part(rule="settlement", start=start, end=end, gcal=-estimated_gcal, explanation=explanation)


def estimate(circuit: Circuit, base: Usage | None, start: date, end: date, rule: Rule) -> Part:
    if scaled := from_last_period(circuit, base, start, end):
        return _scaled_part(rule, start, end, scaled, TOP_UP(start=start) if rule == "top-up" else NO_READING())
    return load_part(circuit, start, end, NO_BASE(), rule=rule)


def _charged_hours(circuit: Circuit, meter: MeterInput, start: date, end: date) -> dict[date, Decimal]:
    return {
        day: hours
        for day, hours in sorted(meter.abnormal_h.items())
        if start <= day < end and hours and not meter.fault_on(day) and not _is_idle(circuit, day)
    }


def _is_idle(circuit: Circuit, day: date) -> bool:
    """Meters log a shut valve, and a summer without flow, as abnormal time."""
    return any(circuit.contract_loads(day)) and not day_gcal(circuit, day)


def too_long_out(circuit: Circuit, meter: MeterInput, start: date, end: date) -> Note | None:
    """Heat counts the days out within the period. Hot water counts a fault's whole length, as its limit is a month."""
    faults = [fault for day in days_between(start, end) if (fault := meter.fault_on(day))]
    days = len(faults) + sum(_charged_hours(circuit, meter, start, end).values(), Decimal(0)) / 24
    limit = circuit.terms.mean_days
    if circuit.is_hot_water:
        limit = circuit.terms.hot_water_mean_days
        days += max((start - faults[0].start).days, 0) if faults else 0
    return OUT_TOO_LONG(meter=meter.name, days=round(days, 2), limit=limit) if days > limit else None


def for_days_out(
    circuit: Circuit, meter: MeterInput, start: date, end: date, normal: NormalWork, last_period: Usage | None
) -> Iterator[Part]:
    for fault, run in groupby(days_between(start, end), meter.fault_on):
        if fault is None:
            continue
        days = list(run)
        first, after = days[0], days[-1] + ONE_DAY
        out = (OUT if fault in meter.faults else UNVERIFIED)(meter=meter.name, start=first, last=days[-1])
        if fault.reported_late:
            yield load_part(circuit, first, after, out, REPORTED_LATE())
        elif circuit.is_hot_water and (scaled := from_last_period(circuit, last_period, first, after)):
            yield _scaled_part("last-period", first, after, scaled, out, LAST_USE())
        elif scaled := from_normal_work(circuit, normal.gcal, normal.days, whole_days(first, after)):
            yield _scaled_part("mean", first, after, scaled, out, DAILY_MEAN())
        else:
            yield load_part(circuit, first, after, out, NO_MEAN())


def for_abnormal_hours(
    circuit: Circuit, meter: MeterInput, start: date, end: date, normal: NormalWork
) -> Iterator[Part]:
    if not (hours := _charged_hours(circuit, meter, start, end)):
        return
    first, after = min(hours), max(hours) + ONE_DAY
    why = [ABNORMAL(meter=meter.name, hours=sum(hours.values(), Decimal(0)))]
    if dry := sum((each for day, each in meter.no_water_h.items() if start <= day < end), Decimal(0)):
        why.append(NO_WATER(hours=dry))
    shares = {day: each / 24 for day, each in hours.items()}
    scaled = from_normal_work(circuit, normal.gcal, normal.days, shares)
    if scaled is None:
        require_load(circuit, shares)
        gcal = sum((share * day_gcal(circuit, day) for day, share in shares.items()), Decimal(0))
        scaled = Scaled(gcal, ABNORMAL_BY_LOAD(gcal=gcal), first)
    yield _scaled_part("abnormal", first, after, scaled, *why)
