"""Input and result of one source's annual plan."""

from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import Field

from apps.calculation.losses.schema import LossInput, Period
from apps.calculation.losses.sections import Share, Year
from apps.calculation.schema import Schema
from apps.calculation.tariff.boiler import BoilerTerms, Calorific, FuelKind
from apps.calculation.tariff.electricity.schema import Activity, Site, SiteUse
from apps.calculation.tariff.working import Remark, Step
from apps.calculation.temperature_graph import GraphInput

Gcal = Annotated[float, Field(ge=0, le=1e9)]
Volume = Annotated[float, Field(gt=0, le=100)]
Indicator = Literal["losses", "leak", "fuel", "production", "transport", "supply"]


class PlanPeriod(Period):
    month: int = Field(ge=1, le=12)
    hours: float = Field(gt=0, le=744)


class PlanMonth(Schema):
    # To the supplier's own consumers, and for its own business.
    sales_gcal: Gcal
    own_use_gcal: Gcal = 0
    purchased_gcal: Gcal = 0
    # Others' heat that the network delivers.
    transit_gcal: Gcal = 0
    # The supplier's heat that enters other operators' networks, and what is lost there.
    passed_gcal: Gcal = 0
    foreign_loss_gcal: Gcal = 0


class Fuel(Schema):
    name: str
    kind: FuelKind
    # Net, of a cubic metre of gas or else of a kilogram. Clause 4.5 has indicative values for some kinds.
    calorific_kcal: Calorific | None = None
    air_m3: Volume | None = None
    flue_gas_m3: Volume | None = None


class Boiler(BoilerTerms):
    name: str
    fuel_name: str
    # For each period: the share of its hours that the boiler is not under repair.
    available: list[Share] | None = None
    # By month: production that a person has set.
    fixed_gcal: dict[Annotated[int, Field(ge=1, le=12)], Gcal] = {}


class Network(Schema):
    name: str
    report: int | None = None
    losses: LossInput


class BaseYear(Schema):
    output_gcal: Gcal
    own_needs_gcal: Gcal | None = None
    loss_gcal: Gcal | None = None
    leak_m3_h: Gcal | None = None
    reference_fuel_t: Gcal | None = None
    production_kwh: Gcal | None = None
    transport_kwh: Gcal | None = None
    supply_kwh: Gcal | None = None
    # Purchased and transit heat.
    received_gcal: Gcal = 0


class SourcePlanInput(Schema):
    name: str
    year: Year
    graph: GraphInput
    periods: list[PlanPeriod] = Field(min_length=12, max_length=40)
    months: list[PlanMonth] = Field(min_length=12, max_length=12)
    networks: list[Network] = []
    sites: list[Site] = []
    fuels: list[Fuel] = []
    boilers: list[Boiler] = Field(default=[], max_length=40)
    base_year: BaseYear | None = None

    @property
    def house(self) -> Site | None:
        return next((site for site in self.sites if site.kind == "boiler-house"), None)

    def check(self) -> None:
        counts = {len(each.losses.periods) for each in self.networks} | {
            len(each.available or self.periods) for each in self.boilers
        }
        if counts - {len(self.periods)} or len({period.month for period in self.periods}) < 12:
            raise ValueError(gettext("The periods must cover every month, and be the same throughout."))
        fuels, names = {(fuel.name, fuel.kind) for fuel in self.fuels}, [boiler.name for boiler in self.boilers]
        used = {device.boiler for site in self.sites for device in site.devices} - {None}
        if (
            any((each.fuel_name, each.fuel) not in fuels for each in self.boilers)
            or used - set(names)
            or len(set(names)) < len(names)
        ):
            raise ValueError(
                gettext("Each boiler needs a name of its own and a listed fuel, and each device a listed boiler.")
            )


class Balance(Schema):
    """Gcal. Clause 2.1's figures."""

    production: float
    own_needs: float
    output: float
    purchased: float
    transit_in: float
    network_in: float
    passed: float
    losses: float
    foreign_losses: float
    useful: float
    transit: float
    own_use: float
    sales: float


class BoilerUse(Schema):
    name: str
    fuel: str
    hours: float
    production_gcal: float
    reference_kg: float
    # Cubic metres of gas, else kilograms.
    natural: float
    kg_gcal: float | None
    months_gcal: list[float]
    months_kg: list[float]


class Comparison(Schema):
    indicator: Indicator
    planned: float
    actual: float
    is_overrun: bool


class SourceFigures(Schema):
    name: str
    months: list[Balance]
    year: Balance
    own_needs_percent: float
    boilers: list[BoilerUse]
    reference_kg: float
    produced_kg_gcal: float | None
    output_kg_gcal: float | None
    sites: list[SiteUse]
    kwh: dict[Activity, float]
    kwh_gcal: dict[Activity, float | None]
    comparisons: list[Comparison]
    remarks: list[Remark]


class SourcePlanResult(SourceFigures):
    steps: list[Step]
