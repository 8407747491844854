"""The calculator `network-regime`."""

from typing import Any

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.regime import checks, water
from apps.calculation.regime.adjustment import MARGIN_M, adjusted, lacking_head_pa, orifices
from apps.calculation.regime.grid import build_grid
from apps.calculation.regime.schema import RegimeInput, RegimeResult
from apps.calculation.regime.solver import State, solve
from apps.calculation.regime.water import PA_PER_BAR, PA_PER_M, T_H_PER_KG_S, W_PER_GCAL_H

# Further digits may differ between machines.
PLACES = 6

NEEDS_HEAD = Phrase("regime.needs-head", gettext_noop("The source would need a head of {bar:2} bar."))
EVEN_WEIGHT = Phrase(
    "regime.even-weight",
    gettext_noop("Nearly still water in a sloping loop has no one steady flow. Its buoyancy is left out."),
)
IDLE_SOURCE = Phrase("regime.idle-source", gettext_noop("The source at {name} is cut off from the one that makes up."))
UNREACHED = Phrase("regime.unreached", gettext_noop("Nodes that no source reaches: {count}, such as {name}."))
NO_LOSS = Phrase("regime.no-loss", gettext_noop("Sections taken to lose no heat, as nothing is given for it: {count}."))


def solved(data: RegimeInput) -> State:
    return adjusted(solve(build_grid(data)), data.source)


def _rows(**columns: Array) -> list[dict[str, Any]]:
    cells = (np.where(np.isnan(each), None, each.round(PLACES) + 0.0).tolist() for each in columns.values())  # type: ignore[call-overload]
    return [dict(zip(columns, row, strict=True)) for row in zip(*cells, strict=True)]


def _liquid_c(state: State) -> Array:
    return np.where(state.heat.is_moving & (state.heat.water_c >= 0), state.heat.water_c, np.nan)[:-1]


def _sections(state: State) -> list[dict[str, Any]]:
    pipes, count = state.grid.pipes, len(state.pipe_kg_s)

    def by_side(values: Array) -> Array:
        found = np.zeros((2, len(state.grid.section_names)))
        found[pipes.start & 1, pipes.section] = values
        return found

    speed = np.abs(state.pipe_kg_s) / water.density_kg_m3(state.heat.mean_c) / (np.pi / 4 * pipes.bore_m**2)
    flows, losses = by_side(state.pipe_kg_s * T_H_PER_KG_S), by_side(state.heat.given_w[:count].round(1))
    return _rows(
        flow_t_h=flows[0],
        return_flow_t_h=flows[1],
        speed_m_s=by_side(speed).max(axis=0),
        friction_pa_m=by_side(checks.friction_pa_m(state).round(3)).max(axis=0),
        supply_loss_w=losses[0],
        return_loss_w=losses[1],
    )


def _consumers(state: State) -> list[dict[str, Any]]:
    grid, own, count = state.grid, state.grid.consumers, len(state.pipe_kg_s)
    rows = _rows(
        flow_t_h=state.consumer_kg_s * T_H_PER_KG_S,
        heat_gcal_h=state.heat.given_w[count:] / W_PER_GCAL_H,
        supply_c=_liquid_c(state)[2 * own.node],
        return_c=np.where(state.consumer_kg_s > 0, water.temperature_c(state.heat.outlet_j_kg[count:]), np.nan),
        head_bar=state.head_pa / PA_PER_BAR,
    )
    spare_m = np.where(np.isnan(own.resistance), (state.head_pa - own.needed_pa) / PA_PER_M, 0).tolist()
    for row, name, node, head_m in zip(rows, grid.consumer_names, own.node.tolist(), spare_m, strict=True):
        bore_mm, number = orifices(row["flow_t_h"], head_m)
        row |= {
            "name": name,
            "node": grid.node_names[node],
            "orifice_mm": bore_mm and round(bore_mm, 2),
            "orifices": number,
        }
    return rows


