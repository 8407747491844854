"""Input and result of the normative loss calculator."""

from typing import Annotated, Literal, NamedTuple

from django.utils.translation import gettext
from pydantic import Field

from apps.calculation.notes import Note
from apps.calculation.pipes import bore_mm
from apps.calculation.schema import AmbientC, Schema, WaterC

MethodName = Literal["order-325", "nkrekp-1188"]
Laying = Literal["overhead", "channel", "channelless", "tunnel", "indoor"]
Insulation = Literal["mineral", "foam", "polymer-concrete", "preinsulated-0.033", "preinsulated-0.027"]
Side = Literal["supply", "return"]
SIDES: tuple[Side, ...] = ("supply", "return")

Diameter = Annotated[int, Field(ge=10, le=1600)]
Bore = Annotated[float, Field(ge=5, le=1700)]
Length = Annotated[float, Field(ge=0, le=100_000)]
Factor = Annotated[float, Field(gt=0, le=10)]
Share = Annotated[float, Field(ge=0, le=1)]


class Pipe(NamedTuple):
    dn: int
    length_m: float
    inner_diameter_mm: float
    correction: float


class SectionInput(Schema):
    """`dn`, `length_m` and `inner_diameter_mm` describe both pipes; the prefixed fields, one each."""

    name: str
    laying: Laying
    year: int = Field(ge=1900, le=2200)
    dn: Diameter | None = None
    length_m: Length | None = None
    inner_diameter_mm: Bore | None = None
    supply_dn: Diameter | None = None
    supply_length_m: Length | None = None
    supply_inner_diameter_mm: Bore | None = None
    return_dn: Diameter | None = None
    return_length_m: Length | None = None
    return_inner_diameter_mm: Bore | None = None
    insulation: Insulation = "mineral"
    year_round: bool = True
    over_5000_h: bool | None = None
    correction: Factor = 1
    return_correction: Factor | None = None
    service_shares: list[Share] | None = None

    def pipe(self, side: Side) -> Pipe | None:
        dn, length_m, bore, correction = self._described(side)
        return Pipe(dn, length_m, bore or bore_mm(dn), correction) if dn and length_m else None

    def _described(self, side: Side) -> tuple[int | None, float | None, float | None, float]:
        if side == "supply":
            dn, length_m, bore = self.supply_dn, self.supply_length_m, self.supply_inner_diameter_mm
        else:
            dn, length_m, bore = self.return_dn, self.return_length_m, self.return_inner_diameter_mm
        if dn is None or dn == self.dn:
            dn, bore = self.dn, bore or self.inner_diameter_mm
        if dn and length_m is None:
            length_m = self.length_m
        return dn, length_m, bore, (side == "return" and self.return_correction) or self.correction

    def check(self) -> None:
        described = [self._described(side)[:2] for side in SIDES]
        if any((dn and length_m is None) or (length_m and not dn) for dn, length_m in described):
            raise ValueError(gettext("A pipe needs both a diameter and a length."))
        if not any(dn and length_m for dn, length_m in described):
            raise ValueError(gettext("A section needs at least one pipe."))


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


class LossInput(Schema):
    method: MethodName
    periods: list[Period] = Field(min_length=1, max_length=400)
    sections: list[SectionInput] = Field(min_length=1)
    annual: Temperatures | None = None
    leak_percent_h: float = Field(default=0.25, ge=0, le=0.25)
    # Order 325's terms that could not be checked against its text.
    supply_leak_share: Share = 0.75
    small_open_pipe_beta: float = Field(default=1.2, ge=1, le=2)
    filling_volumes: float = Field(default=0, ge=0, le=5)
    filling_c: WaterC = 40

    def check(self) -> None:
        if not any(period.hours for period in self.periods):
            raise ValueError(gettext("The periods have no hours."))
        if self.filling_volumes and self.method != "order-325":
            raise ValueError(gettext("Only Order 325 counts the filling of the network."))
        for section in self.sections:
            if section.service_shares is not None and len(section.service_shares) != len(self.periods):
                raise ValueError(gettext("%(name)s: give one service share for each period.") % {"name": section.name})


class Loss(Schema):
    name: str
    insulation_gcal: float
    leakage_gcal: float
    total_gcal: float


class SectionResult(Loss):
    volume_m3: float
    periods_gcal: list[float]


class SectionWarning(Schema):
    note: Note
    sections: list[str]


class LossResult(Schema):
    method: MethodName
    insulation_gcal: float
    leakage_gcal: float
    total_gcal: float
    volume_m3: float
    periods: list[Loss]
    sections: list[SectionResult]
    explanation: list[Note]
    warnings: list[SectionWarning]
