"""Supply and return temperatures of quality regulation (Sumy State University's algorithm, 2019)."""

from functools import lru_cache
from typing import TypeVar

import numpy as np
from django.utils.translation import gettext, gettext_noop

from apps.calculation.norms.tables import Array
from apps.calculation.notes import Note, Phrase
from apps.calculation.schema import AmbientC, Schema, WaterC

# On a warm day of the season the water still has to carry something.
LEAST_LOAD = 0.1
RADIATOR_EXPONENT = 0.8

LOAD = Phrase(
    "graph.load",
    gettext_noop("Relative load: ({indoor:n} − ({air:2})) / ({indoor:n} − ({design_air:n})) = {load:4}."),
)
SUPPLY = Phrase(
    "graph.supply",
    gettext_noop(
        "Supply: {indoor:n} + {head:n} × {load:4}^0.8 + ({drop:n} − {theta:n} / 2) × {load:4} = {result:2} °C."
    ),
)
RETURN = Phrase(
    "graph.return",
    gettext_noop("Return: {indoor:n} + {head:n} × {load:4}^0.8 − {theta:n} / 2 × {load:4} = {result:2} °C."),
)
CUT_OFF = Phrase(
    "graph.cut-off",
    gettext_noop("The graph is cut off at {supply:n} °C, so both temperatures are those at {air:2} °C outdoors."),
)
OUT_OF_RANGE = Phrase(
    "graph.out-of-range",
    gettext_noop("The air at {air:n} °C is outside the graph, so its nearest end is used."),
)


class GraphInput(Schema):
    supply_design_c: WaterC
    mixed_design_c: WaterC | None = None
    return_design_c: WaterC
    indoor_c: AmbientC = 18
    design_air_c: AmbientC
    air_c: AmbientC
    min_supply_c: WaterC | None = None
    max_supply_c: WaterC | None = None

    @property
    def mixed_c(self) -> float:
        return self.supply_design_c if self.mixed_design_c is None else self.mixed_design_c

    def check(self) -> None:
        if not self.supply_design_c >= self.mixed_c > self.return_design_c > self.indoor_c > self.design_air_c:
            raise ValueError(
                gettext("Design temperatures must fall in this order: supply, mixed, return, indoor, outdoor.")
            )
        lowest = self.indoor_c if self.min_supply_c is None else self.min_supply_c
        highest = self.supply_design_c if self.max_supply_c is None else self.max_supply_c
        if not self.indoor_c <= lowest <= highest <= self.supply_design_c:
            raise ValueError(gettext("The cut-offs must lie in order between the indoor and supply temperatures."))


class GraphResult(Schema):
    supply_c: float
    return_c: float
    mixed_c: float
    relative_load: float
    explanation: list[Note]
    warnings: list[Note]


Load = TypeVar("Load", float, Array)


def _radiator_head_c(graph: GraphInput) -> float:
    return (graph.mixed_c + graph.return_design_c) / 2 - graph.indoor_c


def _return_c(graph: GraphInput, load: Load) -> Load:
    """The source prints + θ/2 here; its own example, and physics, subtract it."""
    theta = graph.mixed_c - graph.return_design_c
    return graph.indoor_c + _radiator_head_c(graph) * load**RADIATOR_EXPONENT - theta / 2 * load


def _supply_c(graph: GraphInput, load: Load) -> Load:
    return _return_c(graph, load) + (graph.supply_design_c - graph.return_design_c) * load


@lru_cache(1000)
def _load_at_supply(graph: GraphInput, supply_c: float) -> float:
    low, high = 0.0, 1.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if _supply_c(graph, middle) < supply_c else (low, middle)
    return high


def air_at_supply(graph: GraphInput, supply_c: float) -> float:
    """The outdoor temperature at which the uncut graph reaches this supply temperature."""
    return graph.indoor_c - _load_at_supply(graph, supply_c) * (graph.indoor_c - graph.design_air_c)


def graph_at(graph: GraphInput, air_c: Array) -> tuple[Array, Array, Array]:
    """The supply, the return and the share of the design load, for many outdoor temperatures at once."""
    least = _load_at_supply(graph, graph.min_supply_c) if graph.min_supply_c else LEAST_LOAD
    most = _load_at_supply(graph, graph.max_supply_c) if graph.max_supply_c else 1
    load = np.clip((graph.indoor_c - air_c) / (graph.indoor_c - graph.design_air_c), max(least, LEAST_LOAD), most)
    return _supply_c(graph, load), _return_c(graph, load), load


def temperature_graph(graph: GraphInput) -> GraphResult:
    span_c = graph.indoor_c - graph.design_air_c
    air_c = min(max(graph.air_c, graph.design_air_c), graph.indoor_c)
    load = (graph.indoor_c - air_c) / span_c
    explanation = [LOAD(indoor=graph.indoor_c, air=air_c, design_air=graph.design_air_c, load=load)]

    uncut_c = _supply_c(graph, load)
    cut_c = min(max(uncut_c, graph.min_supply_c or uncut_c), graph.max_supply_c or float("inf"))
    if cut_c != uncut_c:
        load = _load_at_supply(graph, cut_c)
        explanation.append(CUT_OFF(supply=cut_c, air=graph.indoor_c - load * span_c))

    theta = graph.mixed_c - graph.return_design_c
    supply_c, return_c = _supply_c(graph, load), _return_c(graph, load)
    shared = {"indoor": graph.indoor_c, "head": _radiator_head_c(graph), "load": load, "theta": theta}
    explanation += [
        SUPPLY(drop=graph.supply_design_c - graph.return_design_c, result=supply_c, **shared),
        RETURN(result=return_c, **shared),
    ]
    return GraphResult(
        supply_c=supply_c,
        return_c=return_c,
        mixed_c=return_c + theta * load,
        relative_load=load,
        explanation=explanation,
        warnings=[OUT_OF_RANGE(air=graph.air_c)] if air_c != graph.air_c else [],
    )
