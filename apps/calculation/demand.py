"""A year's demand for heating, hot water and ventilation (Sumy State University's algorithm, 2019, part 2.1)."""

from typing import Annotated

from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.notes import Note, Phrase
from apps.calculation.schema import AmbientC, Schema, WaterC

Load = Annotated[float, Field(ge=0, le=100_000)]
Hours = Annotated[float, Field(ge=0, le=8784)]

PEAK_TO_MEAN = 2.4
HOT_WATER_FLOW_MARGIN = 1.2
SYSTEMS_M3_PER_GCAL_H = 19.5

HEATING = Phrase(
    "demand.heating",
    gettext_noop(
        "Heating: {load:n} × ({indoor:n} − ({air:2})) / ({indoor:n} − ({design_air:n})) × {hours:n} h = {result:2} "
        "Gcal."
    ),
)
HOT_WATER = Phrase(
    "demand.hot-water",
    gettext_noop(
        "Hot water: {load:n} / 2.4 × ({hours:n} h + {factor:n} × ({hot:n} − {summer:n}) / ({hot:n} − {winter:n}) "
        "× {summer_hours:n} h) = {result:2} Gcal."
    ),
)
VENTILATION = Phrase(
    "demand.ventilation",
    gettext_noop("Ventilation: {load:n} × {share:4} × {hours:n} h × {daily:n} / 24 = {result:2} Gcal."),
)
FLOW = Phrase(
    "demand.flow",
    gettext_noop(
        "Flow: 1000 × ({heating:n} + 1.2 × {hot_water:n} / 2.4) / (({supply:n} − {back:n}) × {density:3}) "
        "= {result:2} m³/h."
    ),
)
SYSTEMS = Phrase("demand.systems", gettext_noop("Water in consumers' systems: 19.5 × {load:n} Gcal/h = {result:2} m³."))
NO_VENTILATION_FLOW = Phrase("demand.no-ventilation-flow", gettext_noop("The algorithm's flow leaves ventilation out."))


class DemandTerms(Schema):
    heating_gcal_h: Load = 0
    # The peak, which is 2.4 times the mean.
    hot_water_gcal_h: Load = 0
    ventilation_gcal_h: Load = 0
    indoor_c: AmbientC = 18
    design_air_c: AmbientC
    # The heating season's mean.
    heating_air_c: AmbientC | None = None
    supply_design_c: WaterC
    return_design_c: WaterC
    hot_water_c: WaterC = 50
    winter_cold_water_c: WaterC = 5
    summer_cold_water_c: WaterC = 15
    # How much hot water is drawn in summer, against the heating season.
    summer_hot_water_factor: float = Field(default=1, ge=0, le=3)
    ventilation_h_a_day: float = Field(default=16, ge=0, le=24)

    @property
    def summer_hot_water_share(self) -> float:
        rise_c = self.hot_water_c - self.summer_cold_water_c
        return self.summer_hot_water_factor * rise_c / (self.hot_water_c - self.winter_cold_water_c)

    def check(self) -> None:
        mean_c = self.design_air_c if self.heating_air_c is None else self.heating_air_c
        if not self.design_air_c <= mean_c < self.indoor_c:
            raise ValueError(gettext("The season's mean air must lie between the design air and the indoor air."))
        if self.supply_design_c <= self.return_design_c:
            raise ValueError(gettext("The supply must be hotter than the return."))
        if self.hot_water_c <= max(self.winter_cold_water_c, self.summer_cold_water_c):
            raise ValueError(gettext("Hot water must be hotter than cold water."))


class DemandInput(DemandTerms):
    heating_air_c: AmbientC
    heating_hours: Hours
    summer_hours: Hours

    def check(self) -> None:
        super().check()
        if self.heating_hours + self.summer_hours > 8784:
            raise ValueError(gettext("A year has at most 8784 hours."))


class DemandResult(Schema):
    heating_gcal: float
    hot_water_gcal: float
    ventilation_gcal: float
    total_gcal: float
    load_gcal_h: float
    heating_flow_m3_h: float
    hot_water_flow_m3_h: float
    flow_m3_h: float
    systems_m3: float
    explanation: list[Note]
    warnings: list[Note]


def density_t_m3(water_c: float) -> float:
    """The algorithm's own fit."""
    return (1003.1 - 0.003 * water_c**2 - 0.1511 * water_c) / 1000


def heat_demand(data: DemandInput) -> DemandResult:
    share = (data.indoor_c - data.heating_air_c) / (data.indoor_c - data.design_air_c)
    hours, mean_hot_water = data.heating_hours, data.hot_water_gcal_h / PEAK_TO_MEAN
    heating = data.heating_gcal_h * share * hours
    hot_water = mean_hot_water * (hours + data.summer_hot_water_share * data.summer_hours)
    ventilation = data.ventilation_gcal_h * share * hours * data.ventilation_h_a_day / 24
    density = density_t_m3(data.supply_design_c)
    m3_per_gcal = 1000 / ((data.supply_design_c - data.return_design_c) * density)
    flows = data.heating_gcal_h * m3_per_gcal, HOT_WATER_FLOW_MARGIN * mean_hot_water * m3_per_gcal
    heated = data.heating_gcal_h + data.ventilation_gcal_h
    explanation = [
        HEATING(
            load=data.heating_gcal_h, indoor=data.indoor_c, air=data.heating_air_c, design_air=data.design_air_c,
            hours=hours, result=heating,
        ),
        HOT_WATER(
            load=data.hot_water_gcal_h, hours=hours, factor=data.summer_hot_water_factor, hot=data.hot_water_c,
            summer=data.summer_cold_water_c, winter=data.winter_cold_water_c, summer_hours=data.summer_hours,
            result=hot_water,
        ),
        VENTILATION(
            load=data.ventilation_gcal_h, share=share, hours=hours, daily=data.ventilation_h_a_day, result=ventilation
        ),
        FLOW(
            heating=data.heating_gcal_h, hot_water=data.hot_water_gcal_h, supply=data.supply_design_c,
            back=data.return_design_c, density=density, result=sum(flows),
        ),
        SYSTEMS(load=heated, result=SYSTEMS_M3_PER_GCAL_H * heated),
    ]  # fmt: skip
    return DemandResult(
        heating_gcal=heating,
        hot_water_gcal=hot_water,
        ventilation_gcal=ventilation,
        total_gcal=heating + hot_water + ventilation,
        load_gcal_h=heated + data.hot_water_gcal_h,
        heating_flow_m3_h=flows[0],
        hot_water_flow_m3_h=flows[1],
        flow_m3_h=sum(flows),
        systems_m3=SYSTEMS_M3_PER_GCAL_H * heated,
        explanation=explanation,
        warnings=[NO_VENTILATION_FLOW()] if data.ventilation_gcal_h else [],
    )
