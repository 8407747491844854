"""A random network hour by hour, with known losses. It imports nothing of the product, which it is there to test.

Water moves as a plug and cools exponentially. Each pipe's conductance is a multiple of the 1959 design norms at their
own conditions: 90/50 °C, with air and ground at 5 °C.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

# By DN: the bore, mm; underground, the supply's and the return's W/m; overhead, W/m at a difference of 85 °C.
PIPES = {
    50: (50, 46, 29, 41.6),
    80: (82, 57, 36, 52.4),
    100: (100, 62, 40, 58.4),
    150: (150, 75, 49, 68.2),
    200: (207, 92, 59, 82.0),
    250: (259, 104, 70, 93.0),
    300: (309, 116, 79, 106.8),
}
ANNUAL = {"supply_c": 90, "return_c": 50, "air_c": 5, "ground_c": 5}
# Supply, return, air, ground, and the flow's share of the design one.
SEASONS = {"summer": (70, 45, 17, 11, 0.3), "winter": (95, 55, -10, 3, 1.0)}
STEPS_AN_HOUR = 6
DESIGN_T_H_PER_GCAL_H = 20
WATER_J_KG_C = 4190


@dataclass
class Simulated:
    """Series are hourly, as the sensors logged them."""

    sections: list[dict[str, Any]]
    consumers: list[dict[str, Any]]
    source: dict[str, Any] = field(default_factory=dict)
    measured: dict[str, float] = field(default_factory=dict)
    supply_loss_w: Any = None


def _lay(chance: np.random.Generator, consumers: int) -> Simulated:
    mains = consumers // 2
    ends = [
        (f"K{chance.integers(max(at - 4, 0), at)}", f"K{at}", chance.uniform(40, 160)) for at in range(1, mains + 1)
    ]
    # Every chamber has a consumer, so no main is a dead end.
    chambers = [*range(1, mains + 1), *chance.integers(1, mains + 1, consumers - mains)]
    ends += [(f"K{chamber}", f"C{at}", chance.uniform(15, 80)) for at, chamber in enumerate(chambers)]
    loads = {f"C{at}": round(float(chance.lognormal(-1.7, 0.55)), 4) for at in range(consumers)}
    carried, sections = dict(loads), []
    for start, end, length_m in reversed(ends):
        carried[start] = carried.get(start, 0) + carried[end]
        bore_mm = 1000 * np.sqrt(carried[end] * DESIGN_T_H_PER_GCAL_H / 3600 / 0.9 / (np.pi / 4))
        dn = next((dn for dn, sizes in PIPES.items() if sizes[0] >= bore_mm), max(PIPES))
        laying = "overhead" if chance.random() < 0.25 else "channel"
        sections.append({"name": f"{start}-{end}", "from": start, "to": end, "dn": dn, "laying": laying, "year": 1985})
        sections[-1]["length_m"] = round(float(length_m), 1)
    return Simulated(sections[::-1], [{"node": node, "load_gcal_h": load} for node, load in loads.items()])


def _conductance(section: dict[str, Any], return_c: float, air_c: float, ground_c: float) -> tuple[float, float]:
    """W/(m·°C), and the temperature that the water cools towards. Underground the return pipe warms the soil."""
    _bore, supply_w, return_w, overhead_w = PIPES[section["dn"]]
    fittings = 1.2 if section["dn"] < 150 else 1.15
    if section["laying"] == "overhead":
        return fittings * overhead_w / 85, air_c
    own, mutual = np.linalg.solve([[85, 45], [45, 85]], [supply_w, return_w])
    return fittings * own, ground_c - mutual / own * (return_c - ground_c)


def simulate(
    seed: int, wear: float, metered: float, season: str = "summer", days: int = 11, consumers: int = 60
) -> Simulated:
    """Sensors are biased by 0.1 °C and 1 %, one standard deviation, and each hour is as noisy again."""
    chance = np.random.default_rng(seed)
    found, (supply_c, return_c, air_c, ground_c, flow_share) = _lay(chance, consumers), SEASONS[season]
    # A day before the first hour lets the pipes fill.
    hours = np.arange(-24 * STEPS_AN_HOUR, 24 * days * STEPS_AN_HOUR) / STEPS_AN_HOUR

    def hourly(values: Any) -> Any:
        return values[24 * STEPS_AN_HOUR :].reshape(-1, STEPS_AN_HOUR).mean(axis=1)

    def thermometer(values: Any) -> list[float]:
        return list((hourly(values) + chance.normal(0, 0.1) + chance.normal(0, 0.1, 24 * days)).round(2).tolist())

    def flow_meter(values: Any) -> list[float]:
        return list((hourly(values) * (chance.normal(1, 0.01) + chance.normal(0, 0.01, 24 * days))).round(3).tolist())

    # No building takes exactly the flow of its contract's load.
    flows = {
        each["node"]: each["load_gcal_h"] * DESIGN_T_H_PER_GCAL_H * flow_share * chance.lognormal(0, 0.15)
        * (1 + 0.15 * np.sin(2 * np.pi * (hours + chance.normal(0, 2)) / 24))
        for each in found.consumers
    }  # fmt: skip
    water_t = {each["to"]: np.pi / 4e6 * PIPES[each["dn"]][0] ** 2 * each["length_m"] * 0.97 for each in found.sections}
    taken, leak_t_h = dict(flows), 0.0025 * 2 * sum(water_t.values())
    for each in reversed(found.sections):
        leaked = 0.75 * leak_t_h * water_t[each["to"]] / sum(water_t.values())
        flows[each["from"]] = flows.get(each["from"], 0) + flows[each["to"]] + leaked
    water_c = {"K0": supply_c + 1.5 * np.sin(2 * np.pi * hours / 24) + 1.5 * np.sin(2 * np.pi * hours / 131)}
    lost_w = np.zeros_like(hours)
    for each in found.sections:
        conductance, around_c = _conductance(each, return_c, air_c, ground_c)
        passed_t = np.cumsum(flows[each["to"]]) / STEPS_AN_HOUR
        entered = np.interp(passed_t - water_t[each["to"]], passed_t, hours)
        entered_c = np.interp(entered, hours, water_c[each["from"]])
        rate = wear * conductance * each["length_m"] * 3.6 / (water_t[each["to"]] * WATER_J_KG_C)
        water_c[each["to"]] = around_c + (entered_c - around_c) * np.exp(-rate * (hours - entered))
        lost_w += flows[each["to"]] / 3.6 * WATER_J_KG_C * (entered_c - water_c[each["to"]])
    for at in chance.permutation(consumers)[: round(metered * consumers)]:
        node = found.consumers[at]["node"]
        found.consumers[at] |= {"flow_t_h": flow_meter(taken[node]), "supply_c": thermometer(water_c[node])}
    found.source = {
        "node": "K0",
        "flow_t_h": flow_meter(flows["K0"]),
        "makeup_t_h": flow_meter(np.full_like(hours, leak_t_h)),
        "supply_c": thermometer(water_c["K0"]),
        "return_c": thermometer(np.full_like(hours, return_c)),
    }
    found.measured, found.supply_loss_w = {"air_c": air_c, "ground_c": ground_c}, hourly(lost_w)
    return found
