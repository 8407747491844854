"""The calculator `connection-study`: a new building on a network, by chapters 3 to 8 of the Krasnoyarsk study."""

import math

import numpy as np
from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.connection import lifetime, substation
from apps.calculation.connection.substation import Circuit, Control, House, Item, Part
from apps.calculation.insulation import InsulationInput, InsulationResult, InsulationTerms, channel_insulation
from apps.calculation.l_bend import BendInput, BendResult, l_bend
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.pipes import STANDARD_SIZES, bore_mm, outer_mm
from apps.calculation.regime import checks, water
from apps.calculation.regime.friction import colebrook
from apps.calculation.regime.regime import network_regime, solved
from apps.calculation.regime.route import Stop, route
from apps.calculation.regime.schema import Consumer, Finding, Node, RegimeInput, RegimeResult, Section, SourceState
from apps.calculation.schema import AmbientC, Schema

LEAST_DN, ROUGHNESS_M = 25, 0.0005
# The spare flow is searched for up to this speed in the widest pipe, and to this share.
MOST_M_S, SEARCH_SHARE, LEAST_SPARE_T_H = 5, 0.005, 0.01

OVER_CAPACITY = Phrase(
    "connection.over-capacity",
    gettext_noop("The source would have to send {needed:2} Gcal/h, but its boilers give {most:2}."),
)
TOO_WARM = Phrase(
    "connection.too-warm", gettext_noop("A heat exchanger cannot make the building's water as hot as the network's.")
)
NO_BEND = Phrase(
    "connection.no-bend", gettext_noop("No legs of a bend are given, so the pipe's expansion is not checked.")
)
UNPRICED = Phrase(
    "connection.unpriced", gettext_noop("Lines of equipment that have no price and are not in the cost: {count}.")
)


class ConnectionInput(Schema):
    network: RegimeInput
    node: str
    house: House
    # The new pipes lie in a channel.
    length_m: float = Field(ge=0.1, le=20_000)
    # If empty, the least that keeps within the network's limit of Pa/m.
    dn: int | None = Field(default=None, ge=15, le=1400)
    height_m: float | None = Field(default=None, ge=-500, le=6000)
    source_gcal_h: float | None = Field(default=None, gt=0)
    insulation: InsulationTerms
    # The long leg is the rest of the length.
    short_leg_m: float | None = Field(default=None, ge=0.1, le=500)
    design_air_c: AmbientC
    catalogue: list[Part] = Field(default=[], max_length=5000)
    life: lifetime.LifeTerms

    def check(self) -> None:
        names = {name for each in self.network.sections for name in (each.start, each.end)}
        if self.node not in names:
            raise ValueError(gettext("No section touches node %(name)s.") % {"name": self.node})
        names |= {each.name for each in self.network.consumers} | {each.name for each in self.network.sections}
        if self.house.name in names:
            raise ValueError(gettext("The network already has something named %(name)s.") % {"name": self.house.name})
        if self.short_leg_m and not self.short_leg_m <= self.length_m - self.short_leg_m <= 1000:
            raise ValueError(gettext("The short leg is at most half of the length, and the long one at most 1000 m."))


class Moment(Schema):
    """The network before the connection, or after it."""

    source: SourceState
    needed_head_bar: float | None
    static_head_m: float
    findings: int
    route: list[Stop]


class ConnectionResult(Schema):
    is_feasible: bool
    # What the connection brings about, and was not there before.
    faults: list[Note]
    findings: list[Finding]
    flow_t_h: float
    dn: int
    friction_pa_m: float
    head_bar: float
    # At the node, before the connection: the most that can be drawn with no new finding.
    spare_t_h: float
    spare_gcal_h: float
    spare_limit: Note | None
    source_spare_gcal_h: float | None
    before: Moment
    after: Moment
    insulation: InsulationResult
    bend: BendResult | None
    circuits: list[Circuit]
    local_loss_pa: float
    controls: list[Control]
    equipment: list[Item]
    lost_gcal_h: float
    leaked_gcal_h: float
    leak_t_h: float
    cost: lifetime.Cost
    reliability: list[lifetime.Chance]
    warnings: list[Note]


