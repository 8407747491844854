"""Temperatures at given flows. The unknown is enthalpy, so that mixing conserves energy exactly."""

from dataclasses import dataclass

import numpy as np

from apps.calculation.norms.tables import Array
from apps.calculation.regime import water
from apps.calculation.regime.grid import Grid
from apps.calculation.regime.sweeps import Downstream, Index, Mask

# Less is rounding.
STILL_KG_S = 1e-9


@dataclass(frozen=True)
class Heat:
    # By vertex.
    j_kg: Array
    water_c: Array
    is_moving: Mask
    # By pipe, and then by consumer.
    inlet: Index
    outlet_j_kg: Array
    given_w: Array
    # Each pipe's, along its length.
    mean_c: Array


class Thermal:
    """Water passes a pipe or a consumer as h_out = kept × h_in + added, linearised at the last temperatures."""

    def __init__(self, count: int) -> None:
        self.count = count
        self._downstream: Downstream | None = None

    def _along(self, inlet: Index, outlet: Index) -> Downstream:
        known = self._downstream
        if not (known and np.array_equal(known.start, inlet) and np.array_equal(known.end, outlet)):
            known = self._downstream = Downstream(self.count, inlet, outlet)
        return known

    @staticmethod
    def _through_consumers(grid: Grid, kg_s: Array, inlet_c: Array, inlet_j_kg: Array) -> tuple[Array, Array]:
        own = grid.consumers
        emits, returns, cools = (~np.isnan(each) for each in (own.emission_w_k, own.return_c, own.cooling_c))
        kept = np.where(returns, 0.0, 1.0)
        outlet_c = np.where(returns, own.return_c, inlet_c - np.nan_to_num(own.cooling_c))
        if emits.any():
            share = np.exp(-own.emission_w_k / (kg_s * water.heat_capacity_j_kg_k(inlet_c)))
            kept, outlet_c = (
                np.where(emits, share, kept),
                np.where(emits, own.indoor_c + share * (inlet_c - own.indoor_c), outlet_c),
            )
        added = water.enthalpy_j_kg(outlet_c) - kept * inlet_j_kg
        return kept, np.where(emits | returns | cools, added, -np.nan_to_num(own.load_w) / kg_s)

    def solve(self, grid: Grid, flows: Array, sent: Array, makeup: Array, last: tuple[Array, Array, Array]) -> Heat:
        """`flows` are the pipes' and then the consumers'. `last` is an earlier `j_kg`, `water_c` and `mean_c`."""
        pipes, sources, count, (last_j_kg, last_c, mean_c) = grid.pipes, grid.sources, len(grid.pipes.start), last
        start, end = (
            np.concatenate([pipes.start, 2 * grid.consumers.node]),
            np.concatenate([pipes.end, 2 * grid.consumers.node + 1]),
        )
        inlet, outlet, size = np.where(flows < 0, end, start), np.where(flows < 0, start, end), np.abs(flows)
        kg_s, divisor = size * (size > STILL_KG_S), np.maximum(size, STILL_KG_S)
        inlet_c, inlet_j_kg = last_c[inlet], last_j_kg[inlet]

        decay = pipes.loss_w_k / (divisor[:count] * water.heat_capacity_j_kg_k(mean_c)) + 1e-9
        # Far smaller numbers are slow to multiply.
        lost_share = -np.expm1(-np.minimum(decay, 40)) * (pipes.loss_w_k > 0)
        cooled_c = inlet_c[:count] - lost_share * (inlet_c[:count] - pipes.ambient_c)
        taken = self._through_consumers(grid, divisor[count:], inlet_c[count:], inlet_j_kg[count:])
        kept = np.concatenate([1 - lost_share, taken[0]])
        added = np.concatenate([water.enthalpy_j_kg(cooled_c) - (1 - lost_share) * inlet_j_kg[:count], taken[1]])

        arriving, brought = (np.bincount(outlet, each, self.count).astype(float) for each in (kg_s, kg_s * added))
        # Make-up goes to its source's heater. Only what is left over enters the return pipes, cold.
        for vertex, new_kg_s, new_c in (
            (2 * sources.node, np.maximum(sent, 0), sources.supply_c),
            (2 * sources.node + 1, np.maximum(makeup - sent, 0), grid.cold_water_c),
        ):
            arriving[vertex] += new_kg_s
            brought[vertex] += new_kg_s * water.enthalpy_j_kg(new_c)
        is_moving, arriving = arriving > STILL_KG_S, np.maximum(arriving, STILL_KG_S)
        live = np.flatnonzero(kg_s)
        # The trifle keeps a ring that exchanges no heat solvable.
        weights = (kg_s * kept / arriving[outlet])[live] * (1 - 1e-13)
        j_kg = self._along(inlet[live], outlet[live]).solve(weights, np.where(is_moving, brought / arriving, last_j_kg))

        water_c, inlet_j_kg = water.temperature_c(j_kg), j_kg[inlet]
        outlet_j_kg = kept * inlet_j_kg + added
        # The mean of its ends, unless the water is cold long before the end.
        left_share = np.minimum(1 - lost_share / 2, 1 / decay)
        mean_c = pipes.ambient_c + (water_c[inlet[:count]] - pipes.ambient_c) * left_share
        return Heat(j_kg, water_c, is_moving, inlet, outlet_j_kg, kg_s * (inlet_j_kg - outlet_j_kg), mean_c)
