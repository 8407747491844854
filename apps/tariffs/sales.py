"""What a source's contracts will take in a planned year."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet, Sum

from apps.boilerhouses.billing_inputs import with_climate
from apps.boilerhouses.models import Source
from apps.calculation.act.by_load import by_load
from apps.calculation.act.circuit import Circuit
from apps.calculation.act.schema import MeteringTerms, PointInput
from apps.calculation.months import add_months, day_after
from apps.contracts.models import Contract, Point
from apps.contracts.supply import Supply


def planned_points(year: int) -> QuerySet[Point]:
    """A contract that only runs out is taken to be renewed."""
    start, terminated = date(year, 1, 1), Q(contract__status=Contract.Status.TERMINATED)
    ended = Q(ends_on__lt=start) | (terminated & Q(contract__ends_on__lt=start))
    not_begun = (
        Q(starts_on__year__gt=year) | Q(contract__starts_on__year__gt=year) | Q(contract__status=Contract.Status.DRAFT)
    )
    return Point.objects.exclude(ended | not_begun)


def _inputs(source: Source, year: int) -> list[PointInput]:
    points = list(planned_points(year).filter(source=source).select_related("contract", "source"))
    supply, found = Supply(points, date(year, 1, 1), date(year + 1, 1, 1)), []
    for point in points:
        contract = point.contract
        ends = [point.ends_on, contract.ends_on if contract.status == Contract.Status.TERMINATED else None]
        start, end = (
            max(contract.starts_on, point.starts_on or date.min),
            day_after(min(filter(None, ends), default=None)),
        )
        found.append(supply.point_input(point, pauses=[], supply_start=start, supply_end=end))
    return found


def contracted(source: Source, year: int) -> tuple[list[float], dict[str, Decimal]]:
    """Gcal by month, and the loads at the year's end."""
    climate, january, end = with_climate(source, year), date(year, 1, 1), date(year + 1, 1, 1)
    loads = {"heating_gcal_h": Decimal(0), "hot_water_gcal_h": Decimal(0)}
    # Points that do not change within the year are added up first: a city has thousands.
    steady: dict[tuple[Decimal, bool], dict[str, Decimal]] = defaultdict(lambda: dict.fromkeys(loads, Decimal(0)))
    changing = []
    for point in _inputs(source, year):
        last = dict(
            zip(loads, Circuit(point, climate, MeteringTerms()).contract_loads(date(year, 12, 31)), strict=True)
        )
        days = [point.supply_start, point.supply_end or end, *(change.starts_on for change in point.load_changes)]
        changes = any(january < day < end for day in days)
        changing += [point] if changes else []
        for name, load in last.items():
            loads[name] += load
            steady[point.indoor_c, point.has_regulator][name] += 0 if changes else load
    for (indoor_c, has_regulator), sums in steady.items():
        terms = {
            "name": "",
            "source": source.name,
            "indoor_c": indoor_c,
            "has_regulator": has_regulator,
            "supply_start": january,
        }
        changing.append(PointInput.model_validate(terms | sums))
    months = [Decimal(0)] * 12
    for point in changing:
        for at in range(12):
            start = max(add_months(january, at), point.supply_start)
            until = max(start, min(add_months(january, at + 1), point.supply_end or end))
            months[at] += by_load(Circuit(point, climate, MeteringTerms()), start, until).gcal
    ventilation = planned_points(year).filter(source=source).aggregate(load=Sum("consumer__ventilation_gcal_h"))["load"]
    loads["ventilation_gcal_h"] = min(ventilation or Decimal(0), loads["heating_gcal_h"])
    loads["heating_gcal_h"] -= loads["ventilation_gcal_h"]
    return [round(float(gcal), 3) for gcal in months], loads