def friction_pa_m(flow_t_h: float, dn: int, water_c: float) -> float:
    bore_m, kg_s = bore_mm(dn) / 1000, flow_t_h / water.T_H_PER_KG_S
    area_m2 = math.pi / 4 * bore_m**2
    factor, _power = colebrook(kg_s * bore_m / area_m2 / water.viscosity_pa_s(water_c), np.array(ROUGHNESS_M / bore_m))
    return float(factor / bore_m * kg_s**2 / (2 * water.density_kg_m3(water_c) * area_m2**2))


def design_flow_t_h(house: House) -> float:
    return sum(each.flow_t_h for each in substation.circuits(house) if each.is_primary)


def pipe_size(house: House, most_pa_m: float) -> int:
    flow_t_h = design_flow_t_h(house)
    for size in STANDARD_SIZES:
        if size.nominal >= LEAST_DN and friction_pa_m(flow_t_h, size.nominal, house.supply_c) <= most_pa_m:
            return size.nominal
    raise CalculationError(substation.NO_SIZE(flow=flow_t_h))


def _identity(finding: Finding) -> tuple[str, str]:
    return finding.kind, finding.note.values["name"]


def _known(before: RegimeResult) -> set[tuple[str, str]]:
    """What was wrong already is not the connection's doing. But a starved consumer must not get less still."""
    return {_identity(each) for each in before.findings if each.kind != "low-head"}


def _spare(data: ConnectionInput, before: RegimeResult, needed_bar: float) -> tuple[float, Note | None]:
    """By halving."""
    network, known = data.network, _known(before)

    def obstacle(flow_t_h: float) -> Note | None:
        probe = Consumer(
            node=data.node, name=data.house.name, flow_t_h=flow_t_h, return_c=data.house.return_c, needed_bar=needed_bar
        )
        try:
            state = solved(network.model_copy(update={"consumers": [*network.consumers, probe]}))
        except CalculationError as error:
            return error.notes[0]
        found = (
            each.note
            for each in checks.findings(state, network.most_bar, network.most_pa_m)
            if _identity(each) not in known
        )
        # A mere trickle arrives cold, which says nothing of the pipes' capacity.
        faults = (
            each
            for each in checks.faults(state)
            if each.code != checks.WARMED.code or each.values["name"] != probe.name
        )
        return next(found, None) or next(faults, None)

    widest_mm = max(pipe[0] for each in network.sections for pipe in (each.pipe("supply"), each.pipe("return")) if pipe)
    low, high, limit = 0.0, 3600 * MOST_M_S * math.pi / 4e6 * widest_mm**2, None
    while high - low > max(SEARCH_SHARE * high, LEAST_SPARE_T_H):
        middle = (low + high) / 2
        low, high, limit = (low, middle, found) if (found := obstacle(middle)) else (middle, high, limit)
    return round(low, 2), limit


def _connected(data: ConnectionInput, dn: int, insulation: InsulationResult, needed_bar: float) -> RegimeInput:
    network, house, terms = data.network, data.house, data.insulation
    excess_c = terms.supply_c + terms.return_c - 2 * terms.ambient_c
    section = {
        "name": house.name,
        "from": data.node,
        "to": house.name,
        "length_m": data.length_m,
        "inner_diameter_mm": bore_mm(dn),
    }
    load_gcal_h = house.heating_gcal_h + house.hot_water_gcal_h
    consumer = Consumer(
        node=house.name,
        name=house.name,
        flow_t_h=design_flow_t_h(house),
        load_gcal_h=load_gcal_h,
        needed_bar=needed_bar,
    )
    height_m = next((each.height_m for each in network.nodes if each.name == data.node), None)
    nodes = (
        []
        if height_m is None
        else [Node(name=house.name, height_m=height_m if data.height_m is None else data.height_m)]
    )
    pipes = Section.model_validate(section | {"loss_w_m_k": max(insulation.loss_w_m / excess_c, 0) if excess_c else 0})
    more = {
        "sections": [*network.sections, pipes],
        "consumers": [*network.consumers, consumer],
        "nodes": network.nodes + nodes,
    }
    return network.model_copy(update=more | {"shows_impossible": True})


