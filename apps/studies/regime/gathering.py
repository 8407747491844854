"""A network's register as the calculator `network-regime` takes it."""

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

import numpy as np
import pydantic
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from apps.calculation.graph import Tree
from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import MOST_LEAK_PERCENT_H, Period
from apps.calculation.losses.sections import SIDES
from apps.calculation.months import ONE_DAY
from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.pipes import bore_mm
from apps.calculation.regime.grid import distinct, orifice_m
from apps.calculation.regime.schema import RegimeInput
from apps.calculation.regime.water import PA_PER_BAR, PA_PER_M, W_PER_GCAL_H
from apps.calculation.schema import Schema
from apps.calculation.temperature_graph import GraphInput, graph_at
from apps.core.bulk import fetch_columns
from apps.core.models import Installation
from apps.networks.losses import LossRequest, build_input
from apps.networks.models import Network
from apps.studies.consumers import supplied_consumers
from apps.studies.models import Consumer, Pump

BAR_PER_M = PA_PER_M / PA_PER_BAR
USUAL_HEAD_M, USUAL_MOST_BAR = 15, 6
# A consumer with an orifice is starved below this share of its design flow.
LEAST_FLOW_SHARE = 0.95
HYDRAULIC = ["is_closed", "roughness_mm", "local_resistance", "insulation_mm", "insulation_w_m_k"]

NO_INLET = Phrase(
    "regime.no-inlet", gettext_noop("The network's source node is not chosen, or no section in service touches it.")
)
NO_CONSUMERS = Phrase("regime.no-consumers", gettext_noop("The network has no consumers on {day:date}."))
LEFT_OUT = Phrase(
    "regime.left-out", gettext_noop("Sections left out, as steam lines or for lack of two nodes: {count}.")
)
ADRIFT = Phrase(
    "regime.adrift", gettext_noop("Left out, as no section in service touches their nodes: {count}, such as {name}.")
)
LEVEL = Phrase("regime.level", gettext_noop("No node has a ground level, so the ground is taken as flat."))
BORROWED = Phrase(
    "regime.borrowed-heights", gettext_noop("Nodes that take the ground level of the nearest one that has it: {count}.")
)
USUAL_HEADS = Phrase("regime.usual-heads", gettext_noop("Consumers taken to need 15 m of head: {count}."))
NO_BUILDINGS = Phrase(
    "regime.no-buildings", gettext_noop("Consumers with no height, which are not checked for emptying: {count}.")
)

S = TypeVar("S", bound=Schema)


class Mode(models.TextChoices):
    DESIGN = "design", _("Design flows")
    FITTED = "fitted", _("With the orifices fitted")
    WEATHER = "weather", _("At an outdoor temperature")
    SUMMER = "summer", _("Summer")


def checked(schema: type[S], data: dict[str, Any]) -> S:
    """A register may hold what a calculator refuses. Raises Django's ValidationError with the causes."""
    try:
        return schema.model_validate(data)
    except pydantic.ValidationError as error:
        raise ValidationError([fault["msg"].removeprefix("Value error, ") for fault in error.errors()[:5]]) from error


@dataclass(frozen=True)
class Taker:
    consumer: Consumer
    node: str
    heating_gcal_h: float
    hot_water_gcal_h: float


