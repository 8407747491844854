"""Heat lost by a bare overhead pipe (annex 7 of the Omsk contract)."""

import math
from typing import Literal

import numpy as np
from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Note, Phrase
from apps.calculation.schema import Schema, WaterC

Terrain = Literal["open", "broken", "urban"]

LAMINAR_BELOW = 1000
BLACK_BODY = 4.97

AIR = Phrase(
    "bare.air",
    gettext_noop("Air at {air:n} °C (tables A1 and A2): λ = {conductivity:3}, ν = {viscosity:3}."),
)
FACTORS = Phrase(
    "bare.factors",
    gettext_noop("Terrain factor (table 1): {terrain:n}. Wind angle factor (table 2): {angle:3}."),
)
REYNOLDS = Phrase(
    "bare.reynolds",
    gettext_noop("Formula 3.1: Re = 1000 × {wind:n} × {terrain:n} × {diameter:n} / {viscosity:3} = {result:0}."),
)
CONVECTION = Phrase(
    "bare.convection",
    gettext_noop(
        "Convection, formula {formula}: {factor:n} × {angle:3} × Re^{power:n} × {conductivity:3} / {diameter:n} "
        "= {result:3} kcal/(m² h °C)."
    ),
)
RADIATION = Phrase(
    "bare.radiation",
    gettext_noop(
        "Radiation, formula 3.4: 4.97 × {emissivity:n} × ({water_k:n}^4 − {air_k:n}^4) / {difference:n} "
        "= {result:3} kcal/(m² h °C)."
    ),
)
LINEAR = Phrase(
    "bare.linear",
    gettext_noop(
        "Without cooling, formula 3.6: {total:3} × π × {diameter:n} × {length:n} × {difference:n} / 1000 "
        "= {result:0} kcal/h."
    ),
)
COOLING = Phrase(
    "bare.cooling",
    gettext_noop(
        "Cooling, formulas 3.8 and 2.4: AL = {exponent:5}; {difference:n} × (1 − exp(−AL)) = {drop:3} °C, "
        "so the water leaves at {outlet:2} °C."
    ),
)
COOLED_LOSS = Phrase(
    "bare.cooled-loss", gettext_noop("Formula 3.11: 1000 × {flow:n} t/h × {drop:3} °C = {result:0} kcal/h.")
)
CRITICAL = Phrase("bare.critical", gettext_noop("Formula 2.7: the water would freeze after {length:1} m."))
PERIOD = Phrase("bare.period", gettext_noop("Formula 3.7: 24 × {hourly:0} × {days:n} d / 1 000 000 = {result:3} Gcal."))
FREEZES = Phrase(
    "bare.freezes",
    gettext_noop(
        "The water freezes after {length:1} m, before the pipe ends. The method gives no loss for such a pipe."
    ),
)
NO_FLOW = Phrase(
    "bare.no-flow",
    gettext_noop(
        "With no flow given, the water is taken not to cool. For a long or thin pipe this overstates the loss."
    ),
)
STILL_AIR = Phrase(
    "bare.still-air", gettext_noop("The method has no free convection, so in still air it counts radiation alone.")
)


class BarePipeInput(Schema):
    outer_diameter_mm: float = Field(ge=5, le=2000)
    length_m: float = Field(gt=0, le=1_000_000)
    water_c: WaterC
    # The range of the method's air tables.
    air_c: float = Field(ge=-49, le=49)
    wind_m_s: float = Field(ge=0, le=60)
    terrain: Terrain
    days: float = Field(gt=0, le=3660)
    flow_t_h: float | None = Field(default=None, ge=1e-6, le=100_000)
    wind_angle_deg: float | None = Field(default=None, ge=0, le=90)
    emissivity: float = Field(default=0.9, gt=0, le=1)

    def check(self) -> None:
        if self.water_c <= max(self.air_c, 0):
            raise ValueError(gettext("The water must be warmer than the air, and above 0 °C."))


class BarePipeResult(Schema):
    reynolds: float
    convective_kcal_m2_h_c: float
    radiative_kcal_m2_h_c: float
    total_kcal_m2_h_c: float
    linear_loss_kcal_h: float
    # These need the flow.
    temperature_drop_c: float | None = None
    outlet_c: float | None = None
    critical_length_m: float | None = None
    freezes: bool = False
    # A pipe that freezes has neither.
    loss_kcal_h: float | None = None
    loss_gcal: float | None = None
    explanation: list[Note]
    warnings: list[Note]


