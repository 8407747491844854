"""Where a point's month ends."""

from datetime import date

from apps.calculation.act.schema import MeterInput, PointInput, ReadingInput
from apps.calculation.months import add_months


def meter_on(point: PointInput, day: date) -> MeterInput | None:
    return next((meter for meter in point.meters if meter.serves_on(day)), None)


def reading_of_month(point: PointInput, meter: MeterInput, month: date, reading_day: int) -> ReadingInput | None:
    """The month's reading nearest to the reading day. The one that opens a meter's service closes nothing."""
    opened_on = max(meter.admitted_on, point.supply_start)
    candidates = [
        reading
        for reading in meter.readings
        if month <= reading.date < add_months(month, 1) and reading.date > opened_on
    ]
    return min(candidates, key=lambda r: (abs(r.date.day - reading_day), -r.date.day), default=None)


def period_end(point: PointInput, month: date, reading_day: int) -> date:
    """The day of the month's reading for a metered point, else the end of the calendar month."""
    due_on, end = month.replace(day=reading_day), add_months(month, 1)
    if meter := meter_on(point, due_on):
        reading = reading_of_month(point, meter, month, reading_day)
        end = reading.date if reading else due_on
    else:
        end = min((meter.admitted_on for meter in point.meters if due_on < meter.admitted_on < end), default=end)
    return min(end, point.supply_end or date.max)
