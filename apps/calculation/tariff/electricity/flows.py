"""Clauses 5.7.3 and 5.7.4 of resolution 1188: a site's network water and make-up."""

from functools import cached_property

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.conditions import water_density_t_m3
from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Phrase
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity import ranges
from apps.calculation.tariff.electricity.motors import Regime
from apps.calculation.tariff.electricity.plant import Plant, Season
from apps.calculation.tariff.working import Range, Working
from apps.calculation.temperature_graph import GraphInput, air_at_supply, temperature_graph

SMALL_MW, LARGE_MW = 10, 100
DAY_H = 18
FIRST_STAGE_LAG_C = 7
LEAST_SUPPLY_C = 45

WITH_LOSSES = Phrase(
    "power.with-losses", gettext_noop("For the flows, loads are raised by the network's losses: × {factor:4}.")
)
TABLE_5_7 = Phrase(
    "power.table-5-7", gettext_noop("Table 5.7 prints 38.2 for tall radiators at 110–70 °C. It is 28.2.")
)
TABLE_5_8 = Phrase(
    "power.table-5-8", gettext_noop("Table 5.8 names formulas 59 and 61 for up to 10 MW. They are read as 60 and 62.")
)
NO_DBN = Phrase(
    "power.no-dbn", gettext_noop("Above 100 MW table 5.8 refers to a building code. Hot water is not adjusted.")
)
TOO_COOL = Phrase(
    "power.too-cool", gettext_noop("A supply of {supply:1} °C and a return of {back:1} °C give no flow by the method.")
)