def _sources(state: State) -> list[dict[str, Any]]:
    own, vertex = state.grid.sources, 2 * state.grid.sources.node
    fresh = np.minimum(state.makeup_kg_s, state.sent_kg_s)
    returned_w = (state.sent_kg_s - fresh) * state.heat.j_kg[vertex + 1] + fresh * water.enthalpy_j_kg(
        state.grid.cold_water_c
    )
    rows = _rows(
        flow_t_h=state.sent_kg_s * T_H_PER_KG_S,
        makeup_t_h=state.makeup_kg_s * T_H_PER_KG_S,
        supply_c=own.supply_c,
        return_c=_liquid_c(state)[vertex + 1],
        supply_bar=state.pressure_pa[vertex] / PA_PER_BAR,
        return_bar=state.pressure_pa[vertex + 1] / PA_PER_BAR,
        heat_gcal_h=(state.sent_kg_s * water.enthalpy_j_kg(own.supply_c) - returned_w) / W_PER_GCAL_H,
    )
    return [row | {"node": state.grid.node_names[node]} for row, node in zip(rows, own.node, strict=True)]


def _warnings(data: RegimeInput, state: State) -> list[Note]:
    notes = [
        IDLE_SOURCE(name=each.node) for each, feeds in zip(data.sources, state.is_feeding, strict=True) if not feeds
    ]
    if len(unreached := np.flatnonzero(np.isnan(state.pressure_pa[:-1]).reshape(-1, 2).all(axis=1))):
        notes.append(UNREACHED(count=len(unreached), name=state.grid.node_names[unreached[0]]))
    if count := sum(each.loss_w_m_k is None and each.insulation_mm is None for each in data.sections):
        notes.append(NO_LOSS(count=count))
    return notes + ([EVEN_WEIGHT()] if state.has_even_weight else [])


def describe(data: RegimeInput, state: State) -> RegimeResult:
    grid, count, sources = state.grid, len(state.pipe_kg_s), _sources(state)
    faults, lacking_pa, needed_bar = checks.faults(state), lacking_head_pa(state), None
    if lacking_pa is not None and not (grid.consumers.resistance > 0).any():
        needed_bar = round(
            max(sources[0]["supply_bar"] - sources[0]["return_bar"] + lacking_pa / PA_PER_BAR, 0), PLACES - 1
        )
        faults += [NEEDS_HEAD(bar=needed_bar)] if faults and lacking_pa > checks.SLACK_PA else []
    if faults and not data.shows_impossible:
        raise CalculationError(*faults)
    bar, water_c = state.pressure_pa[:-1] / PA_PER_BAR, _liquid_c(state)
    nodes = _rows(
        height_m=grid.height_m, supply_bar=bar[::2], return_bar=bar[1::2], supply_c=water_c[::2], return_c=water_c[1::2]
    )
    tops_m = np.concatenate(
        [
            grid.height_m[~np.isnan(bar[1::2])],
            (grid.height_m[grid.consumers.node] + grid.consumers.building_m)[state.is_served],
        ]
    )
    totals = {
        "consumed_gcal_h": state.heat.given_w[count:].sum() / W_PER_GCAL_H,
        "insulation_gcal_h": state.heat.given_w[:count].sum() / W_PER_GCAL_H,
        "leakage_gcal_h": state.leak_w.sum() / W_PER_GCAL_H,
        "leak_t_h": state.leak_kg_s.sum() * T_H_PER_KG_S,
        "static_head_m": tops_m.max() + MARGIN_M,
    }
    return RegimeResult.model_validate(
        {
            "faults": faults,
            "source": sources[0],
            "more_sources": sources[1:],
            "needed_head_bar": needed_bar,
            **{name: round(float(value), PLACES) for name, value in totals.items()},
            "findings": checks.findings(state, data.most_bar, data.most_pa_m),
            "warnings": _warnings(data, state),
            "nodes": dict(zip(grid.node_names, nodes, strict=True)),
            "sections": dict(zip(grid.section_names, _sections(state), strict=True)),
            "consumers": _consumers(state),
        }
    )


def network_regime(data: RegimeInput) -> RegimeResult:
    return describe(data, solved(data))
