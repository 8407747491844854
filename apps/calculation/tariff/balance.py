"""Chapters 2 and 3 of resolution 1188: from what consumers take back to what the boilers produce."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.explanation import explain_section
from apps.calculation.losses.schema import MOST_LEAK_PERCENT_H, LossResult
from apps.calculation.losses.totals import normative_losses
from apps.calculation.norms.tables import Array, read_document
from apps.calculation.notes import CalculationError, Phrase
from apps.calculation.tariff import heat_formulas as f
from apps.calculation.tariff.boiler import fuel_class
from apps.calculation.tariff.electricity.formulas import STEAM_KCAL_KG
from apps.calculation.tariff.schema import Balance, Boiler, Network, PlanMonth, SourcePlanInput
from apps.calculation.tariff.working import RemarkKind, Working

SMALL_STEAM_T_H = 10
DOUBTS: dict[str, RemarkKind] = {"norms.doubtful": "doubt", "norms.corrected": "correction"}

TOO_MUCH_BOUGHT = Phrase(
    "plan.too-much-bought", gettext_noop("In {month:month} the purchased heat exceeds the need by {gcal:3} Gcal.")
)
OWN_NEEDS = Phrase(
    "plan.own-needs", gettext_noop("Own needs by table 2.1, with boilers weighted by their ratings: {percent:3} %.")
)
CAPPED = Phrase(
    "plan.capped",
    gettext_noop("Own needs of {planned:3} Gcal exceed the base year's, so its {base:3} Gcal are taken (clause 2.5)."),
)
MWH = Phrase(
    "plan.mwh", gettext_noop("Formulas 8 to 10 give MWh, though they name Gcal first. The result is converted.")
)


@dataclass(frozen=True)
class Heat:
    """Each figure of `Balance`, by period."""

    figures: dict[str, Array]
    own_needs_percent: float
    volume_m3: float
    leak_percent_h: float

    def total(self, rows: Array | slice = slice(None)) -> Balance:
        return Balance(**{name: float(values[rows].sum()) for name, values in self.figures.items()})  # type: ignore[index]


def month_of(data: SourcePlanInput, month: int) -> str:
    return f"{data.year}-{month:02}-01"


def _work_a_section(network: Network, result: LossResult, work: Working) -> None:
    """Formulas 3 to 10 with the numbers of the longest water section of each laying, in the first period."""
    data, table, longest = network.losses, network.losses.columns, dict[bool, int]()
    water_m = table.numbers("supply_length_m") * (table.numbers("steam_c") == 0)
    for row in np.argsort(water_m, kind="stable").tolist():
        longest |= {table.laying[row] == "overhead": row} if water_m[row] else {}
    settled = data.model_copy(update={"base_leak_m3_h": None, "leak_percent_h": result.leak_percent_h})
    for is_overhead, row in longest.items():
        working = explain_section(settled, table.row(row))
        for period in working.periods[:1]:
            step = work.on(table.name[row]).during(period.period.name)
            for pipe, (_difference_c, norm) in zip(working.pipes, period.norms, strict=True):
                overhead = (
                    (f.supply_gcal, f.supply_corrected_gcal)
                    if pipe.side == "supply"
                    else (f.return_gcal, f.return_corrected_gcal)
                )
                cooling, corrected = overhead if is_overhead else (f.underground_gcal, f.underground_corrected_gcal)
                factor = pipe.pipe.correction
                step(corrected, step(cooling, pipe.factor / factor, norm, pipe.pipe.length_m, period.hours), factor)
            mass_t = step(
                f.leaked_t, result.leak_percent_h / 100 * working.volume_m3, period.density_t_m3, period.hours
            )
            step(f.leakage_gcal, mass_t, period.period.supply_c, period.period.return_c, period.cold_water_c)


def _losses(data: SourcePlanInput, work: Working) -> tuple[Array, float, float]:
    """By period, with the networks' volume and their leak."""
    gcal, volume_m3, leak = np.zeros(len(data.periods)), 0.0, 0.0
    for network in data.networks:
        result, own = normative_losses(network.losses), work.on(network.name)
        if network.losses.method == "nkrekp-1188":
            own.remark("correction", MWH())
            _work_a_section(network, result, work)
        own(f.network_loss_gcal, result.leakage_gcal, result.insulation_gcal)
        for note in result.explanation:
            if note.code.startswith("losses.") or network.losses.method != "nkrekp-1188":
                own.remark("default", note)
        for warning in result.warnings:
            own.remark(DOUBTS.get(warning.note.code, "warning"), warning.note)
        gcal += [period.total_gcal for period in result.periods]
        volume_m3, leak = volume_m3 + result.volume_m3, leak + result.volume_m3 * result.leak_percent_h
    return gcal, volume_m3, leak / volume_m3 if volume_m3 else MOST_LEAK_PERCENT_H


