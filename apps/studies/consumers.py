"""A network's consumers with their loads."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import Q, QuerySet

from apps.calculation.act.circuit import Circuit
from apps.calculation.act.schema import MeteringTerms, PointInput, SourceInput
from apps.calculation.months import ONE_DAY
from apps.contracts.models import Contract, Point
from apps.contracts.supply import Supply
from apps.networks.losses import NodeLoads
from apps.networks.models import Network
from apps.studies.models import Consumer


@dataclass(frozen=True)
class Supplied:
    consumer: Consumer
    point: PointInput

    def circuit(self, source: SourceInput) -> Circuit:
        return Circuit(self.point, source, MeteringTerms())

    def loads_on(self, day: date) -> tuple[float, float, float]:
        """Heating without ventilation, mean hot water, and ventilation."""
        heating, hot_water = self.circuit(SourceInput(name="", seasons=[], air_c={})).contract_loads(day)
        ventilation = min(self.consumer.ventilation_gcal_h, heating)
        return float(heating - ventilation), float(hot_water), float(ventilation)


def supplied_points(start: date, end: date, with_drafts: bool = False) -> QuerySet[Point]:
    ended = Q(ends_on__lt=start) | Q(contract__ends_on__lt=start)
    not_begun = Q(starts_on__gte=end) | Q(contract__starts_on__gte=end)
    return Point.objects.exclude(
        ended | not_begun | (Q() if with_drafts else Q(contract__status=Contract.Status.DRAFT))
    )


def supplied_consumers(network: Network, start: date, end: date, with_drafts: bool = False) -> list[Supplied]:
    """Those that take heat on any of these days."""
    consumers = network.consumers.filter(Q(point=None) | Q(point__in=supplied_points(start, end, with_drafts)))
    rows = list(consumers.select_related("node", "point__contract", "point__source"))
    supply = Supply([each.point for each in rows if each.point], start, end)

    def point_of(consumer: Consumer) -> PointInput:
        if point := consumer.point:
            return supply.point_input(point, supply_start=max(point.contract.starts_on, point.starts_on or date.min))
        return PointInput(
            name=consumer.name,
            source="",
            heating_gcal_h=consumer.heating_gcal_h or Decimal(0),
            hot_water_gcal_h=consumer.hot_water_gcal_h or Decimal(0),
            indoor_c=network.source.indoor_c if network.source else Decimal(18),
            supply_start=start,
        )

    return [Supplied(consumer, point_of(consumer)) for consumer in rows]


def node_loads(network: Network, day: date) -> NodeLoads:
    found: dict[int, tuple[float, float, float]] = defaultdict(lambda: (0.0, 0.0, 0.0))
    for each in supplied_consumers(network, day, day + ONE_DAY):
        held, own = found[each.consumer.node_id], each.loads_on(day)
        found[each.consumer.node_id] = (held[0] + own[0], held[1] + own[1], held[2] + own[2])
    return found
