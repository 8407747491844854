"""Normative losses of a whole network as matrices, by section and period."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext_noop
from numpy.typing import NDArray

from apps.calculation.losses.conditions import Conditions, water_density_t_m3
from apps.calculation.losses.method import Method, PipeClass, PipeNorm, mapped
from apps.calculation.losses.nkrekp_1188 import Nkrekp1188
from apps.calculation.losses.order_325 import Order325
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import SIDES, SectionTable, Side
from apps.calculation.losses.sumy_2019 import Sumy2019
from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Phrase

METHODS: dict[str, type[Method]] = {"order-325": Order325, "nkrekp-1188": Nkrekp1188, "sumy-2019": Sumy2019}
LONG_YEAR_H = 5000

AT_SECTION = Phrase("losses.at-section", gettext_noop("Section {section}:"))

Rows = NDArray[np.intp]


@dataclass(frozen=True)
class NetworkLosses:
    """Matrices have a row for each section and a column for each period."""

    method: Method
    norms: dict[PipeClass, PipeNorm]
    members: dict[PipeClass, Rows]
    hours: Array
    # Of water: a steam line has none.
    volume_m3: Array
    leak_percent_h: float
    # The base year's leak, before its cap.
    base_leak_percent_h: float | None
    leak_gcal_m3_h: Array
    insulation_gcal: Array
    leakage_gcal: Array


def _own_tables(data: LossInput) -> Rows:
    """For each section, the first of the supplier's tables that covers it, or -1."""
    table = data.columns
    found = np.full(len(table), -1)
    if data.own_tables:
        laying, insulation, year = np.array(table.laying), np.array(table.column("insulation")), table.numbers("year")
        for index, own in reversed(list(enumerate(data.own_tables))):
            covered = (laying == own.laying) & (own.first_year <= year) & (year <= own.last_year)
            found[covered & (insulation == own.insulation) if own.insulation else covered] = index
    return found


def _groups(keys: Any) -> dict[Any, Rows]:
    numbers: dict[Any, int] = {}
    codes = np.array([numbers.setdefault(key, len(numbers)) for key in keys])
    parts = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    return dict(zip(numbers, parts, strict=True))


def _classify(data: LossInput, method: Method) -> dict[PipeClass, Rows]:
    table, members = data.columns, dict[PipeClass, Rows]()
    shared = {
        "laying": table.laying,
        "era": mapped(table.numbers("year"), method.era).astype(int).tolist(),
        "own_table": _own_tables(data).tolist(),
        **{name: table.column(name) for name in ("insulation", "year_round", "over_5000_h", "support", "steam_c")},
        "condensate_c": table.column("condensate_c"),
    }
    for side in SIDES:
        own = {"dn": table.column(f"{side}_dn"), "is_designed": (table.numbers(f"{side}_design_w_m") > 0).tolist()}
        for key, rows in _groups(zip(*own.values(), *shared.values(), strict=True)).items():
            cells = dict(zip([*own, *shared], key, strict=True))
            if cells["dn"]:
                cells["steam_c"] = cells["steam_c"] or 0
                cells["over_5000_h"] = cells["year_round" if cells["over_5000_h"] is None else "over_5000_h"]
                pipe = PipeClass(side, **cells)
                members[pipe] = np.concatenate([members[pipe], rows]) if pipe in members else rows
    return members


def _hours(table: SectionTable, conditions: Conditions) -> Array:
    hours = np.where(table.numbers("year_round")[:, None], conditions.hours, conditions.working_hours(False))
    for row, shares in enumerate(table.service_shares or []):
        if shares is not None:
            hours[row] *= shares
    return hours


def _weights_m(table: SectionTable, method: Method, side: Side) -> Array:
    """What a class's norm is multiplied by. A designed pipe's norm is per W/m of its own."""
    design_w_m = table.numbers(f"{side}_design_w_m")
    return table.numbers(f"{side}_length_m") * method.corrections(table, side) * np.where(design_w_m, design_w_m, 1)


def _base_leak_percent_h(data: LossInput, volume_m3: Array, hours: Array) -> float | None:
    """Of the mean annual volume (resolution 1188, clause 3.5)."""
    volume_m3_h = volume_m3 @ hours.sum(axis=1)
    if data.base_leak_m3_h is None or not volume_m3_h:
        return None
    return float(100 * data.base_leak_m3_h * hours.max(axis=0).sum() / volume_m3_h)


def leakage_gcal(mass_t: Array, supply_c: Array, return_c: Array, cold_water_c: Array, supply_share: float) -> Array:
    """Heat carried off by leaking water (resolution 1188, formula 3, where the share is a half)."""
    return mass_t * np.maximum(supply_share * supply_c + (1 - supply_share) * return_c - cold_water_c, 0) / 1000


def calculate_network(data: LossInput) -> NetworkLosses:
    conditions, table = Conditions(data), data.columns
    method = METHODS[data.method](conditions)
    members, hours = _classify(data, method), _hours(table, conditions)
    weights_m = {side: _weights_m(table, method, side) for side in SIDES}
    norms, hourly = {}, np.zeros_like(hours)
    for pipe, rows in members.items():
        try:
            norm = norms[pipe] = method.pipe_norm(pipe)
        except CalculationError as error:
            raise CalculationError(AT_SECTION(section=table.name[rows[0]]), *error.notes) from error
        hourly[rows] += np.outer(weights_m[pipe.side][rows], norm.norms * norm.factor)

    volumes = [np.pi / 4e6 * method.bores_mm(table, side) ** 2 * table.numbers(f"{side}_length_m") for side in SIDES]
    volume_m3 = np.sum(volumes, axis=0) * (table.numbers("steam_c") == 0)
    base_percent = _base_leak_percent_h(data, volume_m3, hours)
    percent = data.leak_percent_h if base_percent is None else min(base_percent, data.leak_percent_h)
    state, leaked_t = conditions.periods, percent / 100 * method.leak_density_t_m3()
    leak = leakage_gcal(leaked_t, state.supply_c, state.return_c, conditions.cold_water_c, method.supply_leak_share)
    leakage = volume_m3[:, None] * hours * leak
    if data.filling_volumes:
        period = _season_start(conditions)
        filled_t = data.filling_volumes * volume_m3 * water_density_t_m3(data.filling_c) * (hours[:, period] > 0)
        leakage[:, period] += filled_t * max(data.filling_c - conditions.cold_water_c[period], 0) / 1000
    insulation = hourly * hours * method.gcal_per_norm_m_h
    return NetworkLosses(method, norms, members, hours, volume_m3, percent, base_percent, leak, insulation, leakage)


def _season_start(conditions: Conditions) -> int:
    starts = conditions.heating & ~np.roll(conditions.heating, 1)
    return int(starts.argmax())
