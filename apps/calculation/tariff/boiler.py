"""One boiler's rate of fuel at any load (resolution 1188, clauses 4.6 to 4.9), and the calculator `boiler-fuel`."""

from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.norms.tables import Array
from apps.calculation.notes import Phrase
from apps.calculation.schema import Schema
from apps.calculation.tariff import catalogue
from apps.calculation.tariff import heat_formulas as f
from apps.calculation.tariff.catalogue import FuelClass
from apps.calculation.tariff.working import Remark, Step, Working

FuelKind = Literal[
    "gas", "liquid", "solid", "anthracite", "hard-coal", "brown-coal", "husk", "straw", "peat", "firewood",
    "wood-pellets", "chips", "briquettes", "sawdust", "corn-cobs", "paper", "refuse",
]  # fmt: skip
Rate = Annotated[float, Field(ge=120, le=500)]
Calorific = Annotated[float, Field(ge=500, le=30_000)]
Years = Annotated[float, Field(ge=0, le=150)]

LEAST_LOAD_PERCENT = 40
TABLE_LOADS = (LEAST_LOAD_PERCENT, 60, 90)
EFFICIENT_PERCENT = 90
USUAL_K2, MOST_K2 = 0.94, 0.98
MOST_YEARS, MOST_REGIME_YEARS = 25, 3
LOSSLESS_KG_GCAL = 1e6 / f.REFERENCE_KCAL_KG

NO_PASSPORT = Phrase(
    "boiler.no-passport",
    gettext_noop("Table 4.1 has no rate for {type} on this fuel. Give the passport's rate of fuel or its efficiency."),
)
RATE_FROM_EFFICIENCY = Phrase(
    "boiler.rate-from-efficiency", gettext_noop("The passport's rate is 142.86 / its efficiency: {rate:2} kg/Gcal.")
)
EFFICIENCY_FROM_RATE = Phrase(
    "boiler.efficiency-from-rate", gettext_noop("For K2 the passport's efficiency is 142.86 / its rate: {percent:1} %.")
)
OTHER_K1 = Phrase(
    "boiler.other-k1", gettext_noop("Table 4.2 has no row for this type and fuel. Its note gives K1 = {k1:n}.")
)
OTHER_AGEING = Phrase(
    "boiler.other-ageing", gettext_noop("Table 4.3 has no row for this type. Its note gives the ageing.")
)
NO_RECOVERY_RATING = Phrase(
    "boiler.no-recovery-rating", gettext_noop("The heat recovery unit has no rating, so K2 is 0.94.")
)
NO_CHART = Phrase("boiler.no-chart", gettext_noop("There is no regime chart, so the limit rate is used."))
STRAY_M = Phrase("boiler.stray-m", gettext_noop("Formula 24 is printed with a stray M, which is left out."))
MARKS: dict[str, tuple[Literal["doubt", "correction"], Phrase]] = {
    "doubtful": (
        "doubt",
        Phrase("boiler.doubtful", gettext_noop("Table 4.2 has a doubtful K1 for {type}. It is used as printed.")),
    ),
    "twin": ("doubt", Phrase("boiler.twin", gettext_noop("Table 4.1 has two rows for {type}, with different rates."))),
    "corrected": (
        "correction",
        Phrase("boiler.corrected", gettext_noop("Table 4.2 has a misprint for {type}. The corrected K1 is used.")),
    ),
}


def fuel_class(kind: str) -> FuelClass:
    return "gas" if kind == "gas" else "liquid" if kind == "liquid" else "solid"


