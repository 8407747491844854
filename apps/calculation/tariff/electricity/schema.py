"""A boiler house, a substation or a pumping station, and what uses electricity in it."""

from itertools import pairwise
from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import Field

from apps.calculation.losses.sections import Load
from apps.calculation.schema import Schema, WaterC

Activity = Literal["production", "transport", "supply"]
ACTIVITIES: tuple[Activity, ...] = ("production", "transport", "supply")
DeviceKind = Literal[
    "fan", "exhauster", "burner-fan", "feed-pump", "recirculation-pump", "fuel-handling", "other-pump", "sanitary-fan",
    "raw-water-pump", "treatment-pump", "vacuum-pump", "makeup-pump", "network-pump", "hot-water-booster",
    "circulation-pump", "circulation-booster", "drainage-pump", "boosting-pump", "mixing-pump", "magnetic-treatment",
    "lighting", "dark-room-lighting", "outdoor-lighting", "ventilation", "instrument", "cabinet", "equipment-test",
    "boiler-test", "planned-test",
]  # fmt: skip
TestedKind = Literal[
    "axial-fan", "blower", "exhauster", "double-exhauster", "pump-common-plate", "pump-own-plate", "condensate-pump",
    "axial-pump", "vertical-pump", "feed-pump", "console-pump", "inline-pump", "hammer-mill", "roller-mill",
]  # fmt: skip
Emitters = Literal["radiators-500", "radiators-1000", "finned-pipes", "convectors", "registers"]

Positive = Annotated[float, Field(gt=0, le=1e7)]
Size = Annotated[float, Field(ge=0, le=1e7)]
Efficiency = Annotated[float, Field(ge=0.1, le=1)]
DayHours = Annotated[float, Field(gt=0, le=24)]


class Device(Schema):
    """A pump's flows are t/h and its heads metres. A fan's are m³/h and kgf/m². A flow is of all `count` together."""

    name: str
    kind: DeviceKind
    boiler: str | None = None
    # How many work at once.
    count: int = Field(default=1, ge=1, le=100_000)
    season: Literal["all", "heating", "summer"] = "all"
    activity: Activity | None = None
    hours: float | None = Field(default=None, ge=0, le=8784)
    power_kw: Positive | None = None
    use_factor: Efficiency | None = None
    # From tests, in place of what the method derives.
    flow: Positive | None = None
    head: Positive | None = None
    efficiency: Efficiency | None = None
    motor_efficiency: Efficiency | None = None
    variable_speed: bool = False
    has_belt: bool = False
    # One machine's flow, head and efficiency.
    curve: list[tuple[Size, Positive, Efficiency]] = Field(default=[], max_length=30)
    overhauls: int = Field(default=0, ge=0, le=30)
    wear_percent: float | None = Field(default=None, ge=0, le=40)
    rated_flow: Positive | None = None
    rated_head: Positive | None = None
    passport_c: float | None = Field(default=None, ge=0, le=400)
    # The air, the flue gas, or the least that may enter the boiler.
    medium_c: float | None = Field(default=None, ge=-50, le=400)
    excess_air: float | None = Field(default=None, ge=1, le=4)
    difference_c: float | None = Field(default=None, gt=0, le=120)
    # A raw water pump's own needs, or a circulation pump's flow by day against its mean.
    share: float | None = Field(default=None, gt=0, le=1)
    tank_m3: Positive | None = None
    # For a booster that stands after the cold water pumps.
    hours_a_day: DayHours | None = None
    height_m: Size | None = None
    length_m: Size | None = None
    inlet_head_m: Size | None = None
    local_head_m: Size | None = None
    loss_m_m: Positive | None = None
    circulation_loss_m_m: Positive | None = None
    tested: TestedKind | None = None
    size: Positive | None = None
    energy_kwh: Size | None = None

    def check(self) -> None:
        if len(self.curve) == 1 or any(low[0] >= high[0] for low, high in pairwise(self.curve)):
            raise ValueError(gettext("A curve needs two points or more, in rising order of flow."))


class Site(Schema):
    name: str
    kind: Literal["boiler-house", "substation", "building-substation", "pumping-station"]
    # What it serves. Heating is without ventilation, and hot water is the mean.
    heating_gcal_h: Load = 0
    ventilation_gcal_h: Load = 0
    hot_water_gcal_h: Load = 0
    hot_water_peak: float | None = Field(default=None, ge=1, le=10)
    hot_water_t_h: Positive | None = None
    hot_water_hours: DayHours = 24
    ventilation_hours: DayHours = 24
    hot_water_scheme: Literal["two-stage", "parallel", "four-pipe"] = "two-stage"
    has_circulation: bool = False
    is_independent: bool = False
    exchanger_c: float | None = Field(default=None, ge=0, le=30)
    has_regulators: bool = False
    regulated_percent: float | None = Field(default=None, ge=0, le=50)
    # Its own circuit's, where that differs from the source's.
    supply_design_c: WaterC | None = None
    return_design_c: WaterC | None = None
    emitters: Emitters = "radiators-500"
    # Besides the network's pipes and the buildings' systems.
    volume_m3: Size = 0
    pressure_mm_hg: float | None = Field(default=None, ge=500, le=820)
    steam_kgf_cm2: float | None = Field(default=None, gt=0, le=60)
    has_separator: bool = False
    fuel_preparation_kwh_gcal: Positive | None = None
    # Table 2.1's rows that apply, or else the share worked out by KTM 204.
    own_needs: list[
        Literal["soot_blowing", "grate_blast", "oil_handling", "steam_atomising", "air_heaters", "shot_cleaning"]
    ] = []
    own_needs_percent: float | None = Field(default=None, ge=0, le=30)
    # The parts of the grid that lie after the electricity meter.
    grid_kv: Literal[6, 10] = 10
    grid: list[Literal["feeder", "distribution", "transformer", "low_voltage"]] = []
    devices: list[Device] = Field(default=[], max_length=2000)

    def check(self) -> None:
        supply_c, return_c = self.supply_design_c, self.return_design_c
        if (supply_c is None) != (return_c is None):
            raise ValueError(gettext("Give both design temperatures, or neither."))
        if supply_c is not None and return_c is not None and supply_c <= return_c:
            raise ValueError(gettext("The supply must be hotter than the return."))


class DeviceUse(Schema):
    name: str
    kind: str
    # Empty for auxiliary needs and losses, which the activities share.
    activity: Activity | None
    kwh: float


class SiteUse(Schema):
    name: str
    devices: list[DeviceUse]
    kwh: dict[Activity, float]
