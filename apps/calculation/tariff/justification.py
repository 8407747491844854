"""The calculator `tariff-justification`: all sources together, and the cost build-up of a price."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from typing import Annotated, Literal

from django.utils.translation import gettext_noop
from pydantic import Field

from apps.calculation.formats import round_half_up
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.schema import Amount, Money, Schema
from apps.calculation.tariff import heat_formulas as f
from apps.calculation.tariff.electricity.schema import ACTIVITIES, Activity
from apps.calculation.tariff.schema import Balance, SourceFigures, SourcePlanInput, SourcePlanResult
from apps.calculation.tariff.source_plan import source_plan, specific_kwh_gcal
from apps.calculation.tariff.working import SUBJECT, Step, Working

Price = Annotated[Amount, Field(ge=0)]

NO_FUEL_PRICE = Phrase("tariff.no-fuel-price", gettext_noop("Fuel {fuel} has no price."))
NO_POWER_PRICE = Phrase("tariff.no-power-price", gettext_noop("Electricity has no price."))
NO_HEAT_PRICE = Phrase("tariff.no-heat-price", gettext_noop("Purchased heat has no price."))
NO_SALES = Phrase("tariff.no-sales", gettext_noop("No heat is planned to be sold, so there is no price for a Gcal."))


class CostLine(Schema):
    activity: Activity
    name: str
    amount: Money
    is_profit: bool = False


class Prices(Schema):
    """Without VAT."""

    # For 1000 m³ of gas, else for a tonne.
    fuels: dict[str, Price] = {}
    electricity_kwh: Price | None = None
    purchased_gcal: Price | None = None
    lines: list[CostLine] = []


class JustificationInput(Schema):
    sources: list[SourcePlanInput] = Field(min_length=1, max_length=2000)
    prices: Prices


class CostItem(Schema):
    activity: Activity
    kind: Literal["fuel", "electricity", "purchased", "line", "profit"]
    name: str
    quantity: Decimal | None = None
    price: Decimal | None = None
    amount: Decimal


class ActivityPrice(Schema):
    activity: Activity
    amount: Decimal
    gcal: Decimal
    price: Decimal


class FuelTotal(Schema):
    name: str
    reference_kg: float
    natural: float
    energy_kwh: float


class Quantities(Schema):
    months: list[Balance]
    year: Balance
    fuels: list[FuelTotal]
    months_kg: list[float]
    reference_kg: float
    produced_kg_gcal: float | None
    output_kg_gcal: float | None
    kwh: dict[Activity, float]
    kwh_gcal: dict[Activity, float | None]
    steps: list[Step]


class BuildUp(Schema):
    items: list[CostItem]
    activities: list[ActivityPrice]
    amount: Decimal
    price: Decimal


class JustificationResult(Schema):
    sources: list[SourcePlanResult]
    quantities: Quantities
    build_up: BuildUp


def _added(parts: Sequence[Balance]) -> Balance:
    return Balance(**{name: sum(getattr(part, name) for part in parts) for name in Balance.model_fields})


def quantities(sources: Sequence[SourceFigures]) -> Quantities:
    work, year, boilers = (
        Working(),
        _added([source.year for source in sources]),
        [each for source in sources for each in source.boilers],
    )
    reference_kg = work(f.supplier_fuel_kg, [source.reference_kg for source in sources])
    burnt: dict[str, list[float]] = defaultdict(lambda: [0, 0])
    for boiler in boilers:
        burnt[boiler.fuel] = [burnt[boiler.fuel][0] + boiler.reference_kg, burnt[boiler.fuel][1] + boiler.natural]
    kwh = {activity: sum(source.kwh[activity] for source in sources) for activity in ACTIVITIES}
    return Quantities(
        months=[_added([source.months[at] for source in sources]) for at in range(12)],
        year=year,
        fuels=[
            FuelTotal(name=name, reference_kg=kg, natural=natural, energy_kwh=kg * f.REFERENCE_KWH_KG)
            for name, (kg, natural) in burnt.items()
            if kg
        ],
        months_kg=[sum(boiler.months_kg[at] for boiler in boilers) for at in range(12)],
        reference_kg=reference_kg,
        produced_kg_gcal=work(f.supplier_produced_rate, reference_kg, year.production) if year.production else None,
        output_kg_gcal=work(f.supplier_output_rate, reference_kg, year.output) if year.output else None,
        kwh=kwh,
        kwh_gcal=specific_kwh_gcal(kwh, year.output, year.network_in),
        steps=work.steps,
    )


def _rounded(value: float, places: int = 3) -> Decimal:
    return round_half_up(Decimal(f"{value:.{places + 3}f}"), places)


def build_up(found: Quantities, prices: Prices) -> BuildUp:
    """Each activity's costs and profit over the heat sold. Transport is also paid for by transit heat."""
    bought: list[tuple[Activity, Literal["fuel", "electricity", "purchased"], str, Decimal, Decimal | None, Note]] = [
        (
            "production",
            "fuel",
            fuel.name,
            _rounded(fuel.natural / 1000),
            prices.fuels.get(fuel.name),
            NO_FUEL_PRICE(fuel=fuel.name),
        )
        for fuel in found.fuels
    ]
    bought += [("production", "purchased", "", _rounded(found.year.purchased), prices.purchased_gcal, NO_HEAT_PRICE())]
    bought += [
        (each, "electricity", "", _rounded(found.kwh[each], 0), prices.electricity_kwh, NO_POWER_PRICE())
        for each in ACTIVITIES
    ]
    sales = _rounded(found.year.sales)
    if missing := [
        *dict.fromkeys(note for *_, quantity, price, note in bought if quantity and price is None),
        *([] if sales else [NO_SALES()]),
    ]:
        raise CalculationError(*missing)
    items = [
        CostItem(
            activity=activity,
            kind=kind,
            name=name,
            quantity=quantity,
            price=price,
            amount=round_half_up(quantity * price, 2),
        )
        for activity, kind, name, quantity, price, _note in bought
        if quantity and price is not None
    ]
    items += [
        CostItem(
            activity=line.activity, kind="profit" if line.is_profit else "line", name=line.name, amount=line.amount
        )
        for line in prices.lines
    ]
    items.sort(key=lambda item: (ACTIVITIES.index(item.activity), item.kind == "profit"))
    activities = []
    for activity in ACTIVITIES:
        amount = sum((item.amount for item in items if item.activity == activity), Decimal("0.00"))
        gcal = sales + (_rounded(found.year.transit) if activity == "transport" else 0)
        activities.append(
            ActivityPrice(activity=activity, amount=amount, gcal=gcal, price=round_half_up(amount / gcal, 2))
        )
    amount, price = (sum((getattr(each, name) for each in activities), Decimal(0)) for name in ("amount", "price"))
    return BuildUp(items=items, activities=activities, amount=amount, price=price)


def assemble(sources: list[SourcePlanResult], prices: Prices) -> JustificationResult:
    found = quantities(sources)
    return JustificationResult(sources=sources, quantities=found, build_up=build_up(found, prices))


def tariff_justification(data: JustificationInput) -> JustificationResult:
    results = []
    for source in data.sources:
        try:
            results.append(source_plan(source))
        except CalculationError as error:
            raise CalculationError(SUBJECT(subject=source.name), *error.notes) from error
    return assemble(results, data.prices)
