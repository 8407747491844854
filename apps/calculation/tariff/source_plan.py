"""The calculator `source-plan`: one source's year by resolution 1188, set against its base year."""

import numpy as np

from apps.calculation.notes import CalculationError, Note
from apps.calculation.tariff import heat_formulas as f
from apps.calculation.tariff.balance import Heat, plan_heat
from apps.calculation.tariff.electricity.plant import Plant
from apps.calculation.tariff.electricity.schema import ACTIVITIES, Activity
from apps.calculation.tariff.electricity.totals import site_use
from apps.calculation.tariff.fuel import plan_fuel
from apps.calculation.tariff.schema import Balance, BaseYear, Comparison, Indicator, SourcePlanInput, SourcePlanResult
from apps.calculation.tariff.working import Working

MOST_LEAK_SHARE = 0.0025


def specific_kwh_gcal(
    kwh: dict[Activity, float], output_gcal: float, network_gcal: float
) -> dict[Activity, float | None]:
    """Clause 5.11. Transport and supply also serve purchased and transit heat."""
    gcal = {"production": output_gcal, "transport": network_gcal, "supply": network_gcal}
    return {activity: kwh[activity] / gcal[activity] if gcal[activity] else None for activity in kwh}


def _compare(
    base: BaseYear, heat: Heat, year: Balance, fuel_kg_gcal: float | None, kwh_gcal: dict[Activity, float | None]
) -> list[Comparison]:
    """Clause 1.4. Fuel and electricity are compared for a Gcal, since the years' weather differs."""
    used = {activity: kwh for activity in ACTIVITIES if (kwh := getattr(base, f"{activity}_kwh")) is not None}
    actual = specific_kwh_gcal(used, base.output_gcal, base.output_gcal + base.received_gcal)
    actual_fuel = (
        1000 * base.reference_fuel_t / base.output_gcal
        if base.reference_fuel_t is not None and base.output_gcal
        else None
    )
    pairs: dict[Indicator, tuple[float | None, float | None]] = {
        "losses": (year.losses, base.loss_gcal),
        "leak": (MOST_LEAK_SHARE * heat.volume_m3, base.leak_m3_h),
        "fuel": (fuel_kg_gcal, actual_fuel),
        **{activity: (kwh_gcal[activity], actual.get(activity)) for activity in ACTIVITIES},
    }
    return [
        Comparison(indicator=name, planned=planned, actual=fact, is_overrun=round(fact, 3) > round(planned, 3))
        for name, (planned, fact) in pairs.items()
        if planned is not None and fact is not None and (planned or fact)
    ]


def source_plan(data: SourcePlanInput) -> SourcePlanResult:
    work = Working()
    heat = plan_heat(data, work)
    boilers, year = plan_fuel(data, heat.figures["production"], work), heat.total()
    reference_kg = work(f.house_fuel_kg, [each.use.reference_kg for each in boilers]) if boilers else 0
    produced_rate = work(f.house_produced_rate, reference_kg, year.production) if year.production else None
    output_rate = work(f.house_output_rate, reference_kg, year.output) if year.output else None
    sites, faults = [], list[Note]()
    for site in data.sites:
        try:
            sites.append(site_use(Plant(data, site, heat, boilers, work.on(site.name))))
        except CalculationError as error:
            faults += error.notes
    if faults:
        raise CalculationError(*faults)
    kwh = {activity: sum(site.kwh[activity] for site in sites) for activity in ACTIVITIES}
    kwh_gcal, months = (
        specific_kwh_gcal(kwh, year.output, year.network_in),
        np.array([period.month for period in data.periods]),
    )
    return SourcePlanResult(
        name=data.name,
        months=[heat.total(months == month) for month in range(1, 13)],
        year=year,
        own_needs_percent=heat.own_needs_percent,
        boilers=[each.use for each in boilers],
        reference_kg=reference_kg,
        produced_kg_gcal=produced_rate,
        output_kg_gcal=output_rate,
        sites=sites,
        kwh=kwh,
        kwh_gcal=kwh_gcal,
        comparisons=_compare(data.base_year, heat, year, output_rate, kwh_gcal) if data.base_year else [],
        remarks=list(work.remarks),
        steps=work.steps,
    )
