"""Meters' archives as the verification takes them."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from apps.calculation.audit.verification import Archive, Verdict, Verdicts
from apps.calculation.months import ONE_DAY, days_between
from apps.core.bulk import fetch_columns
from apps.meters.models import Fault, Meter
from apps.meters.models.archive import Span

MEASURED = ("supply_t", "return_t", "makeup_t", "working_h", "supply_c", "return_c")
# The values that a daily row holds for all its hours together.
SUMMED = 4


@dataclass(frozen=True)
class MeterArchive:
    meter: Meter
    archive: Archive
    daily_rows: int
    hourly_rows: int


def load_archive(meter: Meter, start: date, end: date) -> MeterArchive:
    """A day's row stands in wherever its hours are not all there."""
    names = ("span_h", "day", "hour", *MEASURED)
    rows = fetch_columns(meter.archive.filter(day__gte=start, day__lt=end), {name: name for name in names})
    day = np.array([(each - start).days for each in rows["day"]], dtype=int)
    hour, is_hour = np.array(rows["hour"], dtype=int), np.array(rows["span_h"]) == Span.HOUR
    values = np.array([rows[name] for name in MEASURED], dtype=float)
    hours, days = np.full((2, len(MEASURED), (end - start).days, 24), np.nan)
    hours[:, day[is_hour], hour[is_hour]] = values[:, is_hour]
    days[:, day[~is_hour]] = values[:, ~is_hour, None]
    days[:SUMMED] /= 24
    needed = [MEASURED.index(name) for name in ("supply_t", "supply_c", *(["return_c"] if meter.source_id else []))]
    is_daily = np.isnan(hours[needed]).any(axis=(0, 2)) & ~np.isnan(days[needed]).any(axis=(0, 2))
    hours[:, is_daily] = days[:, is_daily]
    flow, back, makeup, working, supply_c, return_c = hours
    lost = np.where(np.isnan(makeup), flow - back, makeup)
    archive = Archive(flow, supply_c, return_c, lost, working, is_daily)
    return MeterArchive(meter, archive, int((~is_hour).sum()), int(is_hour.sum()))


def mark_out_of_service(verdicts: Verdicts, meter: Meter, start: date) -> Verdicts:
    """The method asks for certified meters."""
    last = min(meter.verified_until, (meter.removed_on or date.max) - ONE_DAY)
    faults = [fault for fault in meter.faults.all() if fault.state == Fault.State.CONFIRMED]
    is_out = [
        not meter.admitted_on <= day <= last
        or any(fault.starts_on <= day <= (fault.ends_on or day) for fault in faults)
        for day in days_between(start, start + len(verdicts) * ONE_DAY)
    ]
    return np.where(is_out, Verdict.OUT_OF_SERVICE, verdicts)