class BoilerTerms(Schema):
    type: str
    kind: Literal["hot-water", "steam", "fire-tube"] = "hot-water"
    is_fire_tube: bool = False
    fuel: FuelKind
    rated_gcal_h: float = Field(gt=0, le=1000)
    # In place of the catalogue's.
    passport_kg_gcal: Rate | None = None
    passport_efficiency_percent: float | None = Field(default=None, ge=30, le=115)
    upgrade_planned: bool = False
    has_heat_recovery: bool = False
    heat_recovery_gcal_h: float | None = Field(default=None, gt=0, le=1000)
    # Since it was installed, or last overhauled.
    years_in_service: Years
    # Loads in %, each with the kg/Gcal measured at it.
    regime_chart: list[tuple[Annotated[float, Field(gt=0, le=120)], Rate]] = Field(default=[], max_length=20)
    years_since_regime_test: Years = 0
    k4: float | None = Field(default=None, ge=0.8, le=2)
    extra_startups: int = Field(default=0, ge=0, le=10_000)

    def check(self) -> None:
        if any(low[0] >= high[0] for low, high in pairwise(self.regime_chart)):
            raise ValueError(gettext("The points must be in rising order of their first number."))
        if (self.heat_recovery_gcal_h or 0) >= self.rated_gcal_h / 2:
            raise ValueError(gettext("A heat recovery unit gives less than half of its boiler's rating."))


class Rates:
    """What does not depend on the load is worked out once, and recorded."""

    def __init__(self, boiler: BoilerTerms, work: Working) -> None:
        self.boiler, self.work, self.fuel = boiler, work, fuel_class(boiler.fuel)
        self.is_fire_tube = boiler.is_fire_tube or boiler.kind == "fire-tube"
        self.model = catalogue.find_model(boiler.kind, boiler.type, boiler.rated_gcal_h) or {}
        self.name: str = self.model.get("name", boiler.type)
        if mark := self.model.get("marks", {}).get(self.fuel):
            work.remark(MARKS[mark][0], MARKS[mark][1](type=self.name))
        self.passport_kg_gcal, self.k1_points = self._passport_rate(), self._k1_points()
        self.own_factor = self._k4() if self.fuel == "solid" else self._k2()
        self.k3 = self._k3()
        years = min(boiler.years_since_regime_test, MOST_REGIME_YEARS)
        self.regime_ageing = work(f.regime_ageing, self.ageing[0], years) if boiler.regime_chart else 1.0
        if not boiler.regime_chart:
            work.remark("default", NO_CHART())

    def _passport_rate(self) -> float:
        boiler = self.boiler
        if rate := boiler.passport_kg_gcal or self.model.get("passport", {}).get(self.fuel):
            return rate
        if not boiler.passport_efficiency_percent:
            raise self.work.refusal(NO_PASSPORT(type=self.name))
        rate = LOSSLESS_KG_GCAL * 100 / boiler.passport_efficiency_percent
        self.work.remark("default", RATE_FROM_EFFICIENCY(rate=rate))
        return rate

    def _k1_points(self) -> list[float]:
        """At the table's loads, then at the rated one, where it is 1 unless the table gives one figure throughout."""
        tables = catalogue.tables()
        points = tables["fire_tube"]["k1"] if self.is_fire_tube else self.model.get("k1", {}).get(self.fuel)
        if not points:
            points = [tables["other_k1"][self.boiler.kind][self.fuel]] * len(TABLE_LOADS)
            self.work.remark("default", OTHER_K1(k1=points[0]))
        return [*points, 1.0 if len(set(points)) > 1 else points[0]]

    def _k2(self) -> float:
        boiler, percent = self.boiler, self.boiler.passport_efficiency_percent
        if boiler.heat_recovery_gcal_h:
            return min(self.work(f.recovery_factor, boiler.heat_recovery_gcal_h, boiler.rated_gcal_h), MOST_K2)
        if boiler.has_heat_recovery:
            self.work.remark("default", NO_RECOVERY_RATING())
            return USUAL_K2
        if percent is None:
            percent = 100 * LOSSLESS_KG_GCAL / self.passport_kg_gcal
            self.work.remark("default", EFFICIENCY_FROM_RATE(percent=percent))
        return 1 if percent >= EFFICIENT_PERCENT or boiler.upgrade_planned else USUAL_K2

    def _k4(self) -> float:
        grates = catalogue.tables()["grates"]
        usual = grates["k4"].get(self.boiler.fuel, 1) if catalogue.is_of(self.name, grates["names"]) else 1
        return self.boiler.k4 or usual

    @cached_property
    def ageing(self) -> list[float]:
        tables = catalogue.tables()
        if not (found := tables["fire_tube"]["ageing"] if self.is_fire_tube else catalogue.ageing_percents(self.name)):
            self.work.remark("default", OTHER_AGEING())
        return found or tables["other"]["ageing"]

    def _k3(self) -> float:
        years = min(self.boiler.years_in_service, MOST_YEARS)
        spans = sum(years > bound for bound in (5, 10, 15))
        if not spans:
            self.work.remark("correction", STRAY_M())
        used = (f.ageing_to_5, f.ageing_to_10, f.ageing_to_15, f.ageing_after_15)[spans]
        return self.work(used, *self.ageing[: spans + 1], years)

    def k1(self, load_percent: Array | float) -> Array:
        return np.asarray(np.interp(load_percent, (*TABLE_LOADS, 100), self.k1_points))

    def _charted(self, load_percent: Array | float) -> Array:
        loads, rates = zip(*self.boiler.regime_chart, strict=True)
        return np.asarray(np.interp(load_percent, loads, rates))

    def accepted(self, load_percent: Array) -> Array:
        limit = self.passport_kg_gcal * self.k1(load_percent) * self.own_factor * self.k3
        return (
            np.minimum(limit, self._charted(load_percent) * self.regime_ageing) if self.boiler.regime_chart else limit
        )

    def worked(self, work: Working, load_percent: float) -> tuple[float, float | None, float]:
        """The limit rate, the regime rate, and the lower of them."""
        k1 = float(self.k1(load_percent))
        if self.fuel == "solid":
            limit = work(
                f.solid_limit_kg_gcal, self.passport_kg_gcal, work(f.solid_factors, k1, self.k3, self.own_factor)
            )
        else:
            limit = work(f.limit_kg_gcal, self.passport_kg_gcal, work(f.gas_factors, k1, self.own_factor, self.k3))
        if not self.boiler.regime_chart:
            return limit, None, limit
        regime = work(f.regime_kg_gcal, float(self._charted(load_percent)), self.regime_ageing)
        return limit, regime, min(limit, regime)


