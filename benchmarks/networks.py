"""Random loaded networks, as the calculator `network-regime` takes them."""

import math
import random
from typing import Any

BORES_MM = [33, 40, 50, 69, 82, 100, 125, 150, 207, 259, 309, 414, 514, 612, 700, 800, 996, 1192, 1392]
PA_M = 60


def _bore_mm(flow_t_h: float) -> int:
    """The least that keeps the loss on a metre below a designer's limit."""
    return next(
        (
            mm
            for mm in BORES_MM
            if 0.11 * (0.5 / mm) ** 0.25 * 8 * (flow_t_h / 3.6) ** 2 / (math.pi**2 * 970 * (mm / 1000) ** 5) < PA_M
        ),
        BORES_MM[-1],
    )


def random_network(sections: int, seed: int, more_links: float = 0, hills_m: float = 0) -> dict[str, Any]:
    """A node hangs on any of the later half of those before it. Every end has a consumer."""
    chance = random.Random(seed)
    parents = [0, *(chance.randrange(node // 2, node) for node in range(1, sections + 1))]
    taken = {node: round(chance.uniform(1, 5), 2) for node in sorted(set(range(1, sections + 1)) - set(parents))}
    carried = [taken.get(node, 0) for node in range(sections + 1)]
    heights = [0.0]
    for node in range(sections, 0, -1):
        carried[parents[node]] += carried[node]
    for node in range(1, sections + 1):
        heights.append(round(heights[parents[node]] + chance.uniform(-hills_m, hills_m), 2))
    links = [(parents[node], node, _bore_mm(carried[node])) for node in range(1, sections + 1)]
    for _ in range(round(sections * more_links)):
        start, end = chance.sample(range(1, sections + 1), 2)
        links.append((start, end, _bore_mm(max(min(carried[start], carried[end]), 5))))
    return {
        "source": {"node": "0", "supply_c": 85, "supply_bar": 11, "return_bar": 4},
        "ambient_c": 5,
        "friction": "colebrook",
        "nodes": [{"name": str(node), "height_m": height_m} for node, height_m in enumerate(heights)],
        "sections": [
            {"name": f"s{at}", "from": str(start), "to": str(end), "length_m": chance.randint(20, 150)}
            | {
                "inner_diameter_mm": mm,
                "loss_w_m_k": round(0.25 + mm / 400, 3),
                "local_resistance": chance.randint(0, 3),
            }
            for at, (start, end, mm) in enumerate(links)
        ],
        "consumers": [{"node": str(node), "flow_t_h": flow_t_h, "cooling_c": 28} for node, flow_t_h in taken.items()],
    }
