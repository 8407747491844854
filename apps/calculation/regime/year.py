"""The calculator `regime-year`: every hour of a year, with consumers that draw what their loads need."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from django.utils.translation import gettext
from numpy.typing import NDArray
from pydantic import Field

from apps.calculation.norms.tables import Array
from apps.calculation.regime import checks, water
from apps.calculation.regime.grid import Grid, ambient_c, build_grid, only
from apps.calculation.regime.schema import RegimeInput
from apps.calculation.regime.solver import Solver, State
from apps.calculation.schema import AmbientC, Schema, WaterC
from apps.calculation.temperature_graph import GraphInput, graph_at

# So many pipes are solved at once, as copies of the network in different hours. More would not fit the cache.
PIPES_AT_ONCE = 24_000
# Errors stay under 0.01 °C and 0.01 % of a flow.
LOOSENESS = 20
FIGURES = (
    "consumed_w",
    "insulation_w",
    "leakage_w",
    "flow_kg_s",
    "return_c",
    "head_pa",
    "needed_pa",
    "pumping_w",
    "is_impossible",
    "is_short",
    "worst",
)
Hourly = Annotated[list[AmbientC], Field(min_length=1, max_length=8784)]


class YearInput(Schema):
    # Its consumers' loads are those at the design frost. All sources follow the graph.
    network: RegimeInput
    graph: GraphInput
    summer_supply_c: WaterC = 70
    summer_return_c: WaterC = 40
    works_in_summer: bool = True
    pump_efficiency: float = Field(default=0.7, ge=0.1, le=1)
    air_c: Hourly
    ground_c: Hourly
    heating: list[bool]

    def check(self) -> None:
        if not len(self.air_c) == len(self.ground_c) == len(self.heating):
            raise ValueError(gettext("The columns differ in length."))
        if any(each.load_gcal_h is None or each.hot_water_gcal_h > each.load_gcal_h for each in self.network.consumers):
            raise ValueError(gettext("Each consumer needs a load, no less than its hot water."))
        if self.summer_return_c >= self.summer_supply_c:
            raise ValueError(gettext("The supply must be hotter than the return."))


class Hours(Schema):
    consumed_gcal: list[float]
    insulation_gcal: list[float]
    leakage_gcal: list[float]
    flow_t_h: list[float]
    return_c: list[float]
    needed_head_bar: list[float]
    pumping_kwh: list[float]


class YearResult(Schema):
    consumed_gcal: float
    insulation_gcal: float
    leakage_gcal: float
    # To drive water through the network. The source's own resistance is not in it.
    pumping_kwh: float
    # The one that needs most head, counted from zero, and who needs it.
    worst_hour: int
    worst_consumer: str
    # In which a consumer has less head than it needs, and in which the state cannot exist at all.
    short_hours: int
    impossible_hours: int
    cut_off: list[str]
    hours: Hours


def _figures(state: State, copies: int, finds_head: bool) -> Array:
    """A row for each of FIGURES, and a column for each copy."""
    grid, count = state.grid, len(state.pipe_kg_s)

    def each(values: NDArray[Any]) -> Array:
        return values.reshape(copies, -1)

    lacks = each(np.where(state.consumer_kg_s > 0, grid.consumers.needed_pa - state.head_pa, -np.inf))
    lacking_pa, held_pa = lacks.max(axis=1, initial=-np.inf), each(grid.sources.head_pa)[:, 0]
    needed_pa, pressure_pa = np.maximum(held_pa + lacking_pa, 0), state.pressure_pa.copy()
    if finds_head:
        pressure_pa[:-1:2] += np.repeat(needed_pa, len(grid.node_names))
    vertex = 2 * grid.sources.node
    lift_pa, back_c = np.nan_to_num(pressure_pa[vertex] - pressure_pa[vertex + 1]), state.heat.water_c[vertex + 1]
    pumping_w = each(np.maximum(state.sent_kg_s * lift_pa, 0) / water.density_kg_m3(back_c)).sum(axis=1)
    if grid.pipes.pump_pa.any():
        kg_s = np.abs(state.pipe_kg_s)
        added_pa = np.maximum(np.abs(grid.pipes.pump_pa) - grid.pipes.pump_square * kg_s**2, 0)
        pumping_w += each(kg_s * added_pa / water.density_kg_m3(state.heat.mean_c)).sum(axis=1)
    found = checks.fault_checks(replace(state, pressure_pa=pressure_pa))
    faults = [each(check[1]).any(axis=1) for own in found.values() for check in own]
    sums = [
        each(values).sum(axis=1)
        for values in (state.heat.given_w[count:], state.heat.given_w[:count], state.leak_w[:-1], state.sent_kg_s)
    ]
    is_short = (lacking_pa > checks.SLACK_PA) & (not finds_head)
    worst = lacks.argmax(axis=1) if lacks.size else np.zeros(copies)
    return np.array(
        [*sums, each(back_c)[:, 0], each(lift_pa)[:, 0], needed_pa, pumping_w, np.any(faults, axis=0), is_short, worst]
    )


class Season:
    """Hours in which the same pipes work. Each copy takes a run of like hours, so each starts close to its answer."""

    def __init__(self, data: YearInput, grid: Grid, is_heating: bool) -> None:
        sections = data.network.sections
        if not is_heating:
            works = np.array([each.year_round for each in sections])[grid.pipes.section]
            grid = replace(grid, pipes=only(grid.pipes, works), sources=only(grid.sources, np.isnan(grid.sources.kg_s)))
        unknown = np.full(len(grid.consumers.node), np.nan)
        by_load = dict.fromkeys(("kg_s", "resistance", "cooling_c", "emission_w_k"), unknown)
        # With no return pressure given, one that is surely enough.
        raised_pa = grid.sources.return_pa + (1e7 if data.network.source.return_bar is None else 0)
        self.grid = replace(
            grid, consumers=replace(grid.consumers, **by_load), sources=replace(grid.sources, return_pa=raised_pa)
        )
        self.data, self.is_heating = data, is_heating
        self.hot_water_w = water.W_PER_GCAL_H * np.array([each.hot_water_gcal_h for each in data.network.consumers])
        # A pipe's surroundings are a constant, the ground or the air.
        fixed, by_ground, by_air = (
            np.array([ambient_c(each, *at) for each in sections])[grid.pipes.section] for at in ((0, 0), (1, 0), (0, 1))
        )
        self.surroundings = np.array([fixed, by_ground - fixed, by_air - fixed])
        self.cut_off: set[str] = set()

    def _grid_at(self, copies: Grid, ground_c: Array, air_c: Array) -> Grid:
        data, own = self.data, self.grid.consumers
        summer = (np.full(len(air_c), each) for each in (data.summer_supply_c, data.summer_return_c, 0))
        supply_c, return_c, share = graph_at(data.graph, air_c) if self.is_heating else summer
        load_w = (np.outer(share, own.load_w - self.hot_water_w) + self.hot_water_w).ravel()
        around_c = (
            self.surroundings[0] + np.outer(ground_c, self.surroundings[1]) + np.outer(air_c, self.surroundings[2])
        )
        return replace(
            copies,
            pipes=replace(copies.pipes, ambient_c=around_c.ravel()),
            consumers=replace(copies.consumers, load_w=load_w, return_c=np.repeat(return_c, len(own.node))),
            sources=replace(copies.sources, supply_c=np.repeat(supply_c, len(self.grid.sources.node))),
        )

    def solve(self, ground_c: Array, air_c: Array) -> Array:
        conditions, of_hour = np.unique([ground_c, air_c], axis=1, return_inverse=True)
        count = conditions.shape[1]
        copies = max(min(PIPES_AT_ONCE // max(len(self.grid.pipes.start), 1), count), 1)
        turns, grid = -(-count // copies), self.grid.repeated(copies)
        solver, found = Solver(grid, LOOSENESS), np.zeros((len(FIGURES), count))
        for turn in range(turns):
            rows = np.minimum(np.arange(copies) * turns + turn, count - 1)
            state = solver.solve(self._grid_at(grid, *conditions[:, rows]))
            found[:, rows] = _figures(state, copies, self.data.network.source.lift_bar is None)
        wants = (self.grid.consumers.load_w if self.is_heating else self.hot_water_w) > 0
        self.cut_off = {
            self.grid.consumer_names[row] for row in np.flatnonzero(wants & ~solver.hydraulics.is_served[: len(wants)])
        }
        return found[:, of_hour.ravel()]


def regime_year(data: YearInput) -> YearResult:
    grid, heating, cut_off = build_grid(data.network), np.array(data.heating), set[str]()
    found = np.zeros((len(FIGURES), len(heating)))
    for is_heating in (True, False) if data.works_in_summer else (True,):
        if (rows := heating == is_heating).any():
            season = Season(data, grid, is_heating)
            found[:, rows] = season.solve(np.array(data.ground_c)[rows], np.array(data.air_c)[rows])
            cut_off |= season.cut_off
    own = dict(zip(FIGURES, found, strict=True))
    hours = {f"{name}_gcal": own[f"{name}_w"] / water.W_PER_GCAL_H for name in ("consumed", "insulation", "leakage")}
    hours["pumping_kwh"] = own["pumping_w"] / 1000 / data.pump_efficiency
    totals = {name: round(float(values.sum()), 3) for name, values in hours.items()}
    hours |= {
        "flow_t_h": own["flow_kg_s"] * water.T_H_PER_KG_S,
        "return_c": own["return_c"],
        "needed_head_bar": own["needed_pa"] / water.PA_PER_BAR,
    }
    worst = int(own["needed_pa"].round().argmax())
    return YearResult(
        **totals,
        worst_hour=worst,
        worst_consumer=grid.consumer_names[int(own["worst"][worst])] if own["needed_pa"][worst] else "",
        short_hours=int(own["is_short"].sum()),
        impossible_hours=int(own["is_impossible"].sum()),
        cut_off=sorted(cut_off),
        hours=Hours(**{name: values.round(5).tolist() for name, values in hours.items()}),
    )
