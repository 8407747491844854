"""8,760 hours of 1,000 sections, no two of them alike, with consumers that draw what their loads need."""

import math
import random
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

from benchmarks.harness import REPEATS, Result, peak_mb, seconds, start_django
from benchmarks.networks import random_network
from benchmarks.pandapipes_peer import BASELINE, peer, require_agreement

HOURS, SAMPLED_EVERY = 8760, 365
GRAPH = {"supply_design_c": 88, "return_design_c": 60, "min_supply_c": 65, "design_air_c": -25, "air_c": 0}
HOT_WATER_SHARE = 0.25


def _year(network: dict[str, Any]) -> dict[str, Any]:
    chance, seasons = random.Random(1), [-math.cos(2 * math.pi * hour / HOURS) for hour in range(HOURS)]
    consumers = [
        {"node": each["node"], "load_gcal_h": (load := each["flow_t_h"] * 0.028), "return_c": 60}
        | {"hot_water_gcal_h": load * HOT_WATER_SHARE}
        for each in network["consumers"]
    ]
    return {
        "network": network | {"consumers": consumers},
        "graph": GRAPH,
        "air_c": [4 + 16 * each + chance.gauss(0, 4) for each in seasons],
        "ground_c": [round(7 + 5 * seasons[hour // 730 * 730], 1) for hour in range(HOURS)],
        "heating": [each < 0.3 for each in seasons],
    }


def run(_folder: Path) -> Result:
    start_django()
    from apps.calculation.regime.year import YearInput, regime_year
    from apps.calculation.temperature_graph import graph_at

    given = _year(random_network(1000, seed=1))
    data, network = YearInput.model_validate(given), given["network"]
    hours, times, errors = regime_year(data).hours, [], []
    ours_s = median(seconds(lambda: regime_year(data)) for _ in range(REPEATS))
    with peer() as ask:
        for hour in range(0, HOURS, SAMPLED_EVERY):
            on_graph = (float(each[0]) for each in graph_at(data.graph, np.array([data.air_c[hour]])))
            supply_c, return_c, share = on_graph if data.heating[hour] else (70, 40, 0)
            scale = HOT_WATER_SHARE + share * (1 - HOT_WATER_SHARE)
            consumers = [
                each | {"load_gcal_h": each["load_gcal_h"] * scale, "return_c": return_c}
                for each in network["consumers"]
            ]
            source = network["source"] | {"supply_c": supply_c}
            ask(network=network | {"consumers": consumers, "source": source, "ambient_c": data.ground_c[hour]})
            theirs = ask()
            times.append(theirs["seconds"])
            supply_bar, return_bar = np.reshape(theirs["bar"], (2, -1))
            flow_t_h = sum(
                flow for flow, each in zip(theirs["flow_t_h"], network["sections"], strict=False) if each["from"] == "0"
            )
            drop_bar, back_c = 7 - (supply_bar - return_bar).min(), theirs["water_c"][len(supply_bar)]
            errors.append(
                [
                    hours.flow_t_h[hour] / flow_t_h - 1,
                    hours.needed_head_bar[hour] / drop_bar - 1,
                    hours.return_c[hour] - back_c,
                ]
            )
    found = dict(zip(("flow_share", "drop_share", "water_c"), np.abs(errors).max(axis=0).tolist(), strict=True))
    baseline = f"{BASELINE}; the mean of {len(times)} hours, times {HOURS}"
    return {
        "ours_s": ours_s,
        "baseline_s": mean(times) * HOURS,
        "baseline": baseline,
        "peak_mb": peak_mb(),
        **require_agreement(found),
    }
