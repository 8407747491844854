"""A meter's archive by day, with its gaps and its abnormal time."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from django.db.models import F, Q

from apps.calculation.months import days_between
from apps.meters.models import ArchiveRow, Meter
from apps.meters.models.archive import Span

# Meters round their working time to minutes, or to hundredths of an hour.
ROUNDING_H = 0.02


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) if known else None


@dataclass
class ArchiveDay:
    day: date
    # The day's own row if it has heat, else its hours.
    rows: list[ArchiveRow] = field(default_factory=list)

    def _total(self, name: str) -> float | None:
        return _sum(getattr(row, name) for row in self.rows)

    def _mean_c(self, name: str, mass: str) -> float | None:
        """Weighted by mass, as meters average temperatures."""
        rows = [row for row in self.rows if getattr(row, name) is not None]
        weights = [max(getattr(row, mass) or 0, 0) for row in rows]
        weights = weights if any(weights) else [1] * len(rows)
        return (
            sum(getattr(row, name) * weight for row, weight in zip(rows, weights, strict=True)) / sum(weights)
            if rows
            else None
        )

    energy_gcal = property(lambda self: self._total("energy_gcal"))
    supply_t = property(lambda self: self._total("supply_t"))
    return_t = property(lambda self: self._total("return_t"))
    working_h = property(lambda self: self._total("working_h"))
    no_water_h = property(lambda self: self._total("no_water_h"))
    supply_c = property(lambda self: self._mean_c("supply_c", "supply_t"))
    return_c = property(lambda self: self._mean_c("return_c", "return_t"))

    @property
    def missing_h(self) -> int:
        return 24 - sum(row.span_h for row in self.rows if row.energy_gcal is not None)

    @property
    def abnormal_h(self) -> float:
        """The time that the meter logged but did not count as normal work, other than that without water."""
        lost = (row.span_h - row.working_h - (row.no_water_h or 0) for row in self.rows if row.working_h is not None)
        return sum(hours for hours in lost if hours > ROUNDING_H)


def _by_day(rows: Iterable[ArchiveRow]) -> Iterator[ArchiveDay]:
    """`rows` are one meter's, in order of day, span and hour."""
    for day, group in groupby(rows, lambda row: row.day):
        own = list(group)
        hours, whole = own[:-1], own[-1]
        yield ArchiveDay(
            day, own if whole.span_h == Span.HOUR else [whole] if whole.energy_gcal is not None or not hours else hours
        )


def archive_days(meter: Meter, start: date, end: date) -> list[ArchiveDay]:
    rows = meter.archive.filter(day__gte=start, day__lt=end).order_by("day", "span_h", "hour")
    found = {each.day: each for each in _by_day(rows)}
    return [found.get(day) or ArchiveDay(day) for day in days_between(start, end)]


def troubled_days(meters: Collection[int], start: date, end: date) -> dict[int, list[ArchiveDay]]:
    """By meter, the days that have a row with abnormal time or time without water."""
    troubled = Q(working_h__lt=F("span_h") - ROUNDING_H) | Q(no_water_h__gt=0)
    rows = ArchiveRow.objects.filter(meter__in=meters, day__gte=start, day__lt=end)
    days: dict[int, set[date]] = defaultdict(set)
    for meter, day in rows.filter(troubled).values_list("meter", "day").distinct():
        days[meter].add(day)
    rows = rows.filter(meter__in=days, day__in=set().union(*days.values())).order_by("meter", "day", "span_h", "hour")
    found: dict[int, list[ArchiveDay]] = defaultdict(list)
    for meter, own in groupby(rows.iterator(), lambda row: row.meter_id):
        found[meter] = list(_by_day(row for row in own if row.day in days[meter]))
    return found


def gaps(days: list[ArchiveDay]) -> list[tuple[date, date, int]]:
    """Each run of days that lack data: its first and last day, and the hours missing."""
    runs = (list(run) for lacks, run in groupby(days, lambda day: day.missing_h > 0) if lacks)
    return [(run[0].day, run[-1].day, sum(day.missing_h for day in run)) for run in runs]
