"""A building's substation with heat exchangers for heating and hot water, by chapter 6 of the Krasnoyarsk study."""

import math
from decimal import Decimal
from typing import Literal

from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.pipes import STANDARD_SIZES, bore_mm
from apps.calculation.regime.adjustment import orifices
from apps.calculation.regime.water import density_kg_m3
from apps.calculation.schema import Money, Schema, WaterC

Use = Literal["heating", "hot-water"]
PartKind = Literal[
    "control-valve", "flowmeter", "mud-trap", "strainer", "heat-computer", "thermometer", "gauge", "controller",
    "ball-valve", "butterfly-valve", "heating-exchanger", "hot-water-exchanger", "pump", "check-valve",
    "solenoid-valve", "air-sensor",
]  # fmt: skip

SUMMER_DRAW = 0.8
OPEN_VALVE_BAR: dict[Use, float] = {"heating": 0.3, "hot-water": 0.4}
VALVE_RESERVE, EXCHANGER_BAR, M_PER_BAR = 0.7, 0.2, 10
# Two ball valves, a mud trap, a strainer and three tees on the inlet, with water of this density.
INLET_RESISTANCE, INLET_KG_M3 = 23.8, 988
# The preferred numbers that makers use.
USUAL_KVS: dict[int, list[float]] = {
    15: [0.16, 0.25, 0.4, 0.63, 1, 1.6, 2.5, 4], 20: [2.5, 4, 6.3], 25: [4, 6.3, 10], 32: [6.3, 10, 16],
    40: [10, 16, 25], 50: [16, 25, 40], 65: [25, 40, 63], 80: [40, 63, 100], 100: [63, 100, 160],
    125: [100, 160, 250], 150: [160, 250, 400], 200: [250, 400, 630],
}  # fmt: skip

NO_SIZE = Phrase("connection.no-size", gettext_noop("No standard pipe is large enough for {flow:1} t/h."))
NO_VALVE = Phrase("connection.no-valve", gettext_noop("The catalogue has no control valve of DN {dn:1} or more."))
OVERSIZED = Phrase(
    "connection.oversized",
    gettext_noop(
        "The catalogue has no valve with a Kvs up to {kv:2}. A larger one is taken, and will regulate poorly."
    ),
)
USUAL_VALVES = Phrase(
    "connection.usual-valves",
    gettext_noop("The catalogue has no control valves, so the usual series of sizes is taken."),
)


class Part(Schema):
    kind: PartKind
    name: str = ""
    dn: int | None = Field(default=None, ge=5, le=1600)
    kvs: float | None = Field(default=None, gt=0, le=100_000)
    price: Money | None = None


class House(Schema):
    name: str = Field(min_length=1)
    heating_gcal_h: float = Field(ge=0, le=1000)
    # What its heater is sized for.
    hot_water_gcal_h: float = Field(default=0, ge=0, le=1000)
    # The network's design and summer temperatures, then the building's own.
    supply_c: WaterC
    return_c: WaterC
    summer_supply_c: WaterC = 70
    summer_return_c: WaterC = 40
    heating_supply_c: WaterC = 95
    heating_return_c: WaterC = 70
    hot_water_c: WaterC = 65
    cold_water_c: WaterC = 5
    summer_cold_water_c: WaterC = 8
    speed_m_s: float = Field(default=0.5, ge=0.1, le=5)
    # In a control valve: 3 where noise matters, else 5.
    valve_m_s: float = Field(default=3, ge=0.5, le=10)

    def check(self) -> None:
        pairs = [(self.supply_c, self.return_c), (self.summer_supply_c, self.summer_return_c)]
        pairs += [
            (self.heating_supply_c, self.heating_return_c),
            (self.hot_water_c, max(self.cold_water_c, self.summer_cold_water_c)),
        ]
        if any(hot <= cold for hot, cold in pairs):
            raise ValueError(gettext("The supply must be hotter than the return."))
        if not (self.heating_gcal_h or self.hot_water_gcal_h):
            raise ValueError(gettext("The building needs a load."))


class Circuit(Schema):
    use: Use
    # The network's side of the exchanger, or the building's.
    is_primary: bool
    flow_t_h: float
    diameter_mm: float
    dn: int


class Control(Schema):
    use: Use
    flow_m3_h: float
    kv: float
    least_dn: float
    valve: Part
    open_bar: float
    # With the valve's reserve and the exchanger.
    needed_bar: float
    throttled_m: float = 0
    orifice_mm: float | None = None
    orifices: int = 0


class Item(Schema):
    kind: PartKind
    dn: int | None
    count: int
    name: str
    amount: Decimal | None


def _circuit(house: House, use: Use, is_primary: bool, gcal_h: float, hot_c: float, cold_c: float) -> Circuit:
    flow_t_h = 1000 * gcal_h / (hot_c - cold_c)
    area_m2 = flow_t_h / 3.6 / float(density_kg_m3((hot_c + cold_c) / 2)) / house.speed_m_s
    diameter_mm = 1000 * math.sqrt(4 * area_m2 / math.pi)
    if not (dn := next((size.nominal for size in STANDARD_SIZES if size.nominal >= diameter_mm), None)):
        raise CalculationError(NO_SIZE(flow=flow_t_h))
    return Circuit(use=use, is_primary=is_primary, flow_t_h=flow_t_h, diameter_mm=diameter_mm, dn=dn)


