"""Solves `network-regime` inputs with pandapipes, in its own environment: a line of JSON in, a line out."""

import json
import math
import sys
import time
from typing import Any

import pandapipes
from pandapipes.pf.pipeflow_setup import PipeflowNotConverged

KELVIN, WATTS_PER_GCAL_H = 273.15, 1.163e6


def build(data: dict[str, Any]) -> Any:
    net, source, sections = pandapipes.create_empty_network(fluid="water"), data["source"], data["sections"]
    number, count = {node["name"]: at for at, node in enumerate(data["nodes"])}, len(data["nodes"])
    heights, supply_k = [node["height_m"] for node in data["nodes"]], source["supply_c"] + KELVIN
    for bar, kelvin in ((source["supply_bar"], supply_k), (source["return_bar"], supply_k - 28)):
        pandapipes.create_junctions(net, count, bar, kelvin, heights)
    starts, ends = ([number[each[key]] for each in sections] for key in ("from", "to"))
    pandapipes.create_pipes_from_parameters(
        net,
        starts + [count + node for node in ends],
        ends + [count + node for node in starts],
        length_km=[each["length_m"] / 1000 for each in sections] * 2,
        inner_diameter_mm=[each["inner_diameter_mm"] for each in sections] * 2,
        k_mm=0.5,
        loss_coefficient=[each["local_resistance"] for each in sections] * 2,
        u_w_per_m2k=[each["loss_w_m_k"] * 1000 / math.pi / each["inner_diameter_mm"] for each in sections] * 2,
        text_k=data["ambient_c"] + KELVIN,
    )
    consumers = data["consumers"]
    if "flow_t_h" in consumers[0]:
        terms = {"controlled_mdot_kg_per_s": [each["flow_t_h"] / 3.6 for each in consumers]}
        terms["deltat_k"] = [each["cooling_c"] for each in consumers]
    else:
        terms = {"qext_w": [each["load_gcal_h"] * WATTS_PER_GCAL_H for each in consumers]}
        terms["treturn_k"] = [each["return_c"] + KELVIN for each in consumers]
    nodes = [number[each["node"]] for each in consumers]
    pandapipes.create_heat_consumers(net, nodes, [count + node for node in nodes], **terms)
    inlet, lift_bar = number[source["node"]], source["supply_bar"] - source["return_bar"]
    pandapipes.create_circ_pump_const_pressure(net, count + inlet, inlet, source["supply_bar"], lift_bar, supply_k)
    return net


def flow(net: Any, mode: str) -> None:
    pandapipes.pipeflow(net, mode=mode, friction_model="colebrook", iter=100, max_iter_colebrook=100)


def turn_along_the_flow(net: Any) -> None:
    """In a slow pipe that flows against its direction, pandapipes stops with up to 50 Pa unbalanced."""
    net.pipe["sign"] = 1
    for mode in ("sequential", "bidirectional"):
        flow(net, mode)
        against, ends = net.res_pipe.mdot_from_kg_per_s < 0, ["from_junction", "to_junction"]
        net.pipe.loc[against, ends] = net.pipe.loc[against, ends[::-1]].to_numpy()
        net.pipe.loc[against, "sign"] *= -1


def main() -> None:
    net: Any = None
    for line in sys.stdin:
        request = json.loads(line)
        try:
            if "network" in request:
                turn_along_the_flow(net := build(request["network"]))
            started = time.perf_counter()
            flow(net, request["mode"])
        except PipeflowNotConverged:
            print("{}", flush=True)
            continue
        result = {
            "seconds": time.perf_counter() - started,
            "flow_t_h": (3.6 * net.pipe.sign * net.res_pipe.mdot_from_kg_per_s).tolist(),
            "bar": net.res_junction.p_bar.tolist(),
            "water_c": (net.res_junction.t_k - KELVIN).tolist(),
        }
        print(json.dumps(result), flush=True)


if __name__ == "__main__":
    main()
