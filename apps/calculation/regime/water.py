"""Liquid water from 0 to 200 °C by IAPWS-IF97, as tables that whole arrays are looked up in."""

from collections.abc import Callable

import numpy as np
import seuif97

from apps.calculation.norms.tables import Array

# Enough to keep it liquid throughout. Density is taken at a network's usual pressure, or just over boiling.
MPA, USUAL_MPA = 1.6, 0.7
PRESSURE, DENSITY, ENTHALPY, HEAT_CAPACITY, VISCOSITY = 0, 2, 4, 8, 24
PA_PER_BAR, PA_PER_M, ATMOSPHERE_PA, GRAVITY = 1e5, 9806.65, 101_325, 9.80665
W_PER_GCAL_H, T_H_PER_KG_S = 1.163e6, 3.6


class Table:
    """Linear between even steps. Beyond its ends it goes on straight, or else stays level."""

    def __init__(self, x: Array, y: Array, goes_on: bool = False) -> None:
        self.first, self.last, self.steps_per_unit, self.goes_on = x[0], x[-1], 1 / (x[1] - x[0]), goes_on
        self.slopes = np.diff(y) / np.diff(x)
        self.offsets = y[:-1] - self.slopes * x[:-1]

    def __call__(self, x: Array | float) -> Array:
        x = np.asarray(x) if self.goes_on else np.clip(x, self.first, self.last)
        at = ((x - self.first) * self.steps_per_unit).astype(np.intp)
        return self.offsets.take(at, mode="clip") + self.slopes.take(at, mode="clip") * x


_CELSIUS = np.linspace(0, 200, 801)


def _values(find: Callable[[float], float]) -> Array:
    return np.array([find(celsius) for celsius in _CELSIUS.tolist()])


def _boiling_mpa(celsius: float) -> float:
    return seuif97.tx(max(celsius, 0.01), 0, PRESSURE)


_J_KG = 1000 * _values(lambda celsius: seuif97.pt(MPA, celsius, ENTHALPY))
_EVEN_J_KG = np.linspace(_J_KG[0], _J_KG[-1], 801)

density_kg_m3 = Table(
    _CELSIUS, _values(lambda celsius: seuif97.pt(max(USUAL_MPA, _boiling_mpa(celsius) + 0.01), celsius, DENSITY))
)
viscosity_pa_s = Table(_CELSIUS, _values(lambda celsius: seuif97.pt(MPA, celsius, VISCOSITY)))
heat_capacity_j_kg_k = Table(_CELSIUS, 1000 * _values(lambda celsius: seuif97.pt(MPA, celsius, HEAT_CAPACITY)))
enthalpy_j_kg = Table(_CELSIUS, _J_KG, goes_on=True)
temperature_c = Table(_EVEN_J_KG, np.interp(_EVEN_J_KG, _J_KG, _CELSIUS), goes_on=True)
# Above the atmosphere's.
boiling_pa = Table(_CELSIUS, 1e6 * _values(_boiling_mpa) - ATMOSPHERE_PA)