def _moment(network: RegimeInput, result: RegimeResult, end: str) -> Moment:
    figures = {name: getattr(result, name) for name in ("source", "needed_head_bar", "static_head_m")}
    return Moment(**figures, findings=len(result.findings), route=route(network, result, end))


def connection_study(data: ConnectionInput) -> ConnectionResult:
    house, network = data.house, data.network
    before, dn, flow_t_h = (
        network_regime(network),
        data.dn or pipe_size(house, network.most_pa_m),
        design_flow_t_h(house),
    )
    earlier = _moment(network, before, data.node)
    circuits, local_pa = (
        substation.circuits(house),
        substation.local_loss_pa(flow_t_h / 3.6 / substation.INLET_KG_M3, dn),
    )
    primary = [each for each in circuits if each.is_primary]
    chosen = [substation.control(house, each, data.catalogue) for each in primary]
    needed_bar = max(own.needed_bar for own, _notes in chosen)
    insulation = channel_insulation(InsulationInput(outer_diameter_mm=outer_mm(dn), **data.insulation.model_dump()))
    connected = _connected(data, dn, insulation, needed_bar)
    after = network_regime(connected)
    later, pipes, head_bar = (
        _moment(connected, after, house.name),
        after.sections[house.name],
        after.consumers[-1].head_bar or 0,
    )
    controls = [substation.throttled(own, each, head_bar) for (own, _notes), each in zip(chosen, primary, strict=True)]

    known, faults = _known(before), after.faults
    findings = [each for each in after.findings if _identity(each) not in known]
    if data.source_gcal_h and after.source.heat_gcal_h > data.source_gcal_h:
        faults = [*faults, OVER_CAPACITY(needed=after.source.heat_gcal_h, most=data.source_gcal_h)]
    spare_t_h, limit = _spare(data, before, needed_bar)
    bend = None
    if data.short_leg_m:
        legs = {"short_leg_m": data.short_leg_m, "long_leg_m": data.length_m - data.short_leg_m}
        bend = l_bend(
            BendInput(outer_diameter_mm=outer_mm(dn), water_c=house.supply_c, design_air_c=data.design_air_c, **legs)
        )

    items, end = substation.equipment(dn, circuits, controls, data.catalogue), later.route[-1]
    leak_t_h = 2 * network.leak_percent_h / 100 * math.pi / 4e6 * bore_mm(dn) ** 2 * data.length_m
    leaked_gcal_h = leak_t_h * max(((end.supply_c or 0) + (end.return_c or 0)) / 2 - network.cold_water_c, 0) / 1000
    lost_gcal_h = (pipes.supply_loss_w + pipes.return_loss_w) / water.W_PER_GCAL_H
    cost = lifetime.cost(data.life, data.length_m, items, lost_gcal_h, leaked_gcal_h, leak_t_h)
    warnings = [*before.warnings, *(note for _own, notes in chosen for note in notes), *insulation.warnings]
    warnings += [TOO_WARM()] if house.heating_gcal_h and house.heating_supply_c >= house.supply_c else []
    warnings += (bend.warnings if bend else [NO_BEND()]) + ([UNPRICED(count=cost.unpriced)] if cost.unpriced else [])
    return ConnectionResult(
        is_feasible=not (faults or findings) and (bend is None or bend.holds),
        faults=faults,
        findings=findings,
        flow_t_h=flow_t_h,
        dn=dn,
        friction_pa_m=pipes.friction_pa_m,
        head_bar=head_bar,
        spare_t_h=spare_t_h,
        spare_gcal_h=spare_t_h * (house.supply_c - house.return_c) / 1000,
        spare_limit=limit,
        source_spare_gcal_h=data.source_gcal_h and data.source_gcal_h - before.source.heat_gcal_h,
        before=earlier,
        after=later,
        insulation=insulation,
        bend=bend,
        circuits=circuits,
        local_loss_pa=local_pa,
        controls=controls,
        equipment=items,
        lost_gcal_h=lost_gcal_h,
        leaked_gcal_h=leaked_gcal_h,
        leak_t_h=leak_t_h,
        cost=cost,
        reliability=lifetime.reliability(data.life, end.distance_m),
        warnings=list(dict.fromkeys(warnings)),
    )
