"""Flows and pressures at given water temperatures."""

from functools import cached_property

import numpy as np

from apps.calculation.norms.tables import Array
from apps.calculation.regime import water
from apps.calculation.regime.friction import Law
from apps.calculation.regime.grid import Grid
from apps.calculation.regime.loops import Loops, balance_loops, loops_of
from apps.calculation.regime.sweeps import SpanningTree

# Pressures are above that of the air outside, which also falls with height.
AIR_KG_M3 = 1.2
USUAL_KG_S_M2 = 300
USUAL_CONSUMER_PA = 2e5


class Hydraulics:
    """The branches are the pipes, then the sources' heads, their make-up, and the consumers given by resistance.

    Make-up comes from a last vertex, the root, whose pressure is the atmosphere's.
    """

    def __init__(self, grid: Grid) -> None:
        pipes, sources, consumers = grid.pipes, grid.sources, grid.consumers
        self.grid, self.count = grid, 2 * len(grid.height_m) + 1
        self.pushing, self.making_up = (
            np.flatnonzero(~np.isnan(each)) for each in (sources.head_pa, sources.return_pa)
        )
        self.resisting = np.flatnonzero(~np.isnan(consumers.resistance))
        heads, makeups, takers = (
            2 * sources.node[self.pushing],
            2 * sources.node[self.making_up],
            2 * consumers.node[self.resisting],
        )
        starts = [pipes.start, heads + 1, np.full(len(makeups), self.count - 1), takers]
        ends = np.cumsum([len(each) for each in starts]).tolist()
        self.pipe_rows, self.head_rows, self.makeup_rows, self.taker_rows = map(slice, [0, *ends], ends)
        end = np.concatenate([pipes.end, heads, makeups + 1, takers + 1])
        self.tree = SpanningTree(self.count, self.count - 1, np.concatenate(starts), end, may_join=ends[2])
        reached = self.tree.reached
        self.is_served, self.is_feeding = (
            reached[2 * each.node] & reached[2 * each.node + 1] for each in (consumers, sources)
        )
        self.area_m2 = np.pi / 4 * pipes.bore_m**2
        self.rise_m = grid.height_m[pipes.end >> 1] - grid.height_m[pipes.start >> 1]
        self.leak_kg_s = np.zeros(self.count)
        if grid.leak_kg_s_m3:
            half = grid.leak_kg_s_m3 * self.area_m2 * pipes.length_m / 2
            self.leak_kg_s += reached * np.bincount(np.r_[pipes.start, pipes.end], np.tile(half, 2), self.count)
        self.has_loops = bool(len(self.tree.chords))
        self._chord_flows: Array | None = None

    @cached_property
    def _loops(self) -> Loops:
        return loops_of(self.tree)

    def law(self, water_c: Array, weight_c: Array | None = None) -> Law:
        """`weight_c` are other temperatures for the weight of the water alone."""
        pipes, sources, others = self.grid.pipes, self.grid.sources, len(self.tree.start) - len(water_c)
        density = water.density_kg_m3(water_c)
        dynamic = 0.5 / (density * self.area_m2**2)
        weight = water.GRAVITY * ((density if weight_c is None else water.density_kg_m3(weight_c)) - AIR_KG_M3)
        held = [-sources.head_pa[self.pushing], -sources.return_pa[self.making_up], np.zeros(len(self.resisting))]
        resistances = [np.zeros(others - len(self.resisting)), self.grid.consumers.resistance[self.resisting]]
        return Law(
            friction=np.concatenate([dynamic * pipes.length_m / pipes.bore_m, np.zeros(others)]),
            square=np.concatenate([dynamic * pipes.local_resistance + pipes.pump_square, *resistances]),
            fixed=np.concatenate([weight * self.rise_m - pipes.pump_pa, *held]),
            reynolds_per_kg_s=np.concatenate(
                [pipes.bore_m / (self.area_m2 * water.viscosity_pa_s(water_c)), np.ones(others)]
            ),
            relative_roughness=np.concatenate([pipes.roughness_m / pipes.bore_m, np.zeros(others)]),
            has_laminar_flow=self.grid.has_laminar_flow,
        )

    def flows(self, consumer_kg_s: Array, law: Law | None) -> Array:
        """By branch. Consumers given by resistance have zero in `consumer_kg_s`. A tree needs no law."""
        sources, nodes = self.grid.sources, len(self.grid.height_m)
        taken = np.bincount(self.grid.consumers.node, consumer_kg_s, nodes)
        taken = taken - np.bincount(sources.node, np.nan_to_num(sources.kg_s) * self.is_feeding, nodes)
        drawn = self.leak_kg_s.copy()
        drawn[:-1:2] += taken
        drawn[1::2] -= taken
        if law is None:
            return self.tree.flows(drawn, np.zeros(0))
        usual, chord_flows = None, self._chord_flows
        if chord_flows is None:
            usual = np.zeros(len(self.tree.start))
            usual[self.taker_rows] = np.sqrt(USUAL_CONSUMER_PA / law.square[self.taker_rows])
            chord_flows = usual[self.tree.chords]
            usual[self.pipe_rows] = USUAL_KG_S_M2 * self.area_m2
        flows = balance_loops(self._loops, law, self.tree.flows(drawn, chord_flows), usual)
        self._chord_flows = flows[self.tree.chords]
        return flows

    def source_flows(self, flows: Array) -> tuple[Array, Array]:
        """What each sends, and how much of that is make-up."""
        sent, makeup = np.nan_to_num(self.grid.sources.kg_s) * self.is_feeding, np.zeros(len(self.is_feeding))
        sent[self.pushing], makeup[self.making_up] = flows[self.head_rows], flows[self.makeup_rows]
        return sent, makeup