def _period_shares(data: SourcePlanInput) -> Array:
    """Of its month's heat: by the loads where the season starts or ends within a month."""
    graph, site = data.graph, data.house or next(iter(data.sites), None)
    heating, hot_water = (site.heating_gcal_h + site.ventilation_gcal_h, site.hot_water_gcal_h) if site else (1, 0)
    months, hours = (
        np.array([period.month for period in data.periods]),
        np.array([period.hours for period in data.periods]),
    )
    cold = np.array([max(graph.indoor_c - period.air_c, 0) * period.heating for period in data.periods])
    weights = hours * (heating * cold / (graph.indoor_c - graph.design_air_c) + hot_water)
    weights = np.where(np.bincount(months, weights)[months] > 0, weights, hours)
    return weights / np.bincount(months, weights)[months]


def is_small_steam(boiler: Boiler) -> bool:
    return boiler.rated_gcal_h * 1000 / STEAM_KCAL_KG <= SMALL_STEAM_T_H


def _own_needs_percent(data: SourcePlanInput, work: Working) -> float:
    house, table = data.house, read_document("electricity")["own_needs"]
    if not (house and data.boilers):
        return 0
    if house.own_needs_percent is not None:
        return house.own_needs_percent

    def percent_of(boiler: Boiler) -> float:
        blowdown = ["small_steam" if is_small_steam(boiler) else "large_steam"] if boiler.kind == "steam" else []
        return sum(table[row].get(fuel_class(boiler.fuel), 0) for row in ("general", *blowdown, *set(house.own_needs)))

    percent = float(
        np.average(
            [round(percent_of(each), 6) for each in data.boilers], weights=[each.rated_gcal_h for each in data.boilers]
        )
    )
    work.remark("default", OWN_NEEDS(percent=percent))
    return percent


def plan_heat(data: SourcePlanInput, work: Working) -> Heat:
    losses, volume_m3, leak_percent_h = _losses(data, work)
    months, shares = np.array([period.month for period in data.periods]), _period_shares(data)
    given = {
        name.removesuffix("_gcal"): shares * [getattr(data.months[month - 1], name) for month in months]
        for name in PlanMonth.model_fields
    }
    useful = given["sales"] + given["own_use"] + given["transit"]
    # The owner of transit heat bears its share of the losses.
    transit_in = given["transit"] + losses * np.divide(
        given["transit"], useful, out=np.zeros_like(useful), where=useful > 0
    )
    needed = useful + losses + given["foreign_loss"] - transit_in
    by_month = np.bincount(months, needed)
    excess = np.array([0, *(month.purchased_gcal for month in data.months)]) - by_month
    if over := np.flatnonzero(excess > 5e-4).tolist():
        raise CalculationError(*(TOO_MUCH_BOUGHT(month=month_of(data, month), gcal=excess[month]) for month in over))
    output = needed * np.maximum(-excess / np.where(by_month, by_month, 1), 0)[months]
    output[output < 5e-4] = 0
    percent, base = _own_needs_percent(data, work), data.base_year.own_needs_gcal if data.base_year else None
    planned = f.production_gcal(output.sum(), percent) - output.sum()
    if base is not None and planned > base:
        work.remark("warning", CAPPED(planned=planned, base=base))
        percent = 100 * base / (base + output.sum())
    work(f.production_gcal, output.sum(), percent)
    production = output / (1 - percent / 100)
    figures = {
        "production": production,
        "own_needs": production - output,
        "output": output,
        "purchased": needed - output,
        "transit_in": transit_in,
        "network_in": needed + transit_in,
        "losses": losses,
        "foreign_losses": given["foreign_loss"],
        "useful": useful,
        **{name: given[name] for name in ("passed", "transit", "own_use", "sales")},
    }
    return Heat(figures, percent, volume_m3, leak_percent_h)
