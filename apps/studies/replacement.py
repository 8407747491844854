"""What relaying each section to today's norms would save and cost."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import SIDES, SectionTable
from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.networks.losses import LossRequest, build_input
from apps.studies.models import RelayingPrice

NO_PRICES = Phrase(
    "relaying.no-prices", gettext_noop("Sections outside the diameters that have relaying prices: {count}.")
)


@dataclass(frozen=True)
class Relaying:
    """Arrays are by section, for those in service at the year's end. A cost is NaN where no price covers it."""

    keys: list[int]
    table: SectionTable
    loss_gcal: Array
    saving_gcal: Array
    cost: Array
    notes: list[Note]

    @property
    def pipes_m(self) -> Array:
        return self.table.numbers("supply_length_m") + self.table.numbers("return_length_m")

    def payback_years(self, gcal_price: float) -> Array:
        """Infinite where nothing is saved."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(self.saving_gcal > 1e-9, self.cost / (self.saving_gcal * gcal_price), np.inf + self.cost)


def _costs(table: SectionTable) -> Array:
    prices: dict[str, dict[int, float]] = defaultdict(dict)
    for row in RelayingPrice.objects.all():
        prices[row.laying][row.dn] = float(row.price)
    costs, layings = np.zeros(len(table)), np.array(table.laying)
    for laying in set(table.laying):
        known = prices[laying] or prices[""] or {0: np.nan}
        for side in SIDES:
            rows = (layings == laying) & (table.numbers(f"{side}_dn") > 0)
            a_metre = np.interp(table.numbers(f"{side}_dn")[rows], list(known), list(known.values()), np.nan, np.nan)
            costs[rows] += a_metre * table.numbers(f"{side}_length_m")[rows]
    return costs


def _year_gcal(data: LossInput, table: SectionTable) -> tuple[Array, set[Note]]:
    losses = calculate_network(data.model_copy(update={"table": table}))
    return losses.insulation_gcal.sum(axis=1), {note for norm in losses.norms.values() for note in norm.warnings}


def relaying(request: LossRequest, insulation: str, without_channels: bool) -> Relaying:
    """The present loss has the test factors and the network's own. A new pipe has none. Leakage does not change."""
    data, plan = build_input(request)
    rows = [row for row, shares in enumerate(data.columns.column("service_shares")) if shares is None or shares[-1]]
    if not rows:
        raise CalculationError(*plan.notes)
    plan = plan.only(rows).always_in_service()
    present, count = plan.table(), len(plan)
    is_steam = present.numbers("steam_c") > 0
    renewed = plan.with_columns(
        year=[request.year] * count,
        insulation=[insulation] * count,
        correction=[1] * count,
        laying=np.where(
            (np.array(present.laying) == "channel") & without_channels & ~is_steam, "channelless", present.laying
        ).tolist(),
        return_correction=[None] * count,
        # A steam line may have no norm but its project's.
        **{
            name: [flux if steam else None for flux, steam in zip(present.column(name), is_steam, strict=True)]
            for name in ("supply_design_w_m", "return_design_w_m")
        },
    ).table()
    (before, _), (after, warnings), costs = _year_gcal(data, present), _year_gcal(data, renewed), _costs(renewed)
    notes = [*plan.notes, *sorted(warnings, key=lambda note: (note.code, *note.values.values()))]
    notes += [NO_PRICES(count=int(unpriced))] if (unpriced := np.isnan(costs).sum()) else []
    return Relaying(list(plan.columns["id"]), present, before, before - after, costs, notes)
