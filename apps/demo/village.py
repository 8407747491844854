"""The demo's invented network, and how its water cools on the way to each building."""

import math
from collections.abc import Mapping
from typing import NamedTuple

# How much worse than its norms the insulation is made to be.
WEAR = 1.6
INLET = "ТК0"


class Pipe(NamedTuple):
    start: str
    end: str
    dn: int
    laying: str
    year: int
    # Of its end.
    x_m: int
    y_m: int
    height_m: float
    # About what its supply pipe's norm comes to, W/(m·°C).
    norm: float


PIPES = [
    Pipe(INLET, "ТК1", 150, "overhead", 1986, 120, 0, 151, 0.98),
    Pipe("ТК1", "ТК2", 125, "channel", 1986, 230, 10, 153, 1.02),
    Pipe("ТК2", "ТК3", 100, "channel", 1994, 320, 20, 156, 0.57),
    Pipe("ТК3", "ТК4", 65, "channel", 1994, 400, 20, 158, 0.47),
    Pipe("ТК1", "ТК5", 100, "channel", 1988, 130, -100, 149, 0.92),
    Pipe("ТК5", "ТК6", 80, "channelless", 2015, 200, -110, 148, 0.62),
    Pipe("ТК2", "Д1", 65, "channel", 1986, 230, 45, 154, 0.8),
    Pipe("ТК2", "Д2", 50, "channel", 1986, 235, -30, 152, 0.7),
    Pipe("ТК3", "Д3", 50, "channel", 1994, 320, 65, 157, 0.4),
    Pipe("ТК4", "Д4", 50, "channel", 2001, 430, 20, 159, 0.35),
    Pipe("ТК5", "Д5", 80, "channel", 1988, 105, -100, 149, 0.84),
    Pipe("ТК4", "Д6", 40, "overhead", 1994, 400, -30, 157, 0.35),
    Pipe("ТК6", "Д7", 65, "channelless", 2015, 200, -80, 149, 0.57),
    Pipe("Д5", "Д8", 50, "indoor", 1988, 85, -100, 149, 0.3),
    Pipe("ТК6", "Д9", 50, "channelless", 2024, 260, -115, 147, 0.5),
]
PLACES = {INLET: (0, 0, 150.0)} | {pipe.end: (pipe.x_m, pipe.y_m, pipe.height_m) for pipe in PIPES}


def length_m(pipe: Pipe) -> int:
    return round(math.dist(PLACES[pipe.start][:2], PLACES[pipe.end][:2]))


def arriving_c(supply_c: float, air_c: float, ground_c: float, taken_t_h: Mapping[str, float]) -> dict[str, float]:
    """The supply temperature at each node that water reaches."""
    flows = dict.fromkeys(PLACES, 0.0) | dict(taken_t_h)
    for pipe in reversed(PIPES):
        flows[pipe.start] += flows[pipe.end]
    found = {INLET: supply_c}
    for pipe in PIPES:
        if flows[pipe.end]:
            around_c = air_c if pipe.laying == "overhead" else ground_c
            kept = math.exp(-WEAR * pipe.norm * length_m(pipe) / (1163 * flows[pipe.end]))
            found[pipe.end] = around_c + (found[pipe.start] - around_c) * kept
    return found
