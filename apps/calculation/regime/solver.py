"""Flows and temperatures in turns, until each agrees with the other."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Phrase
from apps.calculation.regime import water
from apps.calculation.regime.friction import Law
from apps.calculation.regime.grid import Grid
from apps.calculation.regime.hydraulics import Hydraulics
from apps.calculation.regime.loops import UnsettledError
from apps.calculation.regime.sweeps import Mask
from apps.calculation.regime.thermal import Heat, Thermal

# A turn's change. What is then left of the error is many times less.
TOLERANCE_C, TOLERANCE_SHARE = 2e-3, 1e-5
# Nearly still water in a sloping loop may rise and sink by turns. Steps are first shortened, then buoyancy is dropped.
DAMPED_FROM, EVEN_WEIGHT_FROM, MOST_TURNS = 12, 60, 400
USUAL_COOLING_C = 25

UNSETTLED = Phrase(
    "regime.unsettled", gettext_noop("The flow at {place} does not settle. Check the sizes, pumps and loads near it.")
)
TOO_COOL = Phrase(
    "regime.too-cool", gettext_noop("Consumer {name} is to return {back:1} °C, but no source is hotter than that.")
)


@dataclass(frozen=True)
class State:
    """Pressures are by vertex, and NaN where no source reaches."""

    grid: Grid
    heat: Heat
    pressure_pa: Array
    pipe_kg_s: Array
    consumer_kg_s: Array
    sent_kg_s: Array
    makeup_kg_s: Array
    leak_kg_s: Array
    is_served: Mask
    is_feeding: Mask
    law: Law
    has_even_weight: bool

    @property
    def head_pa(self) -> Array:
        """At each consumer."""
        return (self.pressure_pa[:-1:2] - self.pressure_pa[1::2])[self.grid.consumers.node]

    @property
    def leak_w(self) -> Array:
        return self.leak_kg_s * (self.heat.j_kg - water.enthalpy_j_kg(self.grid.cold_water_c))


class Solver:
    """It starts from its last state, so the next grid must differ only in its loads and temperatures."""

    def __init__(self, grid: Grid, looseness: float = 1) -> None:
        self.hydraulics, self.looseness = Hydraulics(grid), looseness
        self.thermal = Thermal(self.hydraulics.count)
        water_c = np.full(self.hydraulics.count, grid.sources.supply_c.max())
        water_c[1::2] -= USUAL_COOLING_C
        self.last = (water.enthalpy_j_kg(water_c), water_c, water_c[grid.pipes.start])

    def _loaded_kg_s(self, grid: Grid, rows: Mask, earlier: Array | None) -> Array:
        """Newton's step: the more a consumer draws, the less its water cools on the way."""
        own = grid.consumers
        vertex, load_w, back_c, cooling_c = (
            2 * own.node[rows],
            own.load_w[rows],
            own.return_c[rows],
            own.cooling_c[rows],
        )
        arrived, returns = self.last[0][vertex], ~np.isnan(back_c)
        left = water.enthalpy_j_kg(np.where(returns, back_c, self.last[1][vertex] - cooling_c))
        most = np.where(returns, water.enthalpy_j_kg(grid.sources.supply_c.max()), arrived) - left
        if (most <= 0).any():
            name = grid.consumer_names[np.flatnonzero(rows)[most.argmin()] % len(grid.consumer_names)]
            raise CalculationError(TOO_COOL(name=name, back=float(back_c[most.argmin()])))
        if earlier is None:
            return load_w / np.maximum(arrived - left, most / 2)
        return earlier + (load_w - earlier * (arrived - left)) / most

    def _unsettled(self, grid: Grid, vertex: int) -> CalculationError:
        return CalculationError(UNSETTLED(place=grid.node_names[vertex // 2 % len(grid.node_names)]))

    def _flows(self, grid: Grid, set_kg_s: Array, weight_c: Array | None) -> Array:
        hydraulics = self.hydraulics
        try:
            return hydraulics.flows(set_kg_s, hydraulics.law(self.last[2], weight_c) if hydraulics.has_loops else None)
        except UnsettledError as error:
            raise self._unsettled(grid, hydraulics.tree.end[error.branch]) from error
        except (np.linalg.LinAlgError, RuntimeError) as error:  # a singular matrix
            raise self._unsettled(grid, hydraulics.tree.end[hydraulics.tree.chords[0]]) from error

    def _even_c(self, grid: Grid, flows: Array) -> Array:
        """One temperature for all supply pipes and one for all return pipes."""
        side, weights = grid.pipes.start & 1, np.abs(flows) + 1e-12
        return (np.bincount(side, weights * self.last[2]) / np.maximum(np.bincount(side, weights), 1e-12))[side]

    def solve(self, grid: Grid) -> State:
        hydraulics, own, weight_c = self.hydraulics, grid.consumers, None
        set_kg_s = np.nan_to_num(own.kg_s) * hydraulics.is_served
        loaded = np.isnan(own.kg_s) & np.isnan(own.resistance) & (own.load_w > 0) & hydraulics.is_served
        wanted = self._loaded_kg_s(grid, loaded, None)
        for turn in range(MOST_TURNS):
            set_kg_s[loaded] = wanted
            if not turn or hydraulics.has_loops or len(wanted):
                flows = self._flows(grid, set_kg_s, weight_c)
            taken, pipe_kg_s = set_kg_s.copy(), flows[hydraulics.pipe_rows]
            taken[hydraulics.resisting] = flows[hydraulics.taker_rows]
            sent, makeup = hydraulics.source_flows(flows)
            heat = self.thermal.solve(grid, np.concatenate([pipe_kg_s, taken]), sent, makeup, self.last)
            change_c = np.abs(heat.water_c - self.last[1])
            pace = 1 if turn < DAMPED_FROM else 0.4
            self.last = (heat.j_kg, heat.water_c, self.last[2] + pace * (heat.mean_c - self.last[2]))
            step = self._loaded_kg_s(grid, loaded, wanted) - wanted
            if (
                change_c.max() < TOLERANCE_C * self.looseness
                and (np.abs(step) <= TOLERANCE_SHARE * self.looseness * wanted).all()
            ):
                break
            wanted = wanted + pace * step
            if turn >= EVEN_WEIGHT_FROM and hydraulics.has_loops and hydraulics.rise_m.any():
                weight_c = self._even_c(grid, pipe_kg_s)
        else:
            raise self._unsettled(grid, int(np.nan_to_num(change_c, nan=np.inf).argmax()))
        law = hydraulics.law(self.last[2], weight_c)
        pressure_pa = hydraulics.tree.pressures(law.drop_and_slope(flows)[0])
        return State(
            grid, heat, pressure_pa, pipe_kg_s, taken, sent, makeup, hydraulics.leak_kg_s, hydraulics.is_served,
            hydraulics.is_feeding, law, weight_c is not None,
        )  # fmt: skip


def solve(grid: Grid) -> State:
    return Solver(grid).solve(grid)