class Model:
    """The network on one day. Raises CalculationError if its source lacks a graph, a season or a climate."""

    def __init__(self, network: Network, day: date) -> None:
        self.network, self.day, self.notes = network, day, list[Note]()
        self.method = Installation.current().country.loss_method
        self.loss_input, self.plan = build_input(LossRequest(network, day.year, self.method, {}))
        self.source = source = self.plan.source
        season = source.seasons.filter(heating_from__lte=day).first() or source.seasons.earliest("heating_from")
        self.graph: GraphInput = source.graph(float(season.design_air_c), float(season.design_air_c))
        nodes = list(network.nodes.values_list("pk", "name", "height_m"))
        self.node_names = {key: name for key, name, _height_m in nodes}
        self.sections, self.section_keys = self._sections()
        self.joined = dict.fromkeys(each[end] for each in self.sections for end in ("from", "to"))
        self.inlet = self.node_names.get(network.inlet_id or 0, "")
        if self.inlet not in self.joined:
            raise CalculationError(NO_INLET())
        self.nodes = self._heights({name: float(m) for _key, name, m in nodes if m is not None and name in self.joined})
        self.takers, self.feeds = self._takers(), list(network.feeds.all())

    def _loss_w_m_k(self) -> Array:
        """With it each section loses its norm over the planned year."""
        table, self.losses = self.loss_input.columns, calculate_network(self.loss_input)
        state, degree_m = self.losses.method.conditions.periods, np.zeros_like(self.losses.hours)
        for laying in set(table.laying):
            for side in SIDES:
                length_m = table.numbers(f"{side}_length_m") * (np.array(table.laying) == laying)
                degree_m += np.outer(length_m, getattr(state, f"{side}_c") - state.ambient_c(laying))
        degree_m_h = np.maximum((degree_m * self.losses.hours).sum(axis=1), 1e-9)
        found: Array = W_PER_GCAL_H * self.losses.insulation_gcal.sum(axis=1) / degree_m_h
        return found.clip(0, 200).round(5)

    def _sections(self) -> tuple[list[dict[str, Any]], dict[str, int]]:
        more = fetch_columns(self.network.sections.all(), {name: name for name in ("id", *HYDRAULIC)})
        hydraulic = {key: dict(zip(HYDRAULIC, own, strict=True)) for key, *own in zip(*more.values(), strict=True)}
        pumps, columns, found, keys, left_out = self._pumps(), self.plan.columns, [], [], 0
        for *cells, w_m_k in zip(*columns.values(), self._loss_w_m_k().tolist(), strict=True):
            row = dict(zip(columns, cells, strict=True))
            if not (row["in_service_from"] or self.day) <= self.day <= (row["in_service_until"] or self.day):
                continue
            if row["steam_c"] or not row["start"] or row["end"] in (None, row["start"]):
                left_out += 1
                continue
            own = {name: value for name, value in hydraulic[row["id"]].items() if value is not None}
            own |= {"from": self.node_names[row["start"]], "to": self.node_names[row["end"]], "pumps": pumps[row["id"]]}
            for side in (side for side in SIDES if row[f"{side}_dn"]):
                own[f"{side}_length_m"] = row[f"{side}_length_m"]
                own[f"{side}_inner_diameter_mm"] = row[f"{side}_inner_diameter_mm"] or bore_mm(row[f"{side}_dn"])
            found.append(
                own
                | {name: row[name] for name in ("name", "laying", "year_round")}
                | ({} if "insulation_mm" in own else {"loss_w_m_k": w_m_k})
            )
            keys.append(row["id"])
        self.notes += [LEFT_OUT(count=left_out)] if left_out else []
        names = distinct(each["name"] for each in found)
        return [each | {"name": name} for each, name in zip(found, names, strict=True)], dict(
            zip(names, keys, strict=True)
        )

    def _pumps(self) -> dict[int, list[dict[str, Any]]]:
        found = defaultdict(list)
        for pump in Pump.objects.filter(section__network=self.network):
            terms = {name: getattr(pump, name) for name in ("side", "most_t_h", "is_reversed")}
            found[pump.section_id].append(terms | {"head_bar": float(pump.head_m) * BAR_PER_M})
        return found

    def _heights(self, known: dict[str, float]) -> list[dict[str, Any]]:
        if not known:
            self.notes.append(LEVEL())
            return []
        if lacking := len(self.joined) - len(known):
            self.notes.append(BORROWED(count=lacking))
            links = [
                (0, each["from"], each["to"], each.get("supply_length_m") or each["return_length_m"])
                for each in self.sections
            ]
            for node, parent in Tree("", [*links, *((0, "", name, 0) for name in known)]).parent.items():
                known[node] = known[node if node in known else parent]
        return [{"name": name, "height_m": known.get(name, next(iter(known.values())))} for name in self.joined]

    def _takers(self) -> list[Taker]:
        found = []
        for each in supplied_consumers(self.network, self.day, self.day + ONE_DAY, with_drafts=True):
            heating, hot_water, ventilation = each.loads_on(self.day)
            found.append(Taker(each.consumer, each.consumer.node.name, heating + ventilation, hot_water))
        if adrift := [each.consumer.name for each in found if each.node not in self.joined]:
            self.notes.append(ADRIFT(count=len(adrift), name=adrift[0]))
        if not (found := [each for each in found if each.node in self.joined]):
            self.notes.append(NO_CONSUMERS(day=self.day))
        for phrase, name in ((USUAL_HEADS, "needed_head_m"), (NO_BUILDINGS, "building_m")):
            if count := sum(getattr(each.consumer, name) is None for each in found):
                self.notes.append(phrase(count=count))
        return found

    def _design_t_h(self, taker: Taker) -> float:
        """Hot water draws most network water at the summer temperatures."""
        graph, summer_c = self.graph, max(float(self.source.summer_supply_c - self.source.summer_return_c), 1)
        by_loads = 1000 * (
            taker.heating_gcal_h / (graph.supply_design_c - graph.return_design_c) + taker.hot_water_gcal_h / summer_c
        )
        return float(taker.consumer.flow_t_h or by_loads)

    def _fitted(self, taker: Taker, needed_bar: float) -> dict[str, Any]:
        """Its own resistance takes the head that it needs. Its heaters give the load at the design flow."""
        own, graph, flow_t_h = taker.consumer, self.graph, self._design_t_h(taker)
        excess_c = graph.supply_design_c - graph.indoor_c
        left_c = max(excess_c - 1000 * (taker.heating_gcal_h + taker.hot_water_gcal_h) / flow_t_h, 1)
        throttled_bar = (
            (own.orifices or 1) * orifice_m(flow_t_h, float(own.orifice_mm)) * BAR_PER_M if own.orifice_mm else 0
        )
        return {
            "resistance_bar": needed_bar / flow_t_h**2,
            "orifice_mm": own.orifice_mm,
            "orifices": own.orifices or 1,
            "emission_w_k": 1163 * flow_t_h * math.log(excess_c / left_c),
            "indoor_c": graph.indoor_c,
            "needed_bar": (needed_bar + throttled_bar) * LEAST_FLOW_SHARE**2,
        }

    def _consumer(self, taker: Taker, mode: str, return_c: float, share: float) -> dict[str, Any]:
        own, load = taker.consumer, share * taker.heating_gcal_h + taker.hot_water_gcal_h
        needed_bar = float(own.needed_head_m or USUAL_HEAD_M) * BAR_PER_M
        found = {"name": own.name, "node": taker.node, "needed_bar": needed_bar, "building_m": own.building_m or 0}
        found |= {
            "most_bar": own.most_bar or (USUAL_MOST_BAR if own.building_m else None),
            "hot_water_gcal_h": taker.hot_water_gcal_h,
        }
        if mode in (Mode.WEATHER, Mode.SUMMER):
            return found | {"load_gcal_h": load, "return_c": return_c}
        if mode == Mode.FITTED and self._design_t_h(taker):
            return found | self._fitted(taker, needed_bar)
        return found | {"flow_t_h": self._design_t_h(taker), "load_gcal_h": load}

    def ground_c(self, period: Period) -> float:
        return float(self.losses.method.conditions.periods.ground_c[self.plan.periods.index(period)])

    def regime(self, mode: str, air_c: float | None = None, closed: int | None = None) -> RegimeInput:
        """`closed` is one more section to close."""
        is_summer, is_design = mode == Mode.SUMMER, mode in (Mode.DESIGN, Mode.FITTED)
        if is_summer or is_design or air_c is None:
            air_c = max(each.air_c for each in self.plan.periods) if is_summer else self.graph.design_air_c
        supply_c, return_c, share = (float(each[0]) for each in graph_at(self.graph, np.array([air_c])))
        if is_summer:
            supply_c, return_c, share = float(self.source.summer_supply_c), float(self.source.summer_return_c), 0
        feeds = [
            {
                "node": self.node_names[each.node_id],
                "supply_c": (is_design and each.supply_c) or supply_c,
                "flow_t_h": each.flow_t_h,
                "head_bar": each.head_bar,
            }
            for each in self.feeds
            if not (is_summer and each.flow_t_h)
        ]
        sections = [
            each | {"is_closed": True}
            if self.section_keys[each["name"]] == closed or (is_summer and not each["year_round"])
            else each
            for each in self.sections
        ]
        data = {
            "source": {
                "node": self.inlet,
                "supply_c": supply_c,
                "head_bar": self.network.head_bar,
                "return_bar": self.network.return_bar,
            },
            "more_sources": feeds,
            "ambient_c": self.ground_c(min(self.plan.periods, key=lambda each: abs(each.air_c - air_c))),
            "air_c": air_c,
            "nodes": self.nodes,
            "sections": sections,
            "consumers": [self._consumer(each, mode, return_c, 1 if is_design else share) for each in self.takers],
            "leak_percent_h": MOST_LEAK_PERCENT_H,
            "shows_impossible": True,
        }
        return checked(RegimeInput, data)
