"""The price of a contract on a day, through its addenda and its tariffs' own dates."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import TypeVar

from django.utils.translation import gettext_noop

from apps.calculation.act.schema import PriceChange
from apps.calculation.notes import CalculationError, Phrase
from apps.contracts.models import Addendum, Contract, Price, Tariff
from apps.core.models import VatRate

T = TypeVar("T")

NO_PRICE = Phrase("month.no-price", gettext_noop("Tariff {tariff} has no price in force on {day:date}."))
NO_VAT = Phrase("month.no-vat", gettext_noop("No VAT rate is in force on {day:date}."))
VAT_CHANGES = Phrase(
    "month.vat-changes",
    gettext_noop("The VAT rate changes on {day:date}. A month has one rate: date the change to a month's first day."),
)


def in_force(series: Sequence[tuple[date, T]], day: date) -> T | None:
    """`series` is in order of date."""
    return next((value for starts_on, value in reversed(series) if starts_on <= day), None)


class Prices:
    def __init__(self, contracts: Sequence[Contract]) -> None:
        self.tariffs = {contract.pk: [(date.min, contract.tariff)] for contract in contracts}
        changes = Addendum.objects.filter(contract__in=self.tariffs, kind=Addendum.Kind.PRICE).select_related("tariff")
        for addendum in changes.order_by("starts_on", "pk"):
            assert addendum.starts_on is not None
            assert addendum.tariff is not None
            self.tariffs[addendum.contract_id].append((addendum.starts_on, addendum.tariff))
        self.prices: dict[int, list[tuple[date, Decimal]]] = defaultdict(list)
        used = {tariff.pk for series in self.tariffs.values() for _day, tariff in series}
        for price in Price.objects.filter(tariff__in=used).order_by("starts_on"):
            self.prices[price.tariff_id].append((price.starts_on, price.price))
        self.vat_rates = list(VatRate.objects.order_by("starts_on").values_list("starts_on", "percent"))

    def tariff_on(self, contract: Contract, day: date) -> Tariff:
        return in_force(self.tariffs[contract.pk], day) or contract.tariff

    def on(self, contract: Contract, day: date) -> Decimal:
        tariff = self.tariff_on(contract, day)
        if (price := in_force(self.prices[tariff.pk], day)) is None:
            raise CalculationError(NO_PRICE(tariff=tariff.name, day=day))
        return price

    def changes(self, contract: Contract, start: date, end: date) -> list[PriceChange]:
        series = self.tariffs[contract.pk]
        days = {day for day, _tariff in series} | {
            day for _day, tariff in series for day, _price in self.prices[tariff.pk]
        }
        found, price = [], self.on(contract, start)
        for day in sorted(day for day in days if start < day < end):
            if self.on(contract, day) != price:
                price = self.on(contract, day)
                found.append(PriceChange(starts_on=day, price=price))
        return found

    def vat_percent(self, start: date, end: date) -> Decimal:
        if (percent := in_force(self.vat_rates, start)) is None:
            raise CalculationError(NO_VAT(day=start))
        if days := [day for day, rate in self.vat_rates if start < day < end and rate != percent]:
            raise CalculationError(VAT_CHANGES(day=days[0]))
        return percent
