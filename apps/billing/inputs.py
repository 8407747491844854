"""The act calculator's input, read from the registers for many contracts at once."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext_noop

from apps.billing.models import ActLine
from apps.boilerhouses.models import HeatingSeason, WeatherDay
from apps.calculation.act.quantity import LOOK_BACK_MONTHS
from apps.calculation.act.schema import ActInput, Carried, MeterInput, PointInput, ReadingInput, Season, SourceInput
from apps.calculation.months import add_months
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.contracts.models import Contract, Point, Price
from apps.core.models import VatRate
from apps.meters.models import Meter, Reading

NO_PRICE = Phrase("month.no-price", gettext_noop("Tariff {tariff} has no price in force on {day:date}."))
NO_VAT = Phrase("month.no-vat", gettext_noop("No VAT rate is in force on {day:date}."))
RATE_CHANGES = Phrase(
    "month.rate-changes",
    gettext_noop(
        "The price or the VAT rate changes on {day:date}. "
        "A month is billed at one rate: date the change to a month's first day."
    ),
)

Rates = list[tuple[date, Decimal]]


def rate_in_force(rates: Rates, start: date, end: date, if_none: Note) -> Decimal:
    """The one rate that holds from `start` up to `end`. `rates` are in order of date."""
    earlier = [rate for day, rate in rates if day <= start]
    if not earlier:
        raise CalculationError(if_none)
    if changes := [day for day, rate in rates if start < day < end and rate != earlier[-1]]:
        raise CalculationError(RATE_CHANGES(day=changes[0]))
    return earlier[-1]


class MonthInputs:
    """A fixed number of queries, however many contracts."""

    def __init__(self, month: date, contracts: Sequence[Contract], first_closed: date) -> None:
        self.month, self.end, self.first_closed = month, add_months(month, 1), first_closed
        last_line = ActLine.objects.filter(point=OuterRef("pk")).order_by("-end")
        by_id = {contract.pk: contract for contract in contracts}
        points = Point.objects.filter(contract__in=by_id).select_related("source")
        self.points: dict[int, list[Point]] = defaultdict(list)
        self.carried: dict[int, Carried] = {}
        for point in points.annotate(carried=Subquery(last_line.values("carried")[:1])):
            point.contract = by_id[point.contract_id]
            self.points[point.contract_id].append(point)
            if point.carried:
                self.carried[point.pk] = Carried.model_validate(point.carried)
        every_point = [point for own in self.points.values() for point in own]
        self.since = {point.pk: self._earliest_day(point) for point in every_point}
        since = min(self.since.values(), default=month)
        self.meters = self._meters(since)
        self.sources = self._sources({point.source_id: point.source.name for point in every_point}, since)
        self.vat_rates: Rates = list(VatRate.objects.order_by("starts_on").values_list("starts_on", "percent"))
        self.prices: dict[int, Rates] = defaultdict(list)
        for price in Price.objects.filter(tariff__in={contract.tariff_id for contract in contracts}).order_by(
            "starts_on"
        ):
            self.prices[price.tariff_id].append((price.starts_on, price.price))

    def _opening(self, point: Point) -> Carried | None:
        """A point that was connected in a closed month, but entered after it, is billed from its first day."""
        if point.pk in self.carried:
            return self.carried[point.pk]
        if point.starts_on and self.first_closed <= point.supply_start < self.month:
            return Carried(billed_until=point.supply_start)
        return None

    def _earliest_day(self, point: Point) -> date:
        carried = self._opening(point)
        if carried is None:
            return add_months(self.month, -LOOK_BACK_MONTHS)
        anchored = carried.anchor.date if carried.anchor else date.max
        return min(carried.billed_until, anchored, carried.last_period.start if carried.last_period else date.max)

    def _meters(self, since: date) -> dict[int, list[MeterInput]]:
        readings: dict[int, list[ReadingInput]] = defaultdict(list)
        rows = Reading.objects.filter(meter__point__in=self.since, date__gte=since, date__lte=self.end).order_by("date")
        for meter_id, point_id, day, energy in rows.values_list("meter_id", "meter__point_id", "date", "energy"):
            if day >= self.since[point_id]:
                readings[meter_id].append(ReadingInput(date=day, energy=energy))
        meters: dict[int, list[MeterInput]] = defaultdict(list)
        for meter in Meter.objects.filter(point__in=self.since, admitted_on__lt=self.end).order_by("admitted_on"):
            if (meter.removed_on or date.max) >= self.since[meter.point_id]:
                fields = {
                    name: getattr(meter, name)
                    for name in ("unit", "digits", "admitted_on", "removed_on", "verified_until")
                }
                meters[meter.point_id].append(MeterInput(name=meter.serial, readings=readings[meter.pk], **fields))
        return meters

    def _sources(self, names: dict[int, str], since: date) -> dict[int, SourceInput]:
        seasons: dict[int, list[Season]] = defaultdict(list)
        for season in HeatingSeason.objects.filter(source__in=names).order_by("heating_from"):
            seasons[season.source_id].append(Season.model_validate(season, from_attributes=True))
        air_c: dict[int, dict[date, Decimal]] = defaultdict(dict)
        weather = WeatherDay.objects.filter(source__in=names, date__gte=since, date__lt=self.end).order_by("date")
        incomplete: dict[int, list[date]] = defaultdict(list)
        for source_id, day, value, is_incomplete in weather.values_list("source_id", "date", "air_c", "incomplete"):
            air_c[source_id][day] = value
            incomplete[source_id] += [day] if is_incomplete else []
        return {
            pk: SourceInput(name=name, seasons=seasons[pk], air_c=air_c[pk], incomplete_days=incomplete[pk])
            for pk, name in names.items()
        }

    def point_inputs(self, contract: Contract) -> list[PointInput]:
        return [
            PointInput(
                name=point.code,
                address=point.address,
                source=point.source.name,
                heating_gcal_h=point.heating_gcal_h,
                hot_water_gcal_h=point.hot_water_gcal_h,
                indoor_c=point.indoor_c,
                supply_start=point.supply_start,
                supply_end=point.supply_end,
                meters=self.meters[point.pk],
                carried=self._opening(point),
            )
            for point in self.points[contract.pk]
        ]

    def rates(self, contract: Contract) -> tuple[Decimal, Decimal]:
        """The month's price and VAT rate. Raises CalculationError."""
        start = max(self.month, contract.billing_start)
        price = rate_in_force(
            self.prices[contract.tariff_id], start, self.end, NO_PRICE(tariff=contract.tariff.name, day=start)
        )
        return price, rate_in_force(self.vat_rates, start, self.end, NO_VAT(day=start))

    def act_input(self, contract: Contract, price: Decimal, vat_percent: Decimal) -> ActInput:
        return ActInput(
            month=self.month,
            price=price,
            vat_percent=vat_percent,
            reading_day=contract.reading_day,
            sources=[self.sources[pk] for pk in dict.fromkeys(point.source_id for point in self.points[contract.pk])],
            points=self.point_inputs(contract),
        )