class Flows:
    """Worked out once for a site, when a pump first needs them."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.site, self.work = plant, plant.site, plant.work

    @cached_property
    def loss_factor(self) -> float:
        figures, rows = self.plant.heat.figures, self.plant.seasons[0].rows if self.plant.seasons else []
        if not (self.plant.is_house and figures["useful"][rows].any() and figures["losses"].any()):
            return 1
        factor = 1 + float(figures["losses"][rows].sum() / figures["useful"][rows].sum())
        self.work.remark("default", WITH_LOSSES(factor=factor))
        return factor

    @cached_property
    def graph(self) -> GraphInput:
        """Without its cut-offs."""
        return self.plant.data.graph.model_copy(update={"min_supply_c": None, "max_supply_c": None})

    @cached_property
    def break_point(self) -> tuple[float, float, float]:
        """Its supply, return and air."""
        given_c = self.plant.data.graph.min_supply_c
        supply_c = self.work.pick(
            ranges.NAMES["break_c"], given_c, Range(65, 70, min(70, self.graph.supply_design_c), False)
        )
        air_c = air_at_supply(self.graph, supply_c)
        return supply_c, temperature_graph(self.graph.model_copy(update={"air_c": air_c})).return_c, air_c

    def mild_and_cold(self, season: Season) -> list[Season]:
        """The season's months that are warmer than the break point, and the others."""
        periods, air_c = self.plant.data.periods, self.break_point[2]
        parts = (
            self.plant.season(name, (row for row in season.rows if (periods[row].air_c > air_c) == mild))
            for name, mild in (("mild", True), ("cold", False))
        )
        return [part for part in parts if part]

    def _check(self, supply_c: float, return_c: float) -> None:
        if supply_c <= max(return_c, LEAST_SUPPLY_C):
            raise self.work.refusal(TOO_COOL(supply=supply_c, back=return_c))

    @cached_property
    def design_t_h(self) -> tuple[float, float]:
        """For heating and for ventilation."""
        site = self.site
        supply_c, return_c = (
            site.supply_design_c or self.graph.supply_design_c,
            site.return_design_c or self.graph.return_design_c,
        )
        heated_c = return_c + (self.plant.choice("exchanger_c") if site.is_independent else 0)
        self._check(supply_c, heated_c)
        heating, ventilation = (
            self.work(f.heating_t_h, load * self.loss_factor, supply_c, back_c) if load else 0
            for load, back_c in ((site.heating_gcal_h, heated_c), (site.ventilation_gcal_h, return_c))
        )
        return heating, ventilation

    def _hot_water_load(self, hour: float) -> float:
        """Mean Gcal/h, and at this hour of the day where regulators follow the draw (table 5.8)."""
        site = self.site
        if hour >= site.hot_water_hours:
            return 0
        load = site.hot_water_gcal_h * self.loss_factor * 24 / site.hot_water_hours
        if hour < DAY_H:
            return load * (1.14 if site.has_circulation else 1.1) if self._follows_draw else load
        return load * 0.3 * site.has_circulation if self._follows_draw else load

    @property
    def _follows_draw(self) -> bool:
        return self.site.has_regulators and self.plant.capacity_mw <= LARGE_MW

    def _heating_t_h(self, work: Working, season: Season, hour: float) -> float:
        site, megawatts, (heating, ventilation) = self.site, self.plant.capacity_mw, self.design_t_h
        ventilation *= hour < site.ventilation_hours
        heating *= 1 - self.plant.choice("regulated_percent") / 100 if season.name == "mild" else 1
        if site.hot_water_scheme == "four-pipe" or not site.hot_water_gcal_h or hour >= site.hot_water_hours:
            return work(f.four_pipe_t_h, heating, ventilation)
        supply_c, return_c = (
            (season.supply_c, season.return_c) if season.name == "cold" and self._follows_draw else self.break_point[:2]
        )
        self._check(supply_c, return_c)
        mean, is_parallel = (
            site.hot_water_gcal_h * self.loss_factor * 24 / site.hot_water_hours,
            site.hot_water_scheme == "parallel",
        )
        if megawatts <= SMALL_MW and not site.has_regulators:
            peak = mean * self.plant.choice("hot_water_peak")
            flow = (
                work(f.parallel_t_h, peak, supply_c)
                if is_parallel
                else work(f.two_stage_peak_t_h, peak, supply_c, return_c)
            )
            return work(f.small_network_t_h, heating, ventilation, flow)
        if site.has_regulators and not SMALL_MW < megawatts <= LARGE_MW:
            if megawatts <= SMALL_MW:
                self.work.remark("correction", TABLE_5_8())
            else:
                self.work.remark("warning", NO_DBN())
        load = self._hot_water_load(hour) if megawatts <= SMALL_MW else mean
        if is_parallel or (megawatts <= SMALL_MW and hour >= DAY_H):
            flow = work(f.parallel_t_h, load, supply_c)
        else:
            flow = work(
                f.two_stage_t_h, load, supply_c, return_c, min(return_c - FIRST_STAGE_LAG_C, 55), season.cold_water_c
            )
        return work(
            f.medium_network_t_h if SMALL_MW < megawatts <= LARGE_MW else f.large_network_t_h,
            heating,
            ventilation,
            flow,
        )

    def _summer_t_h(self, work: Working, season: Season, hour: float) -> float:
        if self.site.hot_water_scheme == "four-pipe" or not (load := self._hot_water_load(hour)):
            return 0
        self._check(season.supply_c, 0)
        return work(
            f.summer_t_h, load if self._follows_draw else load * self.plant.choice("hot_water_peak"), season.supply_c
        )

    def _regimes(self, season: Season) -> list[Regime]:
        """A day is cut where hot water, ventilation or the daytime draw ends."""
        site, found = self.site, []
        ends = sorted({24, site.hot_water_hours, site.ventilation_hours, *([DAY_H] if self._follows_draw else [])})
        find = self._summer_t_h if season.name == "summer" else self._heating_t_h
        for part in self.mild_and_cold(season) if site.has_regulators and season.name == "heating" else [season]:
            for start, end in zip([0, *ends], ends, strict=False):
                when = part.name if len(ends) == 1 else f"{part.name} {end - start:g}/24"
                found.append(Regime(when, find(self.work.during(when), part, start), part.hours * (end - start) / 24))
        return found

    @cached_property
    def network(self) -> dict[str, list[Regime]]:
        """By season."""
        return {season.name: self._regimes(season) for season in self.plant.seasons}

    def mean_network_t_h(self, season: Season) -> float:
        return sum(regime.flow * regime.hours for regime in self.network[season.name]) / season.hours

    def _systems_m3(self) -> float:
        site, table = self.site, read_document("electricity")["systems_m3"]
        radiators_c = site.supply_design_c or self.graph.mixed_c
        if site.emitters == "radiators-1000" and 95 < radiators_c < 130:
            self.work.remark("correction", TABLE_5_7())
        heaters = np.interp(site.supply_design_c or self.graph.supply_design_c, table["supply_c"], table["air-heaters"])
        return float(
            site.heating_gcal_h * np.interp(radiators_c, table["supply_c"], table[site.emitters])
            + site.ventilation_gcal_h * heaters
        )

    @cached_property
    def makeup_t_h(self) -> dict[str, float]:
        """By season. Buildings' systems are filled in the heating one only."""
        plant, found = self.plant, {}
        for season in plant.seasons:
            volume_m3 = self.site.volume_m3 + plant.heat.volume_m3 * plant.is_house
            volume_m3 += self._systems_m3() if season.name == "heating" and not self.site.is_independent else 0
            density = water_density_t_m3((season.supply_c + season.return_c) / 2)
            found[season.name] = self.work.during(season.name)(
                f.makeup_t_h, plant.heat.leak_percent_h / 100, volume_m3, density
            )
        return found
