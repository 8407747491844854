"""What the ageing estimate gives besides the pipes' losses: demand, volumes, and losses as a share of output."""

import numpy as np

from apps.calculation.demand import PEAK_TO_MEAN, DemandInput, DemandTerms, heat_demand
from apps.calculation.losses.network import NetworkLosses
from apps.calculation.losses.schema import AgeingPeriod, AgeingResult, AgeingSections
from apps.calculation.losses.sections import SIDES
from apps.calculation.losses.sumy_2019 import Sumy2019
from apps.calculation.norms.tables import Array

LOADS = ("heating_gcal_h", "hot_water_gcal_h", "ventilation_gcal_h")


def _demand_input(method: Sumy2019) -> DemandInput:
    conditions = method.conditions
    terms = method.terms.model_dump(include=set(DemandTerms.model_fields))
    # A summer colder or warmer than the terms allow must not stop the losses.
    air_c = min(max(method.season.air_c[0], method.terms.design_air_c), method.terms.indoor_c - 1e-6)
    terms["heating_air_c"] = float(air_c)
    return DemandInput.model_construct(
        **terms,
        heating_hours=float(conditions.working_hours(False).sum()),
        summer_hours=float(conditions.hours[~conditions.heating].sum()),
    )


def _sections(losses: NetworkLosses, method: Sumy2019, terms: DemandInput) -> AgeingSections:
    table = method.conditions.data.columns
    kcal_m_h = {side: np.zeros(len(table)) for side in SIDES}
    for pipe, rows in losses.members.items():
        norm, hours = losses.norms[pipe], method.conditions.working_hours(pipe.year_round)
        at_mean = np.average(norm.norms, weights=hours) / np.average(
            method.period_scale(pipe.year_round), weights=hours
        )
        kcal_m_h[pipe.side][rows] = at_mean * norm.factor
    for side in SIDES:
        design_w_m = table.numbers(f"{side}_design_w_m")
        kcal_m_h[side] *= method.corrections(table, side) * np.where(design_w_m, design_w_m, 1)
    # Demand and flow are linear in the loads.
    units = [heat_demand(terms.model_copy(update=dict.fromkeys(LOADS, 0) | {name: 1})) for name in LOADS]
    loads = np.array([table.numbers(name) for name in LOADS]).T
    return AgeingSections(
        ageing_factor=method.corrections(table, "supply").tolist(),
        supply_kcal_m_h=kcal_m_h["supply"].tolist(),
        return_kcal_m_h=kcal_m_h["return"].tolist(),
        loss_kcal_h=np.sum([kcal_m_h[side] * table.numbers(f"{side}_length_m") for side in SIDES], axis=0).tolist(),
        material_m2=method.material_m2.tolist(),
        demand_gcal=(loads @ [unit.total_gcal for unit in units]).tolist(),
        flow_m3_h=(loads @ [unit.flow_m3_h for unit in units]).tolist(),
    )


def _percent(part: float, whole: float, use: float) -> float | None:
    """With no loads known, every loss would pass for 100 %."""
    return 100 * part / whole if use and whole else None


def ageing_result(losses: NetworkLosses, method: Sumy2019) -> tuple[AgeingResult, Array]:
    """Also the heat that leaks from consumers' systems in each period."""
    conditions, terms = method.conditions, _demand_input(method)
    demand, heating_h, hours = heat_demand(terms), conditions.working_hours(False), conditions.hours
    systems_m3 = demand.systems_m3 if method.terms.systems_m3 is None else method.terms.systems_m3
    systems_gcal = systems_m3 * heating_h * losses.leak_gcal_m3_h
    degree_hours = np.maximum(terms.indoor_c - conditions.periods.air_c, 0) * heating_h
    weights = degree_hours if degree_hours.any() else heating_h
    use = (demand.heating_gcal + demand.ventilation_gcal) * weights / weights.sum()
    use += terms.hot_water_gcal_h / PEAK_TO_MEAN * hours * np.where(conditions.heating, 1, terms.summer_hot_water_share)
    lost = (losses.insulation_gcal + losses.leakage_gcal).sum(axis=0) + systems_gcal
    mean_m3 = (losses.volume_m3 @ losses.hours.sum(axis=1) + systems_m3 * heating_h.sum()) / hours.sum()
    air, ground = method.factors(conditions.periods)
    result = AgeingResult(
        demand=demand,
        material_m2=method.material_m2.sum(),
        underground_share=method.underground_share,
        heating_volume_m3=losses.volume_m3.sum() + systems_m3,
        summer_volume_m3=float(losses.volume_m3 @ conditions.data.columns.numbers("year_round")),
        mean_volume_m3=mean_m3,
        mean_leak_m3_h=mean_m3 * losses.leak_percent_h / 100,
        systems_leakage_gcal=systems_gcal.sum(),
        output_gcal=(use + lost).sum(),
        loss_percent=_percent(lost.sum(), (use + lost).sum(), use.sum()),
        periods=[
            AgeingPeriod(
                air_factor=air[at],
                ground_factor=ground[at],
                use_gcal=use[at],
                output_gcal=use[at] + lost[at],
                loss_percent=_percent(lost[at], use[at] + lost[at], use.sum()),
            )
            for at in range(len(hours))
        ],
        sections=_sections(losses, method, terms),
    )
    return result, systems_gcal
