"""A site in its source's planned year, and one device at work in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.losses.conditions import DEFAULT_HEATING_C, DEFAULT_SUMMER_C
from apps.calculation.norms.tables import WATTS_PER_KCAL_H, Array
from apps.calculation.notes import CalculationError, Phrase
from apps.calculation.tariff.balance import Heat
from apps.calculation.tariff.electricity import ranges
from apps.calculation.tariff.electricity.schema import Device, Site
from apps.calculation.tariff.fuel import BoilerYear
from apps.calculation.tariff.schema import SourcePlanInput
from apps.calculation.tariff.working import Range, Working

LACKS = Phrase("power.lacks", gettext_noop("This is needed, and the method has no default for it. {what:note}."))
NEEDS = {
    field: Phrase(f"needs.{field}", label)
    for field, label in {
        "boiler": gettext_noop("The boiler that it serves"),
        "volumes": gettext_noop("The air and flue gas that a unit of its boiler's fuel makes"),
        "fan": gettext_noop("Its curve, or its pressure and efficiency, or its ratings"),
        "head": gettext_noop("Its head, or its curve if it is throttled"),
        "building": gettext_noop("Its head, or the buildings' height, the network's length and the inlet head"),
        "steam": gettext_noop("Its head, or the boiler house's steam pressure"),
        "flow": gettext_noop("Its flow, or the loads that its site serves"),
        "test": gettext_noop("The electricity by the act of an earlier test, or a size that the tables cover"),
        "power": gettext_noop("Its power and its hours"),
    }.items()
}


class Season(NamedTuple):
    name: str
    # The periods in it.
    rows: list[int]
    hours: float
    supply_c: float
    return_c: float
    air_c: float
    cold_water_c: float


@dataclass(frozen=True)
class Plant:
    data: SourcePlanInput
    site: Site
    heat: Heat
    boilers: list[BoilerYear]
    work: Working

    def season(self, name: str, rows: Iterable[int]) -> Season | None:
        chosen = list(rows)
        if not (periods := [self.data.periods[row] for row in chosen]):
            return None
        hours, usual_c = (
            [period.hours for period in periods],
            DEFAULT_HEATING_C if periods[0].heating else DEFAULT_SUMMER_C,
        )
        values = [(each.supply_c, each.return_c, each.air_c, each.cold_water_c or usual_c) for each in periods]
        return Season(name, chosen, sum(hours), *np.average(values, axis=0, weights=hours).tolist())

    @cached_property
    def seasons(self) -> list[Season]:
        """Those in which heat is sent."""
        sent = np.flatnonzero(self.heat.figures["network_in"] > 0).tolist()
        parts = {"heating": True, "summer": False}
        found = (
            self.season(name, (row for row in sent if self.data.periods[row].heating == heating))
            for name, heating in parts.items()
        )
        return [season for season in found if season]

    @property
    def is_house(self) -> bool:
        return self.site.kind == "boiler-house"

    @property
    def capacity_mw(self) -> float:
        """A site without boilers goes by what it serves."""
        site = self.site
        rated = sum(each.boiler.rated_gcal_h for each in self.boilers) if self.is_house else 0
        return WATTS_PER_KCAL_H * (rated or site.heating_gcal_h + site.ventilation_gcal_h + site.hot_water_gcal_h)

    def choice(self, field: str) -> float:
        return self.work.pick(ranges.NAMES[field], getattr(self.site, field), ranges.SITE[field])


@dataclass(frozen=True)
class Duty:
    plant: Plant
    device: Device

    @cached_property
    def work(self) -> Working:
        return self.plant.work.on(f"{self.plant.site.name} / {self.device.name}")

    def lacks(self, what: str) -> CalculationError:
        return self.work.refusal(LACKS(what=NEEDS[what].code))

    def boilers(self, kind: str | None = None) -> list[BoilerYear]:
        """The one that the device names, or else all of this kind."""
        named = [each for each in self.plant.boilers if each.boiler.name == self.device.boiler]
        steam = [each for each in self.plant.boilers if kind and (each.boiler.kind == "steam") == (kind == "steam")]
        if not (named or steam):
            raise self.lacks("boiler")
        return named or steam

    @cached_property
    def ranges(self) -> dict[str, Range]:
        named = [each.boiler for each in self.plant.boilers if self.device.boiler in (None, each.boiler.name)]
        return ranges.device_ranges(self.device.kind, max(named, key=lambda each: each.rated_gcal_h, default=None))

    def choice(self, field: str, within: Range | None = None) -> float:
        return self.work.pick(ranges.NAMES[field], getattr(self.device, field), within or self.ranges[field])

    @property
    def seasons(self) -> list[Season]:
        return [season for season in self.plant.seasons if self.device.season in ("all", season.name)]

    def within_seasons(self, by_period: Array) -> float:
        return float(sum(by_period[season.rows].sum() for season in self.seasons))
