"""Input and result of the monthly act. Every span of days includes its start and excludes its end."""

from datetime import date
from decimal import Decimal
from itertools import combinations
from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import Field

from apps.calculation.energy import UNITS_PER_GCAL, EnergyUnit
from apps.calculation.months import ONE_DAY
from apps.calculation.notes import Note
from apps.calculation.schema import Amount, Day, Percent, Schema

Rule = Literal[
    "meter", "load", "estimate", "settlement", "mean", "last-period", "abnormal", "top-up", "output-share",
    "own-losses", "two-party-act", "above-contract",
]  # fmt: skip
CircuitKind = Literal["heat", "hot-water"]
FindingKind = Literal["bare-pipe", "leak", "unaccounted", "breach", "interruption", "poor-quality", "agreed"]
LineKind = CircuitKind | FindingKind | Literal["own-losses", "above-contract"]

Degrees = Annotated[Decimal, Field(ge=-70, le=60)]
Positive = Annotated[Amount, Field(ge=0)]
Hours = Annotated[Decimal, Field(ge=0, le=24)]


class Span(Schema):
    start: Day
    end: Day | None = None

    def covers(self, day: date) -> bool:
        return self.start <= day < (self.end or date.max)


class Season(Schema):
    heating_from: Day
    heating_to: Day
    design_air_c: Annotated[Degrees, Field(lt=5)]
    # The outdoor temperatures at which the graph's cut-offs start.
    coldest_c: Degrees | None = None
    warmest_c: Degrees | None = None


class SourceInput(Schema):
    name: str
    seasons: list[Season] = []
    air_c: dict[date, Degrees] = {}
    # Days whose mean lacks some observations.
    incomplete_days: list[Day] = []


class ReadingInput(Schema):
    date: Day
    energy: Positive
    is_interim: bool = False


class FaultInput(Span):
    # As when a seal is broken. Else the counter stood still, or the meter was away.
    counter_ran: bool = False
    reported_late: bool = False


class ShareInput(Span):
    point: str
    percent: Percent


class MeterInput(Schema):
    name: str
    unit: EnergyUnit | Literal["m3"]
    digits: int = Field(ge=1, le=12)
    admitted_on: Day
    removed_on: Day | None = None
    verified_until: Day | None = None
    readings: list[ReadingInput] = []
    measures: Literal["all", "heating", "hot-water"] = "all"
    gcal_per_m3: Annotated[Decimal, Field(gt=0, le=1)] | None = None
    faults: list[FaultInput] = []
    # From the archive. Hours without water are not among the abnormal ones.
    abnormal_h: dict[date, Hours] = {}
    no_water_h: dict[date, Hours] = {}
    # The point that takes what the shares leave.
    owner: str = ""
    shares: list[ShareInput] = []

    def serves_on(self, day: date) -> bool:
        return self.admitted_on <= day < (self.removed_on or date.max)

    def fault_on(self, day: date) -> FaultInput | None:
        if recorded := next((fault for fault in self.faults if fault.covers(day)), None):
            return recorded
        if self.verified_until and self.verified_until < day:
            return FaultInput(start=self.verified_until + ONE_DAY, counter_ran=True)
        return None

    def percents_on(self, day: date) -> dict[str, Decimal]:
        """Empty while the meter is not shared."""
        percents = {share.point: share.percent for share in self.shares if share.covers(day)}
        return {self.owner: 100 - sum(percents.values(), Decimal(0)), **percents} if percents else {}

    def to_gcal(self, advance: Decimal) -> Decimal:
        return advance * self.gcal_per_m3 if self.gcal_per_m3 else advance / UNITS_PER_GCAL[self.unit]

    def check(self) -> None:
        days = [reading.date for reading in self.readings]
        if days != sorted(set(days)):
            raise ValueError(gettext("Readings must be in order of date, one a day."))
        if (self.unit == "m3") != (self.gcal_per_m3 is not None):
            raise ValueError(
                gettext("A meter that counts cubic metres needs the heat in one of them, and no other does.")
            )
        if any(self.percents_on(share.start).get(self.owner, 0) < 0 for share in self.shares):
            raise ValueError(gettext("The shares of a meter add up to more than the whole."))


class Usage(Schema):
    start: Day
    end: Day
    gcal: Amount


class Carried(Schema):
    """What one month hands to the next, so that each day is billed once."""

    billed_until: Day
    last_period: Usage | None = None
    # The last real reading that was billed, and what has been estimated since.
    meter: str | None = None
    anchor: ReadingInput | None = None
    estimated_gcal: Amount = Decimal(0)
    # From this day on, hot water has a line of its own.
    hot_water_from: Day | None = None


