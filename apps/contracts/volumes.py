"""Annex 2: a year by months, proposed from loads and climate, and what it would cost."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from apps.boilerhouses.billing_inputs import with_climate
from apps.calculation.act.by_load import by_load
from apps.calculation.act.circuit import Circuit
from apps.calculation.act.schema import MeteringTerms
from apps.calculation.formats import round_half_up
from apps.calculation.months import add_months, days_between
from apps.contracts.models import Contract, Point
from apps.contracts.models.annexes import VOLUME_FIELDS, Volumes
from apps.contracts.prices import Prices
from apps.contracts.supply import Supply


@dataclass(frozen=True)
class PlannedYear:
    """Twelve values each."""

    point: Point
    heating: list[Decimal]
    hot_water: list[Decimal]
    losses: list[Decimal]


def plan_year(points: Sequence[Point], year: int) -> list[PlannedYear]:
    """Raises CalculationError if a source lacks its seasons or climate."""
    january = date(year, 1, 1)
    supply = Supply(points, january, add_months(january, 12))
    sources = {source.pk: with_climate(source, year) for source in {point.source for point in points}}
    plans = []
    for point in points:
        data = supply.point_input(point, pipes_from=january, pauses=[])
        heating = Circuit(data, sources[point.source_id], MeteringTerms(), "heat", hot_water_from=date.min)
        hot_water = Circuit(data, sources[point.source_id], MeteringTerms(), "hot-water")
        plan = PlannedYear(point, [], [], [])
        for month in (add_months(january, count) for count in range(12)):
            start = max(month, point.contract.starts_on, point.starts_on or month)
            end = max(start, min(add_months(month, 1), point.supply_end or date.max))
            plan.heating.append(by_load(heating, start, end).gcal)
            plan.hot_water.append(by_load(hot_water, start, end).gcal)
            lost = (pipe.gcal_a_day for day in days_between(start, end) for pipe in data.pipes if pipe.covers(day))
            plan.losses.append(sum(lost, Decimal(0)))
        plans.append(plan)
    return plans


def propose_volumes(contract: Contract, year: int) -> dict[str, Decimal]:
    plans = plan_year(list(contract.points.select_related("source")), year)
    return {
        name: round_half_up(sum((p.heating[at] + p.hot_water[at] + p.losses[at] for p in plans), Decimal(0)), 3)
        for at, name in enumerate(VOLUME_FIELDS)
    }


def cost_of(contract: Contract, year: int, volumes: Volumes) -> tuple[Decimal, Decimal]:
    """The amount and its VAT, each month at the rates of its first day. Raises CalculationError."""
    prices, amount, vat = Prices([contract]), Decimal("0.00"), Decimal("0.00")
    for month in range(1, 13):
        if gcal := volumes.gcal_of(month):
            day = max(date(year, month, 1), contract.starts_on)
            cost = round_half_up(gcal * prices.on(contract, day), 2)
            amount, vat = amount + cost, vat + round_half_up(cost * prices.vat_percent(day, day) / 100, 2)
    return amount, vat
