"""The act calculator's input, read from the registers for many contracts at once."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import OuterRef, Subquery, Sum

from apps.billing.findings import finding_lines
from apps.billing.models import Act, ActLine
from apps.boilerhouses.billing_inputs import with_weather
from apps.calculation.act.opening import LOOK_BACK_MONTHS
from apps.calculation.act.schema import ActInput, Allowance, Carried, MeteringTerms, PointInput
from apps.calculation.months import add_months
from apps.contracts.models import Contract, ContractYear, Point
from apps.contracts.models.terms import ExcessBasis
from apps.contracts.prices import Prices
from apps.contracts.supply import Supply
from apps.meters.billing_inputs import Metering

NO_RATES = {"price": Decimal(0), "vat_percent": Decimal(0)}


class MonthInputs:
    """A fixed number of queries, however many contracts. An act that the month already has is left out of account."""

    def __init__(self, month: date, contracts: Sequence[Contract], first_closed: date) -> None:
        self.month, self.end, self.first_closed = month, add_months(month, 1), first_closed
        by_key = {contract.pk: contract for contract in contracts}
        self.points: dict[int, list[Point]] = defaultdict(list)
        self.openings: dict[int, dict[str, Carried | None]] = {}
        points = Point.objects.filter(contract__in=by_key).select_related("source")
        for point in points.annotate(heat=self._last_carried("heat"), hot_water=self._last_carried("hot-water")):
            point.contract = by_key[point.contract_id]
            self.points[point.contract_id].append(point)
            self.openings[point.pk] = {
                "carried": Carried.model_validate(point.heat) if point.heat else self._late_entry(point),
                "hot_water_carried": Carried.model_validate(point.hot_water) if point.hot_water else None,
            }
        every_point = [point for own in self.points.values() for point in own]
        since = {point.pk: self._earliest_day(point) for point in every_point}
        start = min(since.values(), default=month)
        self.metering = Metering(since, self.end)
        self.supply = Supply(every_point, start, self.end)
        self.sources = with_weather({point.source for point in every_point}, start, self.end)
        self.prices = Prices(contracts)
        self.findings = finding_lines(by_key, month, is_first=month == first_closed)
        self.years = {
            year.contract_id: year for year in ContractYear.objects.filter(contract__in=by_key, year=month.year)
        }
        earlier = Act.objects.standing().filter(contract__in=self.years, month__year=month.year, month__lt=month)
        sums = {"used_gcal": Sum("contracted_gcal"), "surcharged": Sum("surcharged_gcal"), "billed": Sum("total")}
        self.so_far: dict[int, Any] = {
            row["contract"]: row for row in earlier.values("contract").annotate(**sums).order_by()
        }

    def _last_carried(self, kind: str) -> Subquery:
        lines = ActLine.objects.filter(point=OuterRef("pk"), kind=kind, act__corrected_by=None)
        lines = lines.exclude(act__contract=OuterRef("contract"), act__month__gte=self.month)
        return Subquery(lines.order_by("-end").values("carried")[:1])

    def _late_entry(self, point: Point) -> Carried | None:
        """A point that was connected in a closed month, but entered after it, is billed from its first day."""
        if point.starts_on and self.first_closed <= point.supply_start < self.month:
            return Carried(billed_until=point.supply_start)
        return None

    def _earliest_day(self, point: Point) -> date:
        if self.openings[point.pk]["carried"] is None:
            return add_months(self.month, -LOOK_BACK_MONTHS)
        days: list[date] = []
        for carried in filter(None, self.openings[point.pk].values()):
            days += [carried.anchor.date if carried.anchor else carried.billed_until]
            days += [carried.last_period.start] if carried.last_period else []
        return min(days)

    def _point_input(self, point: Point) -> PointInput:
        opening = self.openings[point.pk]
        pipes_from = opening["carried"].billed_until if opening["carried"] else add_months(self.month, -1)
        return self.supply.point_input(point, pipes_from, meters=list(self.metering.meters_of(point)), **opening)

    def _allowance(self, contract: Contract) -> Allowance | None:
        year, so_far = self.years.get(contract.pk), self.so_far.get(contract.pk, {})
        if year is None or contract.excess_factor == 1:
            return None
        if contract.excess_basis == ExcessBasis.MONTH:
            return Allowance(allowed_gcal=year.gcal_of(self.month.month), factor=contract.excess_factor)
        return Allowance(
            allowed_gcal=year.total_gcal,
            used_gcal=round(so_far.get("used_gcal", Decimal(0)), 3),
            surcharged_gcal=round(so_far.get("surcharged", Decimal(0)), 3),
            factor=contract.excess_factor,
        )

    def first_day(self, contract: Contract) -> date:
        return max(self.month, contract.billing_start)

    def rates(self, contract: Contract) -> dict[str, Any]:
        """The month's prices and VAT rate. Raises CalculationError."""
        start = self.first_day(contract)
        return {
            "price": self.prices.on(contract, start),
            "price_changes": self.prices.changes(contract, start, self.end),
            "vat_percent": self.prices.vat_percent(start, self.end),
        }

    def act_input(self, contract: Contract, rates: dict[str, Any]) -> ActInput:
        """Raises CalculationError if the losses of the subscriber's sections cannot be worked out."""
        points = self.points[contract.pk]
        return ActInput(
            month=self.month,
            sources=[self.sources[key] for key in dict.fromkeys(point.source_id for point in points)],
            points=list(map(self._point_input, points)),
            findings=self.findings[contract.pk],
            allowance=self._allowance(contract),
            **{name: getattr(contract, name) for name in MeteringTerms.model_fields},
            **rates,
        )