def _convection(pipe: BarePipeInput, steps: list[Note]) -> tuple[float, float]:
    """The Reynolds number and the coefficient."""
    tables = read_document("bare-pipe")
    air, angles, terrain = tables["air"], tables["angle"], tables["terrain"][pipe.terrain]
    degrees = air["coldest_c"] + np.arange(len(air["viscosity"]))
    conductivity, viscosity = (
        float(np.interp(pipe.air_c, degrees, air[name])) for name in ("conductivity", "viscosity")
    )
    angle = angles["mean_factor"]
    if pipe.wind_angle_deg is not None:
        angle = float(np.interp(pipe.wind_angle_deg, angles["degrees"], angles["factor"]))
    diameter = pipe.outer_diameter_mm
    reynolds = 1000 * pipe.wind_m_s * terrain * diameter / viscosity
    formula, factor, power = ("3.2", 4.3, 0.5) if reynolds < LAMINAR_BELOW else ("3.3", 2.16, 0.6)
    coefficient = factor * angle * reynolds**power * conductivity / diameter
    steps += [
        AIR(air=pipe.air_c, conductivity=conductivity, viscosity=viscosity),
        FACTORS(terrain=terrain, angle=angle),
        REYNOLDS(wind=pipe.wind_m_s, terrain=terrain, diameter=diameter, viscosity=viscosity, result=reynolds),
        CONVECTION(
            formula=formula, factor=factor, angle=angle, power=power, conductivity=conductivity, diameter=diameter,
            result=coefficient,
        ),
    ]  # fmt: skip
    return reynolds, coefficient


def _radiation(pipe: BarePipeInput, steps: list[Note]) -> float:
    water_k, air_k, difference = (pipe.water_c + 273) / 100, (pipe.air_c + 273) / 100, pipe.water_c - pipe.air_c
    coefficient = BLACK_BODY * pipe.emissivity * (water_k**4 - air_k**4) / difference
    steps.append(
        RADIATION(emissivity=pipe.emissivity, water_k=water_k, air_k=air_k, difference=difference, result=coefficient)
    )
    return coefficient


def bare_pipe(pipe: BarePipeInput) -> BarePipeResult:
    steps: list[Note] = []
    warnings = [] if pipe.wind_m_s else [STILL_AIR()]
    reynolds, convective = _convection(pipe, steps)
    radiative = _radiation(pipe, steps)
    total, difference = convective + radiative, pipe.water_c - pipe.air_c
    conductance_kcal_h_c = total * math.pi * pipe.outer_diameter_mm * pipe.length_m / 1000
    hourly = conductance_kcal_h_c * difference
    steps.append(
        LINEAR(total=total, diameter=pipe.outer_diameter_mm, length=pipe.length_m, difference=difference, result=hourly)
    )
    figures: dict[str, object] = {
        "reynolds": reynolds,
        "convective_kcal_m2_h_c": convective,
        "radiative_kcal_m2_h_c": radiative,
        "total_kcal_m2_h_c": total,
        "linear_loss_kcal_h": hourly,
    }
    if pipe.flow_t_h is None:
        warnings.append(NO_FLOW())
    else:
        exponent = conductance_kcal_h_c / (1000 * pipe.flow_t_h)
        drop = -difference * math.expm1(-exponent)
        critical = None
        if pipe.air_c < 0:
            critical = math.log(difference / -pipe.air_c) / exponent * pipe.length_m
            figures["critical_length_m"] = critical
            steps.append(CRITICAL(length=critical))
        if critical is not None and critical <= pipe.length_m:
            frozen = {"freezes": True, "explanation": steps, "warnings": [*warnings, FREEZES(length=critical)]}
            return BarePipeResult.model_validate(figures | frozen)
        hourly = 1000 * pipe.flow_t_h * drop
        figures |= {"temperature_drop_c": drop, "outlet_c": pipe.water_c - drop}
        steps += [
            COOLING(exponent=exponent, difference=difference, drop=drop, outlet=pipe.water_c - drop),
            COOLED_LOSS(flow=pipe.flow_t_h, drop=drop, result=hourly),
        ]
    gcal = 24 * hourly * pipe.days / 1e6
    steps.append(PERIOD(hourly=hourly, days=pipe.days, result=gcal))
    return BarePipeResult.model_validate(
        figures | {"loss_kcal_h": hourly, "loss_gcal": gcal, "explanation": steps, "warnings": warnings}
    )
