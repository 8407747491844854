"""Faults, which a real network cannot be in, and findings, which it can but should not."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
from django.utils.translation import gettext_noop as _

from apps.calculation.norms.tables import Array
from apps.calculation.notes import Note, Phrase
from apps.calculation.regime import water
from apps.calculation.regime.adjustment import MARGIN_M
from apps.calculation.regime.schema import Finding, FindingKind
from apps.calculation.regime.solver import State
from apps.calculation.regime.sweeps import Mask
from apps.calculation.regime.water import PA_PER_BAR, PA_PER_M, T_H_PER_KG_S

# Below these is rounding.
SLACK_PA, SLACK_KG_S = 10, 1e-6
NAMED_FAULTS = 3

NO_HEAD = Phrase(
    "regime.no-head", _("At {name} the return is {value:2} bar above the supply, so its flow cannot pass.")
)
VACUUM = Phrase("regime.vacuum", _("At {name} the pressure would be {value:2} bar, which is below a vacuum."))
ICE = Phrase(
    "regime.ice",
    _("At {name} the water would be {value:1} °C. Its flow is too small for its load and its pipes' losses."),
)
WARMED = Phrase("regime.warmed", _("Water reaches {name} at {value:1} °C, which is colder than its return."))
BACK_SOURCE = Phrase("regime.back-source", _("{value:2} t/h would flow backwards through the source at {name}."))
BACK_PUMP = Phrase("regime.back-pump", _("{value:2} t/h would flow backwards through the pump of section {name}."))
SPILL = Phrase(
    "regime.spill",
    _("The source at {name} would spill {value:2} t/h that another makes up. Let only one hold the return pressure."),
)
FINDINGS: dict[str, Phrase] = {
    "cut-off": Phrase("regime.cut-off", _("{name} is cut off from the source.")),
    "boiling": Phrase("regime.boiling", _("At {name} the water boils: {value:2} bar, where it needs {limit:2}.")),
    "emptying": Phrase("regime.emptying", _("{name} may empty: {value:1} m of pressure, where it needs {limit:1}.")),
    "overpressure": Phrase("regime.overpressure", _("{name} bears {value:2} bar, over its {limit:2}.")),
    "low-head": Phrase("regime.low-head", _("{name} has {value:1} m of head, but needs {limit:1}.")),
    "freezing": Phrase("regime.freezing", _("In {name} the water barely moves, and will freeze.")),
    "steep": Phrase("regime.steep", _("{name} loses {value:0} Pa/m, over {limit:0}.")),
}

Check = tuple[Phrase, Mask, Array, Array]


def fault_checks(state: State) -> dict[str, list[Check]]:
    """By what they are of: where each holds, how badly, and the figure to name."""
    grid, heat, count = state.grid, state.heat, len(state.pipe_kg_s)
    draws, head_bar = np.abs(state.consumer_kg_s) > SLACK_KG_S, state.head_pa / PA_PER_BAR
    inlet_c, outlet_c = heat.water_c[heat.inlet[count:]], water.temperature_c(heat.outlet_j_kg[count:])
    coldest_c, bar = np.minimum(inlet_c, outlet_c), state.pressure_pa[:-1] / PA_PER_BAR
    against = -np.sign(grid.pipes.pump_pa) * state.pipe_kg_s * T_H_PER_KG_S
    back, spilt = -state.sent_kg_s * T_H_PER_KG_S, -state.makeup_kg_s * T_H_PER_KG_S
    return {
        "consumer": [
            (NO_HEAD, draws & (state.head_pa < -SLACK_PA), -head_bar, -head_bar),
            (ICE, draws & (coldest_c < 0), -coldest_c, coldest_c),
            (WARMED, draws & (inlet_c < grid.consumers.return_c - 1e-3), -inlet_c, inlet_c),
        ],
        "source": [(BACK_SOURCE, back > SLACK_KG_S, back, back), (SPILL, spilt > SLACK_KG_S, spilt, spilt)],
        "pipe": [(BACK_PUMP, against > SLACK_KG_S, against, against)],
        "vertex": [(VACUUM, bar < -water.ATMOSPHERE_PA / PA_PER_BAR, -bar, bar)],
    }


def _name(state: State, what: str, row: int) -> str:
    grid = state.grid
    if what == "pipe":
        return grid.section_names[grid.pipes.section[row]]
    if what == "consumer":
        return grid.consumer_names[row]
    return grid.node_names[grid.sources.node[row] if what == "source" else row // 2]


def faults(state: State) -> list[Note]:
    """The worst few of each kind."""
    return [
        phrase(name=_name(state, what, row), value=round(float(values[row]), 4))
        for what, checks in fault_checks(state).items()
        for phrase, holds, badness, values in checks
        for row in islice(
            (row for row in np.argsort(-badness.round(6), kind="stable") if holds[row]),
            NAMED_FAULTS if holds.any() else 0,
        )
    ]


def friction_pa_m(state: State) -> Array:
    rows = np.arange(len(state.pipe_kg_s))
    return np.abs(state.law.only(rows).friction_pa(state.pipe_kg_s)) / state.grid.pipes.length_m


def findings(state: State, most_bar: float, most_pa_m: float) -> list[Finding]:
    grid, heat, own, count = state.grid, state.heat, state.grid.consumers, len(state.pipe_kg_s)
    pa, none = state.pressure_pa[:-1], np.zeros(1)
    boils_pa, return_pa = water.boiling_pa(heat.water_c[:-1]), pa[2 * own.node + 1]
    full_m, friction = np.where(own.building_m > 0, own.building_m + MARGIN_M, 0), friction_pa_m(state)
    flows = np.abs(state.pipe_kg_s) > SLACK_KG_S
    is_icy = np.where(flows, water.temperature_c(heat.outlet_j_kg[:count]), grid.pipes.ambient_c) < 0
    wants = (own.kg_s > 0) | (own.load_w > 0) | (own.resistance > 0)
    is_short = wants & (state.head_pa < own.needed_pa - SLACK_PA)
    boils, most_pa = heat.is_moving[:-1] & (boils_pa > 0) & (pa < boils_pa), own.most_pa
    checks: list[tuple[FindingKind, str, Mask, Array, Array | float]] = [
        ("cut-off", "consumer", wants & ~state.is_served, none, 0),
        ("low-head", "consumer", is_short, state.head_pa / PA_PER_M, own.needed_pa / PA_PER_M),
        ("boiling", "vertex", boils, pa / PA_PER_BAR, boils_pa / PA_PER_BAR),
        ("emptying", "consumer", return_pa < full_m * PA_PER_M - SLACK_PA, return_pa / PA_PER_M, full_m),
        ("emptying", "vertex", pa < -SLACK_PA, pa / PA_PER_M, 0),
        ("overpressure", "consumer", return_pa > most_pa + SLACK_PA, return_pa / PA_PER_BAR, most_pa / PA_PER_BAR),
        ("overpressure", "vertex", pa > most_bar * PA_PER_BAR + SLACK_PA, pa / PA_PER_BAR, most_bar),
        ("freezing", "pipe", is_icy, none, 0),
        ("steep", "pipe", friction > most_pa_m, friction, most_pa_m),
    ]  # fmt: skip

    def each_found() -> Iterator[tuple[tuple[str, str], Finding]]:
        for kind, what, holds, values, limits in checks:
            values, limits = np.broadcast_to(values, holds.shape), np.broadcast_to(limits, holds.shape)
            for row in np.flatnonzero(holds).tolist():
                name = _name(state, what, row)
                note = FINDINGS[kind](name=name, value=round(float(values[row]), 3), limit=round(float(limits[row]), 3))
                node = grid.node_names[own.node[row]] if what == "consumer" else name
                yield (kind, name), Finding(kind=kind, note=note, **{"section" if what == "pipe" else "node": node})

    found: dict[tuple[str, str], Finding] = {}
    for key, finding in each_found():
        found.setdefault(key, finding)
    return list(found.values())
