"""Input and result of the monthly act. Every span of days includes its start and excludes its end."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from django.utils.translation import gettext
from pydantic import Field

from apps.calculation.energy import EnergyUnit
from apps.calculation.notes import Note
from apps.calculation.schema import Amount, Day, Schema

Rule = Literal["meter", "load", "estimate", "settlement"]
Degrees = Annotated[Decimal, Field(ge=-70, le=60)]
Positive = Annotated[Amount, Field(ge=0)]


class Season(Schema):
    heating_from: Day
    heating_to: Day
    design_air_c: Annotated[Degrees, Field(lt=5)]


class SourceInput(Schema):
    name: str
    seasons: list[Season] = []
    air_c: dict[date, Degrees] = {}
    # Days whose mean lacks some observations.
    incomplete_days: list[Day] = []


class ReadingInput(Schema):
    date: Day
    energy: Positive


class MeterInput(Schema):
    name: str
    unit: EnergyUnit
    digits: int = Field(ge=1, le=12)
    admitted_on: Day
    removed_on: Day | None = None
    verified_until: Day | None = None
    readings: list[ReadingInput] = []

    def serves_on(self, day: date) -> bool:
        return self.admitted_on <= day < (self.removed_on or date.max)

    def check(self) -> None:
        days = [reading.date for reading in self.readings]
        if days != sorted(set(days)):
            raise ValueError(gettext("Readings must be in order of date, one a day."))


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


class ActInput(Schema):
    month: Day
    price: Positive
    vat_percent: Decimal = Field(ge=0, le=100)
    reading_day: int = Field(default=21, ge=1, le=28)
    sources: list[SourceInput]
    points: list[PointInput]

    def check(self) -> None:
        if self.month.day != 1:
            raise ValueError(gettext("A month is given by its first day."))
        if missing := {point.source for point in self.points} - {source.name for source in self.sources}:
            raise ValueError(gettext("These sources are not described: %(names)s.") % {"names": ", ".join(missing)})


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
    address: str
    start: Day
    end: Day
    quantity_gcal: Decimal
    amount: Decimal
    parts: list[Part]
    warnings: list[Note]
    carried: Carried


class ActResult(Schema):
    lines: list[Line]
    quantity_gcal: Decimal
    amount: Decimal
    vat: Decimal
    total: Decimal