class LoadChange(Schema):
    starts_on: Day
    heating_gcal_h: Positive
    hot_water_gcal_h: Positive


class Pause(Span):
    """The parts of the loads that are shut off."""

    heating_percent: Percent = Decimal(100)
    hot_water_percent: Percent = Decimal(100)


class OwnPipe(Span):
    """A subscriber's section over days with one normative loss."""

    name: str
    gcal_a_day: Positive
    before_meter: bool = True
    warnings: list[Note] = []


class OutputShare(Schema):
    """A point's part of what the source's meter leaves unexplained."""

    output_gcal: Amount
    network_loss_gcal: Amount
    other_use_gcal: Amount
    weight: Amount
    total_weight: Amount
    gcal: Positive


class PointInput(Schema):
    name: str
    address: str = ""
    source: str
    heating_gcal_h: Positive
    hot_water_gcal_h: Positive = Decimal(0)
    indoor_c: Annotated[Degrees, Field(ge=5)]
    supply_start: Day
    supply_end: Day | None = None
    meters: list[MeterInput] = []
    carried: Carried | None = None
    hot_water_carried: Carried | None = None
    # Of two that start on one day, the later in the list holds.
    load_changes: list[LoadChange] = []
    pauses: list[Pause] = []
    has_regulator: bool = False
    pipes: list[OwnPipe] = []
    output_share: OutputShare | None = None

    def check(self) -> None:
        for one, other in combinations(self.meters, 2):
            overlap = one.serves_on(other.admitted_on) or other.serves_on(one.admitted_on)
            is_empty = one.admitted_on == one.removed_on or other.admitted_on == other.removed_on
            if overlap and not is_empty and {one.measures, other.measures} != {"heating", "hot-water"}:
                raise ValueError(gettext("Two meters of a point measure the same heat on the same days."))


class Row(Schema):
    """What an act prints: quantity × price = amount."""

    start: Day
    end: Day
    quantity: Decimal
    unit: Literal["Gcal", "t"] = "Gcal"
    price: Decimal
    amount: Decimal


class FindingLine(Schema):
    """The result of a two-party act."""

    number: int
    kind: FindingKind
    point: str
    quantity_gcal: Amount
    rows: list[Row] = Field(min_length=1)


class PriceChange(Schema):
    starts_on: Day
    price: Positive


class Allowance(Schema):
    """The contract's volume for a year or a month, and what earlier acts have set against it."""

    allowed_gcal: Positive
    used_gcal: Amount = Decimal(0)
    surcharged_gcal: Amount = Decimal(0)
    factor: Decimal = Field(ge=1, le=100)


class MeteringTerms(Schema):
    reading_day: int = Field(default=21, ge=1, le=28)
    mean_days: int = Field(default=15, ge=0, le=366)
    hot_water_mean_days: int = Field(default=30, ge=0, le=366)
    top_up: bool = False


class ActInput(MeteringTerms):
    month: Day
    price: Positive
    vat_percent: Percent
    sources: list[SourceInput]
    points: list[PointInput]
    price_changes: list[PriceChange] = []
    findings: list[FindingLine] = []
    allowance: Allowance | None = None

    def check(self) -> None:
        if self.month.day != 1:
            raise ValueError(gettext("A month is given by its first day."))
        if missing := {point.source for point in self.points} - {source.name for source in self.sources}:
            raise ValueError(gettext("These sources are not described: %(names)s.") % {"names": ", ".join(missing)})
        days = [self.month, *(change.starts_on for change in self.price_changes)]
        if days != sorted(set(days)) or days[-1].replace(day=1) != self.month:
            raise ValueError(gettext("Price changes must be in order, within the month and after its first day."))


class Part(Schema):
    rule: Rule
    start: Day
    end: Day
    gcal: Decimal
    explanation: list[Note]
    # The first day whose weather was used, if any was.
    weather_from: Day | None = None


class Line(Schema):
    name: str
    address: str = ""
    kind: LineKind = "heat"
    start: Day
    end: Day
    # A surcharge or a discount has an amount, and no heat.
    quantity_gcal: Decimal
    amount: Decimal
    rows: list[Row]
    parts: list[Part]
    warnings: list[Note] = []
    carried: Carried | None = None


class ActResult(Schema):
    lines: list[Line]
    quantity_gcal: Decimal
    amount: Decimal
    vat: Decimal
    total: Decimal
    surcharged_gcal: Decimal