class BoilerFuelInput(BoilerTerms):
    load_percent: float = Field(gt=0, le=100)
    # The regime chart's at that load.
    regime_kg_gcal: Rate | None = None
    production_gcal: float = Field(ge=0, le=1e8)
    # Net, of a cubic metre of gas or else of a kilogram.
    calorific_kcal: Calorific

    def check(self) -> None:
        super().check()
        if self.production_gcal > self.rated_gcal_h * 8784:
            raise ValueError(gettext("The boiler cannot produce this much in a year."))


class BoilerFuelResult(Schema):
    k1: float
    k2: float | None
    k3: float
    k4: float | None
    limit_kg_gcal: float
    regime_kg_gcal: float | None
    accepted_kg_gcal: float
    reference_fuel_kg: float
    # Cubic metres of gas, else kilograms.
    natural_fuel: float
    energy_kwh: float
    steps: list[Step]
    remarks: list[Remark]


def boiler_fuel(data: BoilerFuelInput) -> BoilerFuelResult:
    work, chart = Working(), [(data.load_percent, data.regime_kg_gcal)] if data.regime_kg_gcal else data.regime_chart
    rates = Rates(data.model_copy(update={"regime_chart": chart}), work)
    limit, regime, accepted = rates.worked(work, data.load_percent)
    production_kg = work(f.production_fuel_kg, data.production_gcal, accepted)
    total_kg = work(
        f.boiler_fuel_kg, production_kg, work(f.startup_fuel_kg, data.extra_startups, data.rated_gcal_h, accepted)
    )
    return BoilerFuelResult(
        k1=float(rates.k1(data.load_percent)),
        k2=None if rates.fuel == "solid" else rates.own_factor,
        k3=rates.k3,
        k4=rates.own_factor if rates.fuel == "solid" else None,
        limit_kg_gcal=limit,
        regime_kg_gcal=regime,
        accepted_kg_gcal=accepted,
        reference_fuel_kg=total_kg,
        natural_fuel=total_kg / work(f.calorific_equivalent, data.calorific_kcal),
        energy_kwh=total_kg * f.REFERENCE_KWH_KG,
        steps=work.steps,
        remarks=list(work.remarks),
    )
