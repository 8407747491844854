"""Days on which an archive departs from the contract: its temperature graph, its flow and its leak norm."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.db.models import Avg, Exists, F, Max, OuterRef, Q, QuerySet, Sum

from apps.boilerhouses.billing_inputs import with_weather
from apps.boilerhouses.models import Source
from apps.calculation.losses.conditions import water_density_t_m3
from apps.calculation.months import add_months
from apps.calculation.temperature_graph import temperature_graph
from apps.contracts.models import Point
from apps.meters.models import ArchiveRow, Meter

BREACHES = ("supply_low", "supply_high", "return_high", "flow_high", "leak_high")
PIPES = ("supply", "return")


def _exceeds(value: float | None, limit: float | Decimal | None) -> bool:
    # A value that stands on its limit is within it, whatever binary fractions make of the two.
    return value is not None and limit is not None and value > float(limit) + 1e-9


@dataclass(frozen=True)
class RegimeDay:
    point: Point
    day: date
    supply_c: float | None
    return_c: float | None
    # None outside the season, and without weather or a graph.
    graph_supply_c: float | None
    graph_return_c: float | None
    flow_m3_h: float | None
    leak_m3_h: float | None

    def _bound(self, graph_c: float | None, percent: Decimal) -> float | None:
        return None if graph_c is None else graph_c * (1 + float(percent) / 100)

    least_supply_c = property(
        lambda self: self._bound(self.graph_supply_c, -self.point.contract.supply_tolerance_percent)
    )
    most_supply_c = property(
        lambda self: self._bound(self.graph_supply_c, self.point.contract.supply_tolerance_percent)
    )
    most_return_c = property(
        lambda self: self._bound(self.graph_return_c, self.point.contract.return_tolerance_percent)
    )

    supply_low = property(lambda self: _exceeds(self.least_supply_c, self.supply_c))
    supply_high = property(lambda self: _exceeds(self.supply_c, self.most_supply_c))
    return_high = property(lambda self: _exceeds(self.return_c, self.most_return_c))
    flow_high = property(lambda self: _exceeds(self.flow_m3_h, self.point.flow_m3_h))
    leak_high = property(lambda self: not self.point.is_open_system and _exceeds(self.leak_m3_h, self.point.leak_m3_h))


def _graphs(sources: set[Source], month: date) -> dict[int, dict[date, tuple[float, float]]]:
    found: dict[int, dict[date, tuple[float, float]]] = defaultdict(dict)
    inputs = with_weather(sources, month, add_months(month, 1))
    for source in sources:
        for day, air_c in inputs[source.pk].air_c.items() if source.has_graph else ():
            for season in inputs[source.pk].seasons:
                if season.heating_from <= day <= season.heating_to:
                    graph = temperature_graph(source.graph(float(season.design_air_c), float(air_c)))
                    found[source.pk][day] = (graph.supply_c, graph.return_c)
    return found


def _daily_sums(meters: QuerySet[Meter], month: date) -> QuerySet[Any]:
    rows = ArchiveRow.objects.filter(meter__in=meters, day__gte=month, day__lt=add_months(month, 1))
    sums: dict[str, Any] = {"most_t": Max("supply_t")}
    for pipe in PIPES:
        weighed = Q(**{f"{pipe}_t__gt": 0, f"{pipe}_c__isnull": False})
        sums |= {
            f"{pipe}_weighted": Sum(F(f"{pipe}_c") * F(f"{pipe}_t"), filter=weighed) / Sum(f"{pipe}_t", filter=weighed),
            f"{pipe}_plain": Avg(f"{pipe}_c"),
            f"{pipe}_mass": Avg(f"{pipe}_t"),
        }
    return rows.values("meter", "day", "span_h").annotate(**sums).order_by("meter", "day", "span_h")


def _regime_day(point: Point, sums: dict[str, Any], graph: tuple[float, float] | None) -> RegimeDay:
    """Water that stands still takes the room's temperature, so a day without flow is not judged."""
    is_still = sums["supply_mass"] is not None and sums["supply_mass"] <= 0
    supply_c, return_c = (None if is_still else sums[f"{pipe}_weighted"] or sums[f"{pipe}_plain"] for pipe in PIPES)
    per_t_h = 1 / sums["span_h"] / water_density_t_m3(min(max(supply_c or 70, 1), 180))
    has_both = sums["supply_mass"] is not None and sums["return_mass"] is not None
    return RegimeDay(
        point,
        sums["day"],
        supply_c,
        return_c,
        graph_supply_c=graph[0] if graph else None,
        graph_return_c=graph[1] if graph else None,
        flow_m3_h=None if sums["most_t"] is None else sums["most_t"] * per_t_h,
        leak_m3_h=(sums["supply_mass"] - sums["return_mass"]) * per_t_h if has_both else None,
    )


def regimes(meters: QuerySet[Meter], month: date) -> Iterator[tuple[Meter, list[RegimeDay]]]:
    """Of the subscribers' heat meters with an archive in this month. A day's hours outrank its own row."""
    meters = meters.exclude(point=None).exclude(measures=Meter.Measures.HOT_WATER)
    archived = ArchiveRow.objects.filter(meter=OuterRef("pk"), day__gte=month, day__lt=add_months(month, 1))
    by_key = meters.filter(Exists(archived)).select_related("point__contract__subscriber", "point__source").in_bulk()
    graphs = _graphs({meter.point.source for meter in by_key.values() if meter.point}, month)
    for key, rows in groupby(_daily_sums(meters, month).iterator(), lambda row: row["meter"]):
        point = by_key[key].point
        assert point is not None
        days = (next(same) for _day, same in groupby(rows, lambda row: row["day"]))
        yield by_key[key], [_regime_day(point, sums, graphs[point.source_id].get(sums["day"])) for sums in days]


def count_breaches(days: list[RegimeDay]) -> dict[str, int]:
    return {name: sum(getattr(day, name) for day in days) for name in BREACHES}
