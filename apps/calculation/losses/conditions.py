"""The periods' temperatures as arrays, with the defaults that both methods share."""

from dataclasses import dataclass

import numpy as np
import seuif97
from django.utils.translation import gettext_noop

from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import UNDERGROUND, Laying, Side
from apps.calculation.norms.tables import Array
from apps.calculation.notes import Note, Phrase

# Ground and cold water, in and out of the heating season (resolution 1188, clauses 3.4 and 3.9).
DEFAULT_HEATING_C = 5.0
DEFAULT_SUMMER_C = 15.0
ROOM_C: dict[Laying, float] = {"indoor": 20.0, "tunnel": 40.0}

DEFAULT_GROUND = Phrase(
    "losses.default-ground",
    gettext_noop("Where no ground temperature is given, it is 5 °C in the heating season and 15 °C outside it."),
)
DEFAULT_COLD_WATER = Phrase(
    "losses.default-cold-water",
    gettext_noop("Where no cold water temperature is given, it is 5 °C in the heating season and 15 °C outside it."),
)


def water_density_t_m3(water_c: float) -> float:
    """IAPWS-IF97 at a network's usual 1 MPa, or at enough to keep the water liquid."""
    density_property = 2
    return float(seuif97.pt(1.0 if water_c < 175 else 1.6, max(water_c, 0.01), density_property)) / 1000


@dataclass(frozen=True)
class State:
    """Temperatures, one value a period or one mean."""

    supply_c: Array
    return_c: Array
    air_c: Array
    ground_c: Array

    @property
    def mean_water_c(self) -> Array:
        return (self.supply_c + self.return_c) / 2

    def difference_c(self, laying: Laying, side: Side) -> Array:
        """What drives the loss. Underground the two pipes are taken together, as the tables take them."""
        water_c = self.supply_c if side == "supply" else self.return_c
        return (self.mean_water_c if laying in UNDERGROUND else water_c) - self.ambient_c(laying)

    def ambient_c(self, laying: Laying) -> Array:
        if laying in ROOM_C:
            return np.full_like(self.air_c, ROOM_C[laying])
        return self.ground_c if laying in UNDERGROUND else self.air_c


class Conditions:
    def __init__(self, data: LossInput) -> None:
        periods = data.periods
        self.data = data
        self.hours = np.array([period.hours for period in periods])
        self.heating = np.array([period.heating for period in periods])
        default_c = np.where(self.heating, DEFAULT_HEATING_C, DEFAULT_SUMMER_C)
        ground_c = np.array([period.ground_c for period in periods], dtype=float)
        cold_water_c = np.array([period.cold_water_c for period in periods], dtype=float)
        self.notes: list[Note] = [
            phrase()
            for phrase, given in ((DEFAULT_GROUND, ground_c), (DEFAULT_COLD_WATER, cold_water_c))
            if np.isnan(given).any()
        ]
        self.cold_water_c = np.where(np.isnan(cold_water_c), default_c, cold_water_c)
        self.periods = State(
            supply_c=np.array([period.supply_c for period in periods]),
            return_c=np.array([period.return_c for period in periods]),
            air_c=np.array([period.air_c for period in periods]),
            ground_c=np.where(np.isnan(ground_c), default_c, ground_c),
        )
        self.density_t_m3 = np.array([water_density_t_m3(water_c) for water_c in self.periods.mean_water_c])

    def working_hours(self, year_round: bool) -> Array:
        return self.hours if year_round else self.hours * self.heating

    def mean(self, year_round: bool) -> State:
        """The given annual temperatures, else the means over the hours that such a section works."""
        hours = self.working_hours(year_round)
        periods, annual = self.periods, self.data.annual
        means = [
            float(np.average(values, weights=hours if hours.any() else self.hours))
            for values in (periods.supply_c, periods.return_c, periods.air_c, periods.ground_c)
        ]
        if annual:
            means = [
                annual.supply_c,
                annual.return_c,
                annual.air_c,
                means[3] if annual.ground_c is None else annual.ground_c,
            ]
        return State(*(np.array([mean]) for mean in means))
