"""Meters as the act calculator takes them, for many points in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Q

from apps.calculation.act.schema import FaultInput, MeterInput, ReadingInput, ShareInput
from apps.calculation.formats import round_half_up
from apps.calculation.months import day_after
from apps.contracts.models import Point
from apps.meters.archive.days import troubled_days
from apps.meters.models import Fault, Meter, MeterShare, Reading

COPIED = ("unit", "digits", "admitted_on", "removed_on", "verified_until", "measures", "gcal_per_m3")


def _hours(value: float) -> Decimal:
    return min(round_half_up(Decimal(value), 2), Decimal(24))


def _share_input(share: MeterShare) -> ShareInput | None:
    """A point pays its share only while it is supplied here."""
    start = max(share.starts_on, share.point.contract.starts_on, share.point.starts_on or date.min)
    end = min(filter(None, [day_after(share.ends_on), share.point.supply_end]), default=None)
    return (
        ShareInput(point=share.point.code, percent=share.percent, start=start, end=end)
        if start < (end or date.max)
        else None
    )


class Metering:
    def __init__(self, since: Mapping[int, date], end: date) -> None:
        """`since` gives each point's earliest day that matters."""
        self.since, start = since, min(since.values(), default=end)
        of_points = Q(point__in=since) | Q(pk__in=MeterShare.objects.filter(point__in=since).values("meter"))
        meters = Meter.objects.filter(of_points, admitted_on__lt=end).exclude(removed_on__lt=start)
        self.meters: dict[int | None, list[Meter]] = defaultdict(list)
        by_key = {meter.pk: meter for meter in meters.select_related("point").order_by("admitted_on")}
        for meter in by_key.values():
            self.meters[meter.point_id].append(meter)

        self.shares: dict[int, list[ShareInput]] = defaultdict(list)
        for share in (
            MeterShare.objects.filter(meter__in=by_key).exclude(ends_on__lt=start).select_related("point__contract")
        ):
            if found := _share_input(share):
                self.shares[share.meter_id].append(found)
                if by_key[share.meter_id] not in self.meters[share.point_id]:
                    self.meters[share.point_id].append(by_key[share.meter_id])

        self.readings: dict[int, list[ReadingInput]] = defaultdict(list)
        rows = Reading.objects.filter(meter__in=by_key, date__range=(start, end)).order_by("date")
        for key, day, energy, is_interim in rows.values_list("meter_id", "date", "energy", "is_interim"):
            self.readings[key].append(ReadingInput(date=day, energy=energy, is_interim=is_interim))

        self.faults: dict[int, list[Fault]] = defaultdict(list)
        faults = Fault.objects.filter(meter__in=by_key, counted_from__lt=end).exclude(ends_on__lt=start)
        for fault in faults.exclude(state=Fault.State.DISMISSED).order_by("starts_on"):
            self.faults[fault.meter_id].append(fault)
        self.troubled = troubled_days(by_key, start, end)

    def undecided_faults(self, point: Point) -> list[Fault]:
        faults = (fault for meter in self.meters[point.pk] for fault in self.faults[meter.pk])
        return [fault for fault in faults if fault.state == Fault.State.REPORTED]

    def _fields(self, meter: Meter, point: Point) -> dict[str, Any]:
        since = self.since[point.pk]
        troubled = [day for day in self.troubled[meter.pk] if day.day >= since and point.contract.counts_abnormal_time]
        return {
            **{name: getattr(meter, name) for name in COPIED},
            "name": meter.serial,
            "readings": [reading for reading in self.readings[meter.pk] if reading.date >= since],
            "faults": [
                FaultInput(
                    start=fault.counted_from,
                    end=day_after(fault.ends_on),
                    counter_ran=fault.reported_late or fault.cause not in Fault.STANDS_STILL,
                    reported_late=fault.reported_late,
                )
                for fault in self.faults[meter.pk]
                if fault.state == Fault.State.CONFIRMED and (fault.ends_on or since) >= since
            ],
            "abnormal_h": {day.day: _hours(day.abnormal_h) for day in troubled if day.abnormal_h},
            "no_water_h": {day.day: _hours(day.no_water_h) for day in troubled if day.no_water_h},
            "owner": meter.point.code if meter.point and self.shares[meter.pk] else "",
            "shares": self.shares[meter.pk],
        }

    def _terms_of_share(self, meter: Meter, point: Point) -> list[tuple[date, date]]:
        """For its sharer, a meter is in service while the agreements run on without a break."""
        spans: list[tuple[date, date]] = []
        for share in self.shares[meter.pk]:
            start, end = max(share.start, meter.admitted_on), min(share.end or date.max, meter.removed_on or date.max)
            if share.point == point.code and start < end:
                spans.append((spans.pop()[0] if spans and spans[-1][1] == start else start, end))
        return spans

    def meters_of(self, point: Point) -> Iterator[MeterInput]:
        for meter in self.meters[point.pk]:
            if (meter.removed_on or date.max) < self.since[point.pk]:
                continue
            fields = self._fields(meter, point)
            if meter.point_id == point.pk:
                yield MeterInput(**fields)
            for start, end in self._terms_of_share(meter, point):
                yield MeterInput.model_validate(
                    fields | {"admitted_on": start, "removed_on": None if end == date.max else end}
                )
