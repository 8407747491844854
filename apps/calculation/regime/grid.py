"""A network as arrays in SI units. Node n has two vertices: 2n on the supply side and 2n + 1 on the return."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from apps.calculation.insulation import built_w_m_k
from apps.calculation.losses.conditions import ROOM_C
from apps.calculation.losses.sections import SIDES
from apps.calculation.norms.tables import Array
from apps.calculation.regime import schema
from apps.calculation.regime.sweeps import Index, Mask
from apps.calculation.regime.water import PA_PER_BAR, PA_PER_M, T_H_PER_KG_S, W_PER_GCAL_H


@dataclass(frozen=True)
class Pipes:
    """A return pipe starts at its section's end."""

    section: Index
    start: Index
    end: Index
    length_m: Array
    bore_m: Array
    roughness_m: Array
    local_resistance: Array
    loss_w_k: Array
    ambient_c: Array
    # Below zero if it drives backwards.
    pump_pa: Array
    pump_square: Array


@dataclass(frozen=True)
class Consumers:
    """NaN is what is not given."""

    node: Index
    kg_s: Array
    resistance: Array
    load_w: Array
    cooling_c: Array
    return_c: Array
    emission_w_k: Array
    indoor_c: Array
    needed_pa: Array
    building_m: Array
    most_pa: Array


@dataclass(frozen=True)
class Sources:
    node: Index
    supply_c: Array
    # NaN where the flow is set.
    head_pa: Array
    kg_s: Array
    # NaN where it does not make up.
    return_pa: Array


@dataclass(frozen=True)
class Grid:
    node_names: list[str]
    section_names: list[str]
    consumer_names: list[str]
    height_m: Array
    pipes: Pipes
    consumers: Consumers
    sources: Sources
    # A cubic metre of leak is a tonne of cold make-up.
    leak_kg_s_m3: float
    cold_water_c: float
    has_laminar_flow: bool

    def repeated(self, copies: int) -> "Grid":
        """Unjoined copies, to be solved at once. The names are not repeated."""
        nodes = len(self.height_m)

        def tiled(part: Part, **steps: int) -> Part:
            columns = {each.name: np.tile(getattr(part, each.name), (copies, 1)) for each in fields(part)}
            shifted = {name: columns[name] + step * np.arange(copies)[:, None] for name, step in steps.items()}
            return type(part)(**{name: values.ravel() for name, values in (columns | shifted).items()})

        return replace(
            self,
            height_m=np.tile(self.height_m, copies),
            pipes=tiled(self.pipes, start=2 * nodes, end=2 * nodes),
            consumers=tiled(self.consumers, node=nodes),
            sources=tiled(self.sources, node=nodes),
        )


Part = TypeVar("Part", Pipes, Consumers, Sources)


def only(part: Part, rows: Mask) -> Part:
    return type(part)(**{each.name: getattr(part, each.name)[rows] for each in fields(part)})


def orifice_m(flow_t_h: float, bore_mm: float) -> float:
    """The head that an orifice takes, by the Krasnoyarsk study's formula 24."""
    return flow_t_h**2 * (10 / bore_mm) ** 4


def distinct(names: Iterable[str]) -> list[str]:
    """A repeated name gets a number."""
    found, counts = dict[str, None](), Counter[str]()
    for name in names:
        own = name
        while own in found:
            counts[name] += 1
            own = f"{name} ({counts[name] + 1})"
        found[own] = None
    return list(found)


def ambient_c(section: schema.Section, ground_c: float, air_c: float | None) -> float:
    if section.ambient_c is not None:
        return section.ambient_c
    return air_c if section.laying == "overhead" and air_c is not None else ROOM_C.get(section.laying, ground_c)


def _pipes(data: schema.RegimeInput, number: dict[str, int]) -> Pipes:
    rows = []
    for at, section in enumerate(data.sections):
        start, end = 2 * number[section.start], 2 * number[section.end]
        for side, ends in zip(SIDES, ((start, end), (end + 1, start + 1)), strict=True):
            if section.is_closed or not (pipe := section.pipe(side)):
                continue
            (bore_mm, length_m), w_m_k, pump_pa, pump_square = pipe, section.loss_w_m_k, 0.0, 0.0
            if w_m_k is None and section.insulation_mm is not None:
                w_m_k = built_w_m_k(section.laying, bore_mm, section.insulation_mm, section.insulation_w_m_k)
            for pump in (each for each in section.pumps if each.side == side):
                pump_pa = pump.head_bar * PA_PER_BAR * (-1 if pump.is_reversed else 1)
                pump_square = abs(pump_pa) / (pump.most_t_h / T_H_PER_KG_S) ** 2 if pump.most_t_h else 0
            sizes = (length_m, bore_mm / 1000, section.roughness_mm / 1000, section.local_resistance)
            heat = ((w_m_k or 0) * length_m, ambient_c(section, data.ambient_c, data.air_c))
            rows.append((at, *ends, *sizes, *heat, pump_pa, pump_square))
    columns = np.array(rows).reshape(-1, len(fields(Pipes))).T.copy()
    return Pipes(*columns[:3].astype(np.intp), *columns[3:])


def _column(items: Iterable[Any], name: str, scale: float = 1) -> Array:
    return scale * np.array([getattr(each, name) for each in items], dtype=float)


def _consumers(items: list[schema.Consumer], number: dict[str, int]) -> Consumers:
    pa_at_1_t_h = [
        PA_PER_BAR * (each.resistance_bar or 0)
        + (each.orifices * PA_PER_M * orifice_m(1, each.orifice_mm) if each.orifice_mm else 0)
        if each.has_resistance
        else np.nan
        for each in items
    ]
    return Consumers(
        node=np.array([number[each.node] for each in items], dtype=np.intp),
        kg_s=_column(items, "flow_t_h", 1 / T_H_PER_KG_S),
        resistance=np.array(pa_at_1_t_h) * T_H_PER_KG_S**2,
        load_w=_column(items, "load_gcal_h", W_PER_GCAL_H),
        needed_pa=_column(items, "needed_bar", PA_PER_BAR),
        most_pa=_column(items, "most_bar", PA_PER_BAR),
        **{name: _column(items, name) for name in ("cooling_c", "return_c", "emission_w_k", "indoor_c", "building_m")},
    )


def build_grid(data: schema.RegimeInput) -> Grid:
    """What the first source leaves open is zero here, and is raised once the flows are known."""
    names = list(dict.fromkeys(name for section in data.sections for name in (section.start, section.end)))
    number, heights = {name: at for at, name in enumerate(names)}, {node.name: node.height_m for node in data.nodes}
    head_pa, return_pa = (_column(data.sources, name, PA_PER_BAR) for name in ("lift_bar", "return_bar"))
    head_pa[0], return_pa[0] = np.nan_to_num([head_pa[0], return_pa[0]])
    nodes = np.array([number[each.node] for each in data.sources], dtype=np.intp)
    return Grid(
        node_names=names,
        section_names=[section.name for section in data.sections],
        consumer_names=distinct(each.name or each.node for each in data.consumers),
        height_m=np.array([heights.get(name, 0.0) for name in names]),
        pipes=_pipes(data, number),
        consumers=_consumers(data.consumers, number),
        sources=Sources(
            nodes,
            _column(data.sources, "supply_c"),
            head_pa,
            _column(data.sources, "flow_t_h", 1 / T_H_PER_KG_S),
            return_pa,
        ),
        leak_kg_s_m3=data.leak_percent_h / 100 / T_H_PER_KG_S,
        cold_water_c=data.cold_water_c,
        has_laminar_flow=data.friction == "colebrook-laminar",
    )
