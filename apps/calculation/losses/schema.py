"""Input and result of the normative loss calculator."""

from itertools import pairwise
from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import Field, PrivateAttr

from apps.calculation.demand import DemandResult, DemandTerms
from apps.calculation.losses.sections import (
    UNDERGROUND,
    Diameter,
    Flux,
    Insulation,
    Laying,
    SectionInput,
    SectionTable,
    Share,
    Year,
)
from apps.calculation.notes import Note
from apps.calculation.schema import AmbientC, Schema, WaterC

MethodName = Literal["order-325", "nkrekp-1188", "sumy-2019"]
MOST_LEAK_PERCENT_H = 0.25


class Temperatures(Schema):
    supply_c: WaterC
    return_c: WaterC
    air_c: AmbientC
    ground_c: AmbientC | None = None

    def check(self) -> None:
        if self.return_c > self.supply_c:
            raise ValueError(gettext("The return is hotter than the supply."))


class Period(Temperatures):
    name: str
    hours: float = Field(ge=0, le=8784)
    heating: bool = True
    cold_water_c: WaterC | None = None


class OwnTable(Schema):
    """A supplier's norms. They stand in place of the method's for the sections that they cover."""

    name: str
    laying: Laying
    first_year: Year = 1900
    last_year: Year = 2200
    insulation: Insulation | None = None
    # Between the water and its surroundings. Underground a norm covers both pipes, at their mean temperature.
    differences_c: list[Annotated[float, Field(ge=0, le=500)]] = Field(min_length=2, max_length=30)
    dn: list[Diameter] = Field(min_length=2, max_length=60)
    # A row for each diameter.
    norms_w_m: list[list[Flux]]

    @property
    def covers_both_pipes(self) -> bool:
        return self.laying in UNDERGROUND

    def check(self) -> None:
        if any(low >= high for keys in (self.dn, self.differences_c) for low, high in pairwise(keys)):
            raise ValueError(gettext("Diameters and temperature differences must rise."))
        if [len(row) for row in self.norms_w_m] != [len(self.differences_c)] * len(self.dn):
            raise ValueError(gettext("Give a norm for each diameter at each temperature difference."))


class AgeingTerms(DemandTerms):
    """What sumy-2019 needs besides the pipes. Its loads are the whole network's."""

    # Ages are counted to it.
    year: Year
    # The water in consumers' systems, if it is not that of the loads.
    systems_m3: float | None = Field(default=None, ge=0, le=1e7)
    # Of the material characteristic, where the sections given are only a part of the network.
    underground_share: Share | None = None


class LossInput(Schema):
    method: MethodName
    periods: list[Period] = Field(min_length=1, max_length=400)
    # One of the two.
    sections: list[SectionInput] = []
    table: SectionTable | None = None
    annual: Temperatures | None = None
    own_tables: list[OwnTable] = Field(default=[], max_length=200)
    leak_percent_h: float = Field(default=MOST_LEAK_PERCENT_H, ge=0, le=MOST_LEAK_PERCENT_H)
    # The base year's mean leak. It is used up to `leak_percent_h`.
    base_leak_m3_h: float | None = Field(default=None, ge=0, le=1e6)
    # Order 325's terms that could not be checked against its text.
    supply_leak_share: Share = 0.75
    small_open_pipe_beta: float = Field(default=1.2, ge=1, le=2)
    filling_volumes: float = Field(default=0, ge=0, le=5)
    filling_c: WaterC = 40
    ageing: AgeingTerms | None = None

    _columns: SectionTable = PrivateAttr()

    @property
    def columns(self) -> SectionTable:
        return self.table or self._columns

    def check(self) -> None:
        if bool(self.sections) == bool(self.table):
            raise ValueError(gettext("Give the sections, either one by one or as a table."))
        if self.sections:
            self._columns = SectionTable.of(self.sections)
        if not any(period.hours for period in self.periods):
            raise ValueError(gettext("The periods have no hours."))
        if self.filling_volumes and self.method != "order-325":
            raise ValueError(gettext("Only Order 325 counts the filling of the network."))
        if (self.method == "sumy-2019") != bool(self.ageing):
            raise ValueError(gettext("The method sumy-2019 needs the terms under «ageing», and no other takes them."))
        for name, shares in zip(self.columns.name, self.columns.service_shares or [], strict=False):
            if shares is not None and len(shares) != len(self.periods):
                raise ValueError(gettext("%(name)s: give one service share for each period.") % {"name": name})


class Loss(Schema):
    name: str
    insulation_gcal: float
    leakage_gcal: float
    total_gcal: float


class SectionResult(Loss):
    volume_m3: float
    periods_gcal: list[float]


class SectionColumns(Schema):
    insulation_gcal: list[float]
    leakage_gcal: list[float]


class SectionWarning(Schema):
    note: Note
    sections: list[str]


class AgeingPeriod(Schema):
    air_factor: float
    ground_factor: float
    use_gcal: float
    output_gcal: float
    loss_percent: float | None


class AgeingSections(Schema):
    """A column for each figure."""

    ageing_factor: list[float]
    supply_kcal_m_h: list[float]
    return_kcal_m_h: list[float]
    loss_kcal_h: list[float]
    material_m2: list[float]
    demand_gcal: list[float]
    flow_m3_h: list[float]


class AgeingResult(Schema):
    demand: DemandResult
    material_m2: float
    underground_share: float
    heating_volume_m3: float
    summer_volume_m3: float
    mean_volume_m3: float
    mean_leak_m3_h: float
    # In the total and the periods, but in no section.
    systems_leakage_gcal: float
    output_gcal: float
    loss_percent: float | None
    periods: list[AgeingPeriod]
    sections: AgeingSections


class LossResult(Schema):
    method: MethodName
    insulation_gcal: float
    leakage_gcal: float
    total_gcal: float
    volume_m3: float
    leak_percent_h: float
    periods: list[Loss]
    # As the sections were given.
    sections: list[SectionResult]
    table: SectionColumns | None
    ageing: AgeingResult | None
    explanation: list[Note]
    warnings: list[SectionWarning]
