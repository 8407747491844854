"""What moved the price between two cost build-ups."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from apps.calculation.tariff.justification import BuildUp, CostItem

ZERO = Decimal(0)


@dataclass(frozen=True)
class Move:
    """All for a Gcal. The three causes add up to `after` less `before`."""

    item: CostItem
    before: Decimal
    after: Decimal
    by_price: Decimal
    # Or by the sum, for a line that has no quantity.
    by_quantity: Decimal
    by_sales: Decimal

    @property
    def change(self) -> Decimal:
        return self.after - self.before


def compare_prices(earlier: BuildUp, later: BuildUp) -> list[Move]:
    """The largest first."""
    pairs: dict[tuple[str, str, str], tuple[list[CostItem], list[CostItem]]] = defaultdict(lambda: ([], []))
    for side, build_up in enumerate((earlier, later)):
        for item in build_up.items:
            pairs[item.activity, item.kind, item.name][side].append(item)
    moves = []
    for (activity, _kind, _name), (old, new) in pairs.items():
        old_gcal, new_gcal = (
            next(each.gcal for each in side.activities if each.activity == activity) for side in (earlier, later)
        )
        old_amount, new_amount = (sum((item.amount for item in side), ZERO) for side in (old, new))
        repriced = ZERO
        if old and new and old[0].price is not None and new[0].price is not None:
            repriced = (new[0].price - old[0].price) * (new[0].quantity or 0)
        moves.append(
            Move(
                item=(new or old)[0],
                before=old_amount / old_gcal,
                after=new_amount / new_gcal,
                by_price=repriced / new_gcal,
                by_quantity=(new_amount - old_amount - repriced) / new_gcal,
                by_sales=old_amount / new_gcal - old_amount / old_gcal,
            )
        )
    return sorted(moves, key=lambda move: -abs(move.change))
