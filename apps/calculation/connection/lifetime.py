"""What a connection costs over its life, and how likely its supply is never to fail: the study's chapters 7 and 8."""

import math
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from apps.calculation.connection.substation import Item
from apps.calculation.formats import round_half_up
from apps.calculation.schema import Amount, Schema

Price = Annotated[Amount, Field(ge=0)]
Grade = Literal["high", "reliable", "low", "unreliable"]
GRADES: dict[Grade, float] = {"high": 0.9, "reliable": 0.75, "low": 0.5, "unreliable": 0}


class LifeTerms(Schema):
    # A metre of the route, with both pipes.
    route_price_m: Price
    heat_price_gcal: Price
    water_price_t: Price
    days_a_year: int = Field(default=239, ge=1, le=366)
    years: int = Field(default=30, ge=1, le=100)
    # The study does not print it. This figure gives its table 7.
    failures_km_year: float = Field(default=0.05, ge=0, le=10)


class Cost(Schema):
    hours: int
    pipes: Decimal
    equipment: Decimal
    capital: Decimal
    lost_heat: Decimal
    leaked_heat: Decimal
    leaked_water: Decimal
    total: Decimal
    # Lines of the equipment list that are not in these sums.
    unpriced: int


class Chance(Schema):
    years: int
    probability: float
    grade: Grade


def cost(
    terms: LifeTerms, length_m: float, items: list[Item], lost_gcal_h: float, leaked_gcal_h: float, leak_t_h: float
) -> Cost:
    """Formulas 25 to 32."""
    hours = 24 * terms.days_a_year * terms.years

    def priced(quantity: float, price: Decimal) -> Decimal:
        return round_half_up(Decimal(f"{quantity:.4f}") * price, 2)

    pipes, parts = (
        priced(length_m, terms.route_price_m),
        sum((each.amount for each in items if each.amount), Decimal("0.00")),
    )
    running = {
        "lost_heat": priced(lost_gcal_h * hours, terms.heat_price_gcal),
        "leaked_heat": priced(leaked_gcal_h * hours, terms.heat_price_gcal),
        "leaked_water": priced(leak_t_h * hours, terms.water_price_t),
    }
    total, unpriced = pipes + parts + sum(running.values()), sum(each.amount is None for each in items)
    return Cost(
        hours=hours, pipes=pipes, equipment=parts, capital=pipes + parts, total=total, unpriced=unpriced, **running
    )


def reliability(terms: LifeTerms, route_m: float) -> list[Chance]:
    """Formula 33. Any failure on the route stops the supply: a ring's second way is not counted."""
    chances = (math.exp(-terms.failures_km_year * route_m / 1000 * years) for years in range(1, terms.years + 1))
    return [
        Chance(years=years, probability=chance, grade=next(grade for grade, least in GRADES.items() if chance >= least))
        for years, chance in enumerate(chances, start=1)
    ]
