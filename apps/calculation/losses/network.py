"""Normative losses of a whole network, by section and period."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.conditions import Conditions, water_density_t_m3
from apps.calculation.losses.method import Method, PipeClass, PipeNorm
from apps.calculation.losses.nkrekp_1188 import Nkrekp1188
from apps.calculation.losses.order_325 import Order325
from apps.calculation.losses.schema import (
    SIDES,
    Loss,
    LossInput,
    LossResult,
    SectionInput,
    SectionResult,
    SectionWarning,
    Side,
)
from apps.calculation.norms.tables import Array
from apps.calculation.notes import Note, Phrase

METHODS: dict[str, type[Method]] = {"order-325": Order325, "nkrekp-1188": Nkrekp1188}
LONG_YEAR_H = 5000

LONG_SEASON = Phrase(
    "losses.long-season",
    gettext_noop(
        "The heating periods last over 5000 hours, yet seasonal sections took the tables for 5000 or less. "
        "Set over_5000_h on them to choose."
    ),
)


@dataclass(frozen=True)
class NetworkLosses:
    """Matrices have a row for each section and a column for each period."""

    method: Method
    norms: dict[PipeClass, PipeNorm]
    members: dict[PipeClass, list[int]]
    hours: Array
    volume_m3: Array
    insulation_gcal: Array
    leakage_gcal: Array


def classify(section: SectionInput, side: Side, dn: int, method: Method) -> PipeClass:
    over_5000_h = section.year_round if section.over_5000_h is None else section.over_5000_h
    era = method.era(section.year)
    return PipeClass(side, dn, section.laying, era, section.insulation, section.year_round, over_5000_h)


def leakage_gcal(mass_t: Array, supply_c: Array, return_c: Array, cold_water_c: Array, supply_share: float) -> Array:
    """Heat carried off by leaking water (resolution 1188, formula 3, where the share is a half)."""
    return mass_t * np.maximum(supply_share * supply_c + (1 - supply_share) * return_c - cold_water_c, 0) / 1000


def calculate_network(data: LossInput) -> NetworkLosses:
    conditions = Conditions(data)
    method = METHODS[data.method](conditions)
    members: dict[PipeClass, list[int]] = defaultdict(list)
    corrected_m: dict[PipeClass, list[float]] = defaultdict(list)
    volume_m3 = np.zeros(len(data.sections))
    year_round = np.array([section.year_round for section in data.sections])
    hours = np.where(year_round[:, None], conditions.working_hours(True), conditions.working_hours(False))
    for row, section in enumerate(data.sections):
        if section.service_shares is not None:
            hours[row] *= section.service_shares
        for side in SIDES:
            if pipe := section.pipe(side):
                pipe_class = classify(section, side, pipe.dn, method)
                members[pipe_class].append(row)
                corrected_m[pipe_class].append(pipe.length_m * pipe.correction)
                volume_m3[row] += np.pi / 4 * (pipe.inner_diameter_mm / 1000) ** 2 * pipe.length_m

    norms = {pipe_class: method.pipe_norm(pipe_class) for pipe_class in members}
    hourly = np.zeros_like(hours)
    for pipe_class, norm in norms.items():
        hourly[members[pipe_class]] += np.outer(corrected_m[pipe_class], norm.norms * norm.factor)

    state = conditions.periods
    leaked_t = data.leak_percent_h / 100 * volume_m3[:, None] * conditions.density_t_m3 * hours
    leakage = leakage_gcal(leaked_t, state.supply_c, state.return_c, conditions.cold_water_c, method.supply_leak_share)
    if data.filling_volumes:
        period = _season_start(conditions)
        filled_t = data.filling_volumes * volume_m3 * water_density_t_m3(data.filling_c) * (hours[:, period] > 0)
        leakage[:, period] += filled_t * max(data.filling_c - conditions.cold_water_c[period], 0) / 1000
    return NetworkLosses(method, norms, members, hours, volume_m3, hourly * hours * method.gcal_per_norm_m_h, leakage)


def _season_start(conditions: Conditions) -> int:
    starts = conditions.heating & ~np.roll(conditions.heating, 1)
    return int(starts.argmax())


def _warnings(data: LossInput, losses: NetworkLosses) -> list[SectionWarning]:
    rows: dict[Note, set[int]] = defaultdict(set)
    for pipe_class, norm in losses.norms.items():
        for warning in norm.warnings:
            rows[warning].update(losses.members[pipe_class])
    if losses.method.conditions.working_hours(False).sum() > LONG_YEAR_H:
        rows[LONG_SEASON()] = {
            row for row, section in enumerate(data.sections) if not section.year_round and section.over_5000_h is None
        }
    return [
        SectionWarning(note=note, sections=[data.sections[row].name for row in sorted(touched)])
        for note, touched in rows.items()
        if touched
    ]


def normative_losses(data: LossInput) -> LossResult:
    losses = calculate_network(data)
    insulation, leakage = losses.insulation_gcal, losses.leakage_gcal
    return LossResult(
        method=data.method,
        insulation_gcal=insulation.sum(),
        leakage_gcal=leakage.sum(),
        total_gcal=insulation.sum() + leakage.sum(),
        volume_m3=losses.volume_m3.sum(),
        periods=[
            Loss(name=period.name, insulation_gcal=through, leakage_gcal=leaked, total_gcal=through + leaked)
            for period, through, leaked in zip(data.periods, insulation.sum(axis=0), leakage.sum(axis=0), strict=True)
        ],
        sections=[
            SectionResult(
                name=section.name,
                insulation_gcal=through,
                leakage_gcal=leaked,
                total_gcal=through + leaked,
                volume_m3=volume_m3,
                periods_gcal=by_period,
            )
            for section, through, leaked, volume_m3, by_period in zip(
                data.sections,
                insulation.sum(axis=1).tolist(),
                leakage.sum(axis=1).tolist(),
                losses.volume_m3.tolist(),
                (insulation + leakage).tolist(),
                strict=True,
            )
        ],
        explanation=[*losses.method.explanation(), *losses.method.conditions.notes],
        warnings=_warnings(data, losses),
    )
