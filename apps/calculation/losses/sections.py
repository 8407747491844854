"""Sections as the calculators take them: one by one, or a whole network as columns."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from django.utils.translation import gettext
from pydantic import Field

from apps.calculation.norms.tables import Array
from apps.calculation.pipes import bore_mm
from apps.calculation.schema import Schema

Laying = Literal["overhead", "channel", "channelless", "tunnel", "indoor"]
Insulation = Literal["mineral", "foam", "polymer-concrete", "preinsulated-0.033", "preinsulated-0.027"]
Support = Literal["movable", "hanging", "nonmetal", "nonmetal-with-equipment", "nonmetal-on-deck"]
Side = Literal["supply", "return"]
SIDES: tuple[Side, ...] = ("supply", "return")
UNDERGROUND = ("channel", "channelless")

Year = Annotated[int, Field(ge=1900, le=2200)]
Diameter = Annotated[int, Field(ge=10, le=1600)]
Bore = Annotated[float, Field(ge=5, le=1700)]
Length = Annotated[float, Field(ge=0, le=100_000)]
Factor = Annotated[float, Field(gt=0, le=10)]
Share = Annotated[float, Field(ge=0, le=1)]
Flux = Annotated[float, Field(gt=0, le=5000)]
SteamC = Annotated[float, Field(ge=100, le=450)]
CondensateC = Annotated[float, Field(ge=20, le=200)]
Load = Annotated[float, Field(ge=0, le=100_000)]


class Pipe(NamedTuple):
    dn: int
    length_m: float
    inner_diameter_mm: float
    correction: float


class SectionInput(Schema):
    """`dn`, `length_m` and `inner_diameter_mm` describe both pipes; the prefixed fields, one each."""

    name: str
    laying: Laying
    year: Year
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
    support: Support = "movable"
    year_round: bool = True
    over_5000_h: bool | None = None
    correction: Factor = 1
    return_correction: Factor | None = None
    service_shares: list[Share] | None = None
    # From the project, at the mean annual temperatures. They stand in place of the tables.
    supply_design_w_m: Flux | None = None
    return_design_w_m: Flux | None = None
    # With this the supply pipe carries steam, and the return pipe its condensate.
    steam_c: SteamC | None = None
    condensate_c: CondensateC = 100
    # The loads that the section carries, for sumy-2019. Hot water is its peak.
    heating_gcal_h: Load = 0
    hot_water_gcal_h: Load = 0
    ventilation_gcal_h: Load = 0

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

    def cells(self) -> dict[str, Any]:
        """As a row of `SectionTable`."""
        cells = {name: getattr(self, name) for name in SectionTable.model_fields}
        for side in SIDES:
            names = (f"{side}_dn", f"{side}_length_m", f"{side}_inner_diameter_mm")
            cells |= zip(names, self._described(side) if self.pipe(side) else [None] * 3, strict=False)
        return cells


class SectionTable(Schema):
    """`SectionInput`'s fields as columns, many times faster to check and store. A column left out is its default."""

    name: list[str] = Field(min_length=1)
    laying: list[Laying]
    year: list[Year]
    supply_dn: list[Diameter | None] | None = None
    supply_length_m: list[Length | None] | None = None
    supply_inner_diameter_mm: list[Bore | None] | None = None
    return_dn: list[Diameter | None] | None = None
    return_length_m: list[Length | None] | None = None
    return_inner_diameter_mm: list[Bore | None] | None = None
    insulation: list[Insulation] | None = None
    support: list[Support] | None = None
    year_round: list[bool] | None = None
    over_5000_h: list[bool | None] | None = None
    correction: list[Factor] | None = None
    return_correction: list[Factor | None] | None = None
    service_shares: list[list[Share] | None] | None = None
    supply_design_w_m: list[Flux | None] | None = None
    return_design_w_m: list[Flux | None] | None = None
    steam_c: list[SteamC | None] | None = None
    condensate_c: list[CondensateC] | None = None
    heating_gcal_h: list[Load] | None = None
    hot_water_gcal_h: list[Load] | None = None
    ventilation_gcal_h: list[Load] | None = None

    @classmethod
    def of_columns(cls, columns: dict[str, Sequence[Any]]) -> Self:
        fields = SectionInput.model_fields
        needed = {name: cells for name, cells in columns.items() if cells.count(fields[name].default) < len(cells)}
        return cls.model_validate(needed)

    @classmethod
    def of(cls, sections: Sequence[SectionInput]) -> Self:
        rows = [section.cells() for section in sections]
        return cls.of_columns({name: [row[name] for row in rows] for name in cls.model_fields})

    def __len__(self) -> int:
        return len(self.name)

    def column(self, name: str) -> list[Any]:
        return getattr(self, name) or [SectionInput.model_fields[name].default] * len(self)

    def numbers(self, name: str) -> Array:
        """An empty cell is zero."""
        if getattr(self, name) is None:
            return np.full(len(self), SectionInput.model_fields[name].default or 0, dtype=float)
        return np.nan_to_num(np.array(getattr(self, name), dtype=float), copy=False)

    def row(self, at: int) -> SectionInput:
        return SectionInput.model_validate({name: cells[at] for name, cells in self if cells})

    def check(self) -> None:
        if len({len(cells) for _name, cells in self if cells is not None}) > 1:
            raise ValueError(gettext("The columns differ in length."))
        there, back = (self.numbers(f"{side}_dn") > 0 for side in SIDES)
        if any(
            (has != (self.numbers(f"{side}_length_m") > 0)).any()
            for side, has in zip(SIDES, (there, back), strict=True)
        ):
            raise ValueError(gettext("A pipe needs both a diameter and a length."))
        if not (there | back).all():
            raise ValueError(gettext("A section needs at least one pipe."))
