"""The network as it worked on the audited days: who took water, through which pipes, and with which meters."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from datetime import date

from django.utils.translation import gettext_noop

from apps.calculation.act.by_load import day_gcal
from apps.calculation.act.schema import SourceInput
from apps.calculation.audit.schema import AuditSection
from apps.calculation.graph import Tree
from apps.calculation.losses.sections import SectionTable
from apps.calculation.months import ONE_DAY, days_between
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.meters.models import Meter, MeterShare
from apps.networks.models import Network
from apps.networks.plan import Plan
from apps.studies.consumers import Supplied, supplied_consumers, supplied_points

LISTED = 10

NO_CONSUMERS = Phrase(
    "audit.no-consumers", gettext_noop("Network {network} has no consumers that take heat on these days.")
)
UNPLACED = Phrase(
    "audit.unplaced",
    gettext_noop(
        "The source's flow also goes to supply points that are not consumers of this network: {count}, such as {names}."
    ),
)
IDLE = Phrase(
    "audit.idle",
    gettext_noop(
        "Sections that carried no water, being seasonal, detached or without consumers: {count}, such as {names}. "
        "They count in the year only."
    ),
)


@dataclass
class Taker:
    """A consumer, with those that share its meter."""

    members: list[Supplied]
    meters: list[Meter] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " + ".join(each.consumer.name for each in self.members)

    def has_load(self, day: date, is_heating: bool) -> bool:
        loads = (each.loads_on(day) for each in self.members)
        return any(hot_water or (is_heating and heating + ventilation) for heating, hot_water, ventilation in loads)

    def mean_load_gcal_h(self, weather: SourceInput, start: date, end: date) -> float:
        total = 0.0
        for member in self.members:
            circuit, point = member.circuit(weather), member.point
            days = days_between(max(start, point.supply_start), min(end, point.supply_end or end))
            total += float(sum(day_gcal(circuit, day) for day in days))
        return total / 24 / (end - start).days


def takers_of(network: Network, start: date, end: date) -> list[Taker]:
    supplied = supplied_consumers(network, start, end)
    unplaced = supplied_points(start, end).filter(source=network.source_id, consumer=None)
    if names := list(unplaced.values_list("code", flat=True)):
        raise CalculationError(UNPLACED(count=len(names), names=", ".join(names[:LISTED])))
    by_point = {each.consumer.point_id: Taker([each]) for each in supplied if each.consumer.point_id}
    meters = Meter.objects.filter(point__consumer__network=network, admitted_on__lt=end).exclude(removed_on__lte=start)
    for meter in meters.filter(point__in=supplied_points(start, end)).prefetch_related("faults"):
        by_point[meter.point_id or 0].meters.append(meter)
    shares = MeterShare.objects.filter(meter__in=meters, starts_on__lt=end).exclude(ends_on__lt=start)
    for point, owner in shares.values_list("point", "meter__point"):
        if point in by_point and owner in by_point:
            by_point[owner].members += by_point.pop(point).members
    return [*by_point.values(), *(Taker([each]) for each in supplied if not each.consumer.point_id)]


def _carrying(links: dict[int, tuple[int, int]], inlet: int, served: Collection[int]) -> set[int]:
    """The nodes that remain when detached parts and dead ends are cut off. Rings stay."""
    reached = Tree(inlet, ((row, *ends, 1) for row, ends in links.items()))
    neighbours: dict[int, set[int]] = defaultdict(set)
    for start, end in links.values():
        if start in reached and start != end:
            neighbours[start].add(end)
            neighbours[end].add(start)
    waiting = list(neighbours)
    while waiting:
        node = waiting.pop()
        if node in neighbours and len(neighbours[node]) <= 1 and node != inlet and node not in served:
            for other in neighbours.pop(node):
                neighbours[other].remove(node)
                waiting.append(other)
    return set(neighbours)


def audit_sections(
    network: Network, plan: Plan, served: Collection[int], is_heating: bool, start: date, end: date
) -> tuple[list[AuditSection], list[Note]]:
    """The water sections in service through these days."""
    assert network.inlet_id is not None
    spans = zip(plan.columns["in_service_from"], plan.columns["in_service_until"], plan.columns["steam_c"], strict=True)
    plan = plan.only(
        [
            row
            for row, (first, last, steam) in enumerate(spans)
            if (first or start) <= start and (last or end) >= end - ONE_DAY and not steam
        ]
    ).always_in_service()
    if not (len(plan) and served):
        raise CalculationError(NO_CONSUMERS(network=network.name))
    columns, names = plan.columns, dict(network.nodes.values_list("pk", "name"))
    ends = list(zip(columns["start"], columns["end"], strict=True))
    works = [is_heating or year_round for year_round in columns["year_round"]]
    links = {row: pair for row, pair in enumerate(ends) if all(pair) and works[row] and columns["supply_dn"][row]}
    carrying = _carrying(links, network.inlet_id, served)
    table = plan.table()
    sections = [
        AuditSection.model_validate(
            {name: cells[row] for name in SectionTable.model_fields if (cells := getattr(table, name))}
            | {
                "from": names.get(pair[0], ""),
                "to": names.get(pair[1], ""),
                "idle": not (works[row] and set(pair) <= carrying),
            }
        )
        for row, pair in enumerate(ends)
    ]
    idle = [section.name for section in sections if section.idle]
    return sections, [IDLE(count=len(idle), names="; ".join(idle[:LISTED]))] if idle else []
