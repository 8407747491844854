"""A quantity as priced rows."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from apps.calculation.act.schema import ActInput, Part, Row
from apps.calculation.formats import round_half_up


def priced(start: date, end: date, quantity: Decimal, price: Decimal, unit: Literal["Gcal", "t"] = "Gcal") -> Row:
    return Row(
        start=start, end=end, quantity=quantity, unit=unit, price=price, amount=round_half_up(quantity * price, 2)
    )


def amount_of(rows: Sequence[Row]) -> Decimal:
    return sum((row.amount for row in rows), Decimal("0.00"))


def price_on(data: ActInput, day: date) -> Decimal:
    """Days of an earlier month take the price of this month's first day."""
    return next((change.price for change in reversed(data.price_changes) if change.starts_on <= day), data.price)


def _gcal_before(parts: Sequence[Part], day: date) -> Decimal:
    total = Decimal(0)
    for part in parts:
        days, before = (part.end - part.start).days, (day - part.start).days
        total += part.gcal if before >= days else part.gcal * max(before, 0) / days
    return round_half_up(total, 3)


def rows_of(data: ActInput, parts: Sequence[Part], start: date, end: date) -> list[Row]:
    """A part that runs across a change of price is divided by its days."""
    days = [start, *(change.starts_on for change in data.price_changes if start < change.starts_on < end), end]
    totals = [Decimal(0), *(_gcal_before(parts, day) for day in days[1:])]
    return [
        priced(first, after, up_to - before, price_on(data, first))
        for (first, after), (before, up_to) in zip(pairwise(days), pairwise(totals), strict=True)
    ]
