"""The pressures that the source must hold, and the orifices that take up the rest."""

import math
from dataclasses import replace

import numpy as np

from apps.calculation.regime import water
from apps.calculation.regime.grid import orifice_m
from apps.calculation.regime.schema import Source
from apps.calculation.regime.solver import State

# Above a building's top, and anywhere in the pipes, so that no air is drawn in.
MARGIN_M = 5
# A smaller hole clogs, so several larger ones stand in a row.
LEAST_ORIFICE_MM = 3
LEAST_THROTTLED_M = 0.1


def lacking_head_pa(state: State) -> float | None:
    """What the worst placed consumer of a set flow lacks. Below zero if all have more than they need."""
    own = state.grid.consumers
    lacks = (own.needed_pa - state.head_pa)[(state.consumer_kg_s > 0) & np.isnan(own.resistance)]
    return float(lacks.max()) if len(lacks) else None


def adjusted(state: State, source: Source) -> State:
    """With the pressures that the source left open. Flows do not depend on them."""
    pressure_pa, own = state.pressure_pa.copy(), state.grid.consumers
    if source.lift_bar is None:
        pressure_pa[:-1:2] += max(lacking_head_pa(state) or 0, 0)
    if source.return_bar is None:
        least_pa = np.maximum(water.boiling_pa(state.heat.water_c) * state.heat.is_moving, 0)
        np.maximum.at(least_pa, 2 * own.node + 1, own.building_m * water.PA_PER_M)
        pressure_pa += np.nanmax((least_pa - pressure_pa)[:-1]) + MARGIN_M * water.PA_PER_M
    return replace(state, pressure_pa=pressure_pa)


def orifice_mm(flow_t_h: float, head_m: float) -> float:
    """The Krasnoyarsk study's formula 24."""
    return 10 * (flow_t_h**2 / head_m) ** 0.25


def orifices(flow_t_h: float, head_m: float) -> tuple[float | None, int]:
    """Their bore, and how many in a row."""
    if not (flow_t_h > 0 and head_m >= LEAST_THROTTLED_M):
        return None, 0
    count = math.ceil(head_m / orifice_m(flow_t_h, LEAST_ORIFICE_MM))
    return orifice_mm(flow_t_h, head_m / count), count
