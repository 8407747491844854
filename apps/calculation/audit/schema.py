"""Input and result of the calculator `actual-losses` (the Russian Ministry of Energy's method of 2004)."""

from collections.abc import Sequence
from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import BeforeValidator, ConfigDict, Field

from apps.calculation.losses.schema import Period, SectionWarning, Temperatures
from apps.calculation.losses.sections import Load, SectionInput
from apps.calculation.notes import Note
from apps.calculation.schema import AmbientC, Schema, WaterC

Flow = Annotated[float, Field(ge=0, le=1e6)]
# A difference of two flow meters may come out a little below zero.
FlowDifference = Annotated[float, Field(ge=-1e6, le=1e6)]
Variant = Annotated[
    Literal["distance", "time"],
    BeforeValidator(lambda name: "time" if name in ("travel-time", "travel_time") else name),
]
Group = Literal["underground", "overhead", "tunnel", "indoor"]
GROUPS: tuple[Group, ...] = ("underground", "overhead", "tunnel", "indoor")

LEAST_HOURS = 240
LEAST_METERED_SHARE = 0.2
MOST_DRIFT_C = 5
MOST_HOURS = 8784


class AuditSection(SectionInput):
    model_config = ConfigDict(validate_by_name=True, serialize_by_alias=True)

    start: str = Field(alias="from")
    end: str = Field(alias="to")
    # It carried no water in the measurement period. It still counts in the year.
    idle: bool = False

    def check(self) -> None:
        super().check()
        if self.steam_c:
            raise ValueError(gettext("The method is for water networks."))


class Surroundings(Schema):
    air_c: AmbientC
    ground_c: AmbientC


class Annual(Temperatures):
    ground_c: AmbientC


class Month(Period):
    ground_c: AmbientC


class SourceSeries(Schema):
    """A value an hour."""

    node: str
    flow_t_h: list[Flow] = Field(max_length=MOST_HOURS)
    # Empty for an hour that only a daily archive covers: it says nothing of the night.
    makeup_t_h: list[FlowDifference | None]
    supply_c: list[WaterC]
    return_c: list[WaterC]
    # The mean over the fill time before the first hour.
    supply_before_c: WaterC | None = None
    # The mean of the first day with data. Otherwise that of the first 24 hours.
    first_day_supply_c: WaterC | None = None


class Consumer(Schema):
    node: str
    name: str = ""
    # Its mean in the measurement period.
    load_gcal_h: Load
    flow_t_h: list[Flow] | None = None
    supply_c: list[WaterC] | None = None
    # In an open system, what a consumer that draws water day and night takes.
    draw_t_h: list[FlowDifference | None] | None = None

    @property
    def is_metered(self) -> bool:
        return self.flow_t_h is not None

    def check(self) -> None:
        if (self.flow_t_h is None) != (self.supply_c is None):
            raise ValueError(gettext("A metered consumer needs both its flow and its supply temperature."))


class AuditInput(Schema):
    variant: Variant = "distance"
    system: Literal["closed", "open"] = "closed"
    # The hour of the day at which the series start.
    first_hour: int = Field(default=0, ge=0, le=23)
    # A branch is the consumer's last section, or with this all the sections that feed it alone.
    whole_branches: bool = False
    annual: Annual
    measured: Surroundings
    months: list[Month] = Field(default=[], max_length=400)
    source: SourceSeries
    sections: list[AuditSection] = Field(min_length=1)
    consumers: list[Consumer] = Field(min_length=1)
    temperature_error_c: float = Field(default=0.3, ge=0, le=5)
    flow_error_percent: float = Field(default=2, ge=0, le=20)

    def check(self) -> None:
        source = self.source
        series: list[Sequence[float | None] | None] = [source.makeup_t_h, source.supply_c, source.return_c]
        series += [each for one in self.consumers for each in (one.flow_t_h, one.supply_c, one.draw_t_h)]
        if any(each is not None and len(each) != len(source.flow_t_h) for each in series):
            raise ValueError(gettext("Every series must have a value for each hour of the source's flow."))


class GroupLoss(Schema):
    group: Group
    norm_supply_w: float
    norm_return_w: float
    supply_w: float
    return_w: float
    annual_gcal: float | None


class ConsumerLoss(Schema):
    name: str
    is_metered: bool
    flow_t_h: float
    # To its branch.
    distance_m: float
    travel_s: float | None
    cooling_c: float | None
    loss_w: float


class MonthLoss(Schema):
    name: str
    norm_gcal: float
    gcal: float
    gj: float


class Range(Schema):
    """Of the ratio to the norm. A bound is empty where the method fails before it."""

    low: float | None
    high: float | None


class AuditResult(Schema):
    variant: Variant
    hours: int
    fill_time_h: float
    source_flow_t_h: float
    source_supply_c: float
    source_return_c: float
    leak_t_h: float
    unmetered_flow_t_h: float
    metered_share: float
    norm_supply_w: float
    norm_return_w: float
    supply_w: float
    return_w: float
    total_w: float
    ratio_to_norm: float
    other_variant_ratio: float | None
    approximations_w: list[float]
    worst_case: Range
    source_thermometer: Range
    groups: list[GroupLoss]
    consumers: list[ConsumerLoss]
    months: list[MonthLoss]
    annual_norm_gcal: float | None
    annual_gcal: float | None
    annual_gj: float | None
    explanation: list[Note]
    warnings: list[SectionWarning]
