"""Dividing a total so that the rounded parts add up to it exactly."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction


def apportion(total: Decimal, weights: Mapping[str, Decimal], places: int = 3) -> dict[str, Decimal]:
    """By the largest remainder; names settle ties, so every party works out the same parts."""
    units, whole = int(total.scaleb(places)), Fraction(sum(weights.values(), Decimal(0)))
    exact = {name: units * Fraction(weight) / whole for name, weight in weights.items()}
    parts = {name: share // 1 for name, share in exact.items()}
    for name in sorted(exact, key=lambda each: (parts[each] - exact[each], each))[: units - sum(parts.values())]:
        parts[name] += 1
    return {name: Decimal(count).scaleb(-places) for name, count in parts.items()}