def circuits(house: House) -> list[Circuit]:
    """Formulas 17 and 18. Hot water draws most network water in summer."""
    summer = SUMMER_DRAW * (house.hot_water_c - house.summer_cold_water_c) / (house.hot_water_c - house.cold_water_c)
    terms: list[tuple[Use, bool, float, float, float]] = [
        ("heating", True, house.heating_gcal_h, house.supply_c, house.return_c),
        ("heating", False, house.heating_gcal_h, house.heating_supply_c, house.heating_return_c),
        ("hot-water", True, summer * house.hot_water_gcal_h, house.summer_supply_c, house.summer_return_c),
        ("hot-water", False, house.hot_water_gcal_h, house.hot_water_c, house.cold_water_c),
    ]
    return [_circuit(house, *each) for each in terms if each[2]]


def local_loss_pa(flow_m3_s: float, dn: int) -> float:
    """Formula 16."""
    return INLET_RESISTANCE * INLET_KG_M3 * (flow_m3_s / (math.pi / 4e6 * bore_mm(dn) ** 2)) ** 2 / 2


def control(house: House, circuit: Circuit, catalogue: list[Part]) -> tuple[Control, list[Note]]:
    """Formulas 20 to 23. The study counts heating's tonnes as cubic metres, and hot water's at the design supply."""
    flow_m3_h = circuit.flow_t_h * (1 if circuit.use == "heating" else 1000 / float(density_kg_m3(house.supply_c)))
    kv, least_dn, notes = (
        flow_m3_h / math.sqrt(OPEN_VALVE_BAR[circuit.use]),
        18.8 * math.sqrt(flow_m3_h / house.valve_m_s),
        [],
    )
    if not (valves := [each for each in catalogue if each.kind == "control-valve" and each.dn and each.kvs]):
        valves = [Part(kind="control-valve", dn=dn, kvs=kvs) for dn, series in USUAL_KVS.items() for kvs in series]
        notes.append(USUAL_VALVES())
    if not (quiet := [(each.dn, each.kvs, each) for each in valves if each.dn and each.kvs and each.dn >= least_dn]):
        raise CalculationError(NO_VALVE(dn=least_dn))
    if fitting := [each for each in quiet if each[1] <= kv]:
        _dn, kvs, valve = min(fitting, key=lambda each: (-each[1], each[0]))
    else:
        _dn, kvs, valve = min(quiet, key=lambda each: (each[1], each[0]))
        notes.append(OVERSIZED(kv=kv))
    open_bar = (flow_m3_h / kvs) ** 2
    figures = {
        "flow_m3_h": flow_m3_h,
        "kv": kv,
        "least_dn": least_dn,
        "open_bar": open_bar,
        "needed_bar": open_bar / VALVE_RESERVE + EXCHANGER_BAR,
    }
    return Control.model_validate({"use": circuit.use, "valve": valve, **figures}), notes


def throttled(own: Control, circuit: Circuit, head_bar: float) -> Control:
    spare_m = M_PER_BAR * (head_bar - own.needed_bar)
    bore, count = orifices(circuit.flow_t_h, spare_m)
    return own.model_copy(update={"throttled_m": spare_m, "orifice_mm": bore and round(bore, 2), "orifices": count})


def _needed_parts(inlet_dn: int, found: list[Circuit]) -> list[tuple[PartKind, int | None, int]]:
    """The study's list, in the sizes of these circuits. Make-up is DN 25 and cold water DN 32."""
    dn = {(each.use, each.is_primary): each.dn for each in found}
    meter_dn = max((size.nominal for size in STANDARD_SIZES if size.nominal < inlet_dn), default=inlet_dn)
    parts: list[tuple[PartKind, int | None, int]] = [
        ("flowmeter", meter_dn, 2), ("mud-trap", inlet_dn, 1), ("strainer", inlet_dn, 1), ("ball-valve", inlet_dn, 3),
        ("heat-computer", None, 1), ("thermometer", None, 11), ("gauge", None, 24), ("controller", None, 1),
    ]  # fmt: skip
    if own := dn.get(("heating", False)):
        parts += [
            ("heating-exchanger", None, 1),
            ("pump", None, 1),
            ("air-sensor", None, 1),
            ("ball-valve", dn["heating", True], 3),
        ]
        parts += [("strainer", own, 1), ("butterfly-valve", own, 3), ("check-valve", own, 1), ("flowmeter", 25, 1)]
        parts += [("strainer", 25, 1), ("ball-valve", 25, 4), ("check-valve", 25, 1), ("solenoid-valve", 25, 1)]
    if own := dn.get(("hot-water", False)):
        parts += [("hot-water-exchanger", None, 1), ("pump", None, 1), ("ball-valve", dn["hot-water", True], 3)]
        parts += [("ball-valve", own, 3), ("strainer", 32, 1), ("butterfly-valve", 32, 1), ("check-valve", 32, 1)]
    return parts


def equipment(inlet_dn: int, found: list[Circuit], controls: list[Control], catalogue: list[Part]) -> list[Item]:
    """A part is priced by the catalogue's of its size, or else by one that has no size."""
    counts: dict[Part, int] = {}
    for kind, dn, count in _needed_parts(inlet_dn, found):
        fitting = sorted(
            (each for each in catalogue if each.kind == kind and (dn is None or each.dn in (dn, None))),
            key=lambda each: each.dn is None,
        )
        part = fitting[0].model_copy(update={"dn": dn}) if fitting else Part(kind=kind, dn=dn)
        counts[part] = counts.get(part, 0) + count
    for each in controls:
        counts[each.valve] = counts.get(each.valve, 0) + 1
    return [
        Item(
            kind=part.kind,
            dn=part.dn,
            count=count,
            name=part.name,
            amount=None if part.price is None else part.price * count,
        )
        for part, count in counts.items()
    ]
