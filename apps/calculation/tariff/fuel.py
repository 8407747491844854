"""Chapter 4 of resolution 1188 for one boiler house: who produces what in each period, and burns how much."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import Array
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.tariff import catalogue
from apps.calculation.tariff import heat_formulas as f
from apps.calculation.tariff.balance import month_of
from apps.calculation.tariff.boiler import LEAST_LOAD_PERCENT, TABLE_LOADS, Rates
from apps.calculation.tariff.dispatch import Unit, dispatch
from apps.calculation.tariff.schema import Boiler, BoilerUse, Fuel, SourcePlanInput
from apps.calculation.tariff.working import Working

# Gcal. What people type is rounded.
SLACK = 1e-3

SHORTFALL = Phrase(
    "fuel.shortfall",
    gettext_noop(
        "In {month:month} the boilers must produce {needed:3} Gcal, but those available can give only {most:3}."
    ),
)
FIXED_TOO_HIGH = Phrase(
    "fuel.fixed-too-high",
    gettext_noop("In {month:month} boiler {boiler} is set to {fixed:3} Gcal, but can give only {most:3}."),
)
FIXED_OVER_NEED = Phrase(
    "fuel.fixed-over-need",
    gettext_noop("In {month:month} the boilers are set to {fixed:3} Gcal, but only {needed:3} are needed."),
)
NO_CALORIFIC = Phrase("fuel.no-calorific", gettext_noop("The fuel has no certificate of the base year."))
INDICATIVE = Phrase(
    "fuel.indicative", gettext_noop("With no certificate, clause 4.5's indicative {kcal:n} kcal/kg is used.")
)
CYCLES = Phrase(
    "fuel.cycles",
    gettext_noop(
        "Table 4.2 ends at 40 % of the rating. Below that the boiler is taken to run at 40 % for part of the time."
    ),
)
FIXED = Phrase("fuel.fixed", gettext_noop("Its production is set by hand in these months: {months}."))


@dataclass(frozen=True)
class BoilerYear:
    """Arrays are by period."""

    boiler: Boiler
    fuel: Fuel
    equivalent: float
    gcal: Array
    hours: Array
    production_kg: Array
    use: BoilerUse


def _equivalent(fuel: Fuel, work: Working) -> float:
    if not (kcal := fuel.calorific_kcal):
        if not (kcal := catalogue.tables()["calorific"].get(fuel.kind)):
            raise work.refusal(NO_CALORIFIC())
        work.remark("default", INDICATIVE(kcal=kcal))
    return work(f.calorific_equivalent, kcal)


def _fixed_gcal(data: SourcePlanInput, month: int, needed: Array, most: Array) -> tuple[Array, list[Note]]:
    """One month's, by boiler and period. NaN where the boiler is free."""
    fixed, faults, when = np.full_like(most, np.nan), [], month_of(data, month)
    for row, boiler in enumerate(data.boilers):
        if (gcal := boiler.fixed_gcal.get(month)) is not None:
            room = np.minimum(most[row], np.maximum(needed - np.nansum(fixed, axis=0), 0))
            fixed[row] = room * min(gcal / room.sum(), 1) if room.any() else 0
            if gcal > most[row].sum() + SLACK:
                faults.append(FIXED_TOO_HIGH(month=when, boiler=boiler.name, fixed=gcal, most=most[row].sum()))
    wanted = sum(boiler.fixed_gcal.get(month, 0) for boiler in data.boilers)
    if not faults and wanted > np.nansum(fixed) + SLACK:
        faults.append(FIXED_OVER_NEED(month=when, fixed=wanted, needed=np.nansum(fixed)))
    return fixed, faults


def _share_production(data: SourcePlanInput, rates: list[Rates], production: Array, most: Array) -> Array:
    months, shares, faults = np.array([period.month for period in data.periods]), np.zeros_like(most), []
    for month in range(1, 13):
        own = np.flatnonzero(months == month)
        fixed, found = _fixed_gcal(data, month, production[own], most[:, own])
        for at, column in zip(own, fixed.T, strict=True):
            free = np.flatnonzero(np.isnan(column) & (most[:, at] > 0))
            shares[:, at], left = np.nan_to_num(column), production[at] - np.nansum(column)
            if left > most[free, at].sum() + SLACK:
                found.append(
                    SHORTFALL(
                        month=month_of(data, month),
                        needed=production[at],
                        most=most[free, at].sum() + np.nansum(column),
                    )
                )
            elif left > 1e-9 and len(free):
                units = [
                    Unit(
                        most[row, at],
                        rates[row].accepted,
                        [*TABLE_LOADS, *(load for load, _rate in data.boilers[row].regime_chart)],
                    )
                    for row in free
                ]
                shares[free, at] = dispatch(units, min(left, most[free, at].sum()))
        faults += found
    if faults:
        raise CalculationError(*faults)
    return shares


def _burn(
    data: SourcePlanInput, boiler: Boiler, rates: Rates, gcal: Array, most: Array, equivalent: float
) -> BoilerYear:
    work, (production_kg, hours) = rates.work, np.zeros((2, len(gcal)))
    for at in np.flatnonzero(gcal > 0):
        percent, step = 100 * gcal[at] / most[at], work.during(data.periods[at].name)
        if percent < LEAST_LOAD_PERCENT - 1e-6:
            work.remark("default", CYCLES())
        percent = max(percent, LEAST_LOAD_PERCENT)
        hours[at] = gcal[at] / (boiler.rated_gcal_h * percent / 100)
        production_kg[at] = step(f.production_fuel_kg, gcal[at], rates.worked(step, percent)[2])
    if boiler.fixed_gcal:
        work.remark("warning", FIXED(months=", ".join(map(str, sorted(boiler.fixed_gcal)))))
    rate = production_kg.sum() / gcal.sum() if gcal.any() else float(rates.accepted(np.array(100.0)))
    startups_kg = (
        work(f.startup_fuel_kg, boiler.extra_startups, boiler.rated_gcal_h, rate) if boiler.extra_startups else 0
    )
    total_kg, months = (
        work(f.boiler_fuel_kg, production_kg.sum(), startups_kg),
        [period.month - 1 for period in data.periods],
    )
    spread = gcal / gcal.sum() if gcal.any() else np.full(len(gcal), 1 / len(gcal))
    use = BoilerUse(
        name=boiler.name,
        fuel=boiler.fuel_name,
        hours=hours.sum(),
        production_gcal=gcal.sum(),
        reference_kg=total_kg,
        natural=total_kg / equivalent,
        kg_gcal=total_kg / gcal.sum() if gcal.any() else None,
        months_gcal=np.bincount(months, gcal).tolist(),
        months_kg=np.bincount(months, production_kg + startups_kg * spread).tolist(),
    )
    fuel = next(each for each in data.fuels if each.name == boiler.fuel_name)
    return BoilerYear(boiler, fuel, equivalent, gcal, hours, production_kg, use)


def plan_fuel(data: SourcePlanInput, production: Array, work: Working) -> list[BoilerYear]:
    equivalents = {fuel.name: _equivalent(fuel, work.on(fuel.name)) for fuel in data.fuels}
    rates = [Rates(boiler, work.on(boiler.name)) for boiler in data.boilers]
    hours = np.array([period.hours for period in data.periods])
    most = np.array([each.rated_gcal_h * hours * (each.available or 1) for each in data.boilers]).reshape(
        -1, len(hours)
    )
    shares = _share_production(data, rates, production, most)
    return [
        _burn(data, boiler, rates[row], shares[row], most[row], equivalents[boiler.fuel_name])
        for row, boiler in enumerate(data.boilers)
    ]
