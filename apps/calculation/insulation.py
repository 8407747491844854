"""Heat lost through insulation, by chapter 4 of the Krasnoyarsk study. The calculator `channel-insulation`."""

import math
from functools import lru_cache

import numpy as np
from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.pipes import STANDARD_SIZES
from apps.calculation.schema import AmbientC, Schema, WaterC

# W/(m²·K). The study has the first. The second is the usual figure for a pipe in the wind.
STILL_AIR, OPEN_AIR = 11, 26
SOIL_W_M_K, DEPTH_M = 1.2, 1.5
WIDTH_M, HEIGHT_M = 1.17, 0.61
STEP_MM, MOST_MM = 5, 400
# The study accepts a loss 0.3 % over its norm.
NORM_SLACK = 1.005

RESISTANCES = Phrase(
    "insulation.resistances",
    gettext_noop(
        "Resistances, m·°C/W: insulation {layer:3} (formula 3), its surface {surface:3} (5), "
        "the channel's wall {wall:3} (7), soil {soil:3} (8)."
    ),
)
CHANNEL_AIR = Phrase("insulation.channel-air", gettext_noop("The air in the channel is {air:3} °C (formula 2)."))
LOSS = Phrase(
    "insulation.loss",
    gettext_noop("Both pipes lose ({air:3} − ({ambient:n})) / {resistance:3} = {loss:3} W/m (formula 1)."),
)
CHOSEN = Phrase(
    "insulation.chosen", gettext_noop("{mm:n} mm is the thinnest layer, in steps of 5 mm, that meets {norm:1} W/m.")
)
UNREACHABLE = Phrase(
    "insulation.unreachable", gettext_noop("Even {mm} mm of this insulation does not meet {norm:1} W/m.")
)
TOO_TIGHT = Phrase(
    "insulation.too-tight", gettext_noop("Two pipes of {mm:0} mm with their insulation do not fit this channel.")
)


def _layer(outer_m: float, thickness_m: float, w_m_k: float) -> float:
    return math.log(1 + 2 * thickness_m / outer_m) / (2 * math.pi * w_m_k)


def _surface(covered_m: float) -> float:
    """The study has 2π with a diameter."""
    return 1 / (2 * math.pi * STILL_AIR * covered_m)


def _channel(width_m: float, height_m: float, depth_m: float, soil_w_m_k: float) -> tuple[float, float]:
    """The resistances of its wall and of the soil."""
    wall = (width_m + height_m) / (math.pi * STILL_AIR * 2 * width_m * height_m)
    shape = math.log(3.5 * depth_m / height_m * (height_m / width_m) ** 0.25)
    return wall, shape / ((5.7 + 0.5 * width_m / height_m) * soil_w_m_k)


def channel_for(covered_m: float) -> tuple[float, float, float]:
    """Width, height and depth: the study's channel, or a larger one if the pipes need it."""
    height_m = max(HEIGHT_M, round(covered_m + 0.3, 2))
    return max(WIDTH_M, round(2 * covered_m + 0.5, 2)), height_m, max(DEPTH_M, height_m)


@lru_cache(1000)
def built_w_m_k(laying: str, bore_mm: float, thickness_mm: float, w_m_k: float) -> float:
    """One pipe of two alike."""
    _nominal, inner, outer = zip(*STANDARD_SIZES, strict=True)
    outer_m = (bore_mm + float(np.interp(bore_mm, inner, np.subtract(outer, inner)))) / 1000
    covered_m = outer_m + thickness_mm / 500
    if laying == "channel":
        beyond = _surface(covered_m) + 2 * sum(_channel(*channel_for(covered_m), SOIL_W_M_K))
    elif laying == "channelless":
        depth_m = max(DEPTH_M, covered_m)
        # Its own image in the ground's surface, and its neighbour 0.2 m away.
        beyond = math.log(4 * depth_m / covered_m * math.hypot(1, 2 * depth_m / (covered_m + 0.2))) / (
            2 * math.pi * SOIL_W_M_K
        )
    else:
        beyond = 1 / (math.pi * covered_m * (OPEN_AIR if laying == "overhead" else STILL_AIR))
    return 1 / (_layer(outer_m, thickness_mm / 1000, w_m_k) + beyond)


class InsulationTerms(Schema):
    insulation_w_m_k: float = Field(default=0.025, ge=0.005, le=5)
    soil_w_m_k: float = Field(default=SOIL_W_M_K, ge=0.1, le=10)
    channel_width_m: float = Field(default=WIDTH_M, ge=0.1, le=10)
    channel_height_m: float = Field(default=HEIGHT_M, ge=0.1, le=5)
    # To the pipes' axis.
    depth_m: float = Field(default=DEPTH_M, ge=0.1, le=20)
    supply_c: WaterC
    return_c: WaterC
    ambient_c: AmbientC
    # One of the two.
    thickness_mm: float | None = Field(default=None, ge=0, le=1000)
    norm_w_m: float | None = Field(default=None, gt=0, le=5000)

    def check(self) -> None:
        if (self.thickness_mm is None) == (self.norm_w_m is None):
            raise ValueError(gettext("Give either the thickness or the norm."))
        sizes = (self.channel_width_m, self.channel_height_m, self.depth_m, self.soil_w_m_k)
        if self.depth_m <= self.channel_height_m / 2 or _channel(*sizes)[1] <= 0:
            raise ValueError(gettext("The channel must lie deeper under the ground."))


class InsulationInput(InsulationTerms):
    outer_diameter_mm: float = Field(ge=10, le=1700)


class InsulationResult(Schema):
    thickness_mm: float
    channel_air_c: float
    # Of both pipes.
    loss_w_m: float
    explanation: list[Note]
    warnings: list[Note]


def _at(data: InsulationInput, thickness_mm: float) -> InsulationResult:
    covered_m = (data.outer_diameter_mm + 2 * thickness_mm) / 1000
    layer, surface = (
        _layer(data.outer_diameter_mm / 1000, thickness_mm / 1000, data.insulation_w_m_k),
        _surface(covered_m),
    )
    wall, soil = _channel(data.channel_width_m, data.channel_height_m, data.depth_m, data.soil_w_m_k)
    pipe, ground = layer + surface, wall + soil
    air_c = ((data.supply_c + data.return_c) / pipe + data.ambient_c / ground) / (2 / pipe + 1 / ground)
    loss_w_m = (air_c - data.ambient_c) / ground
    is_tight = 2 * covered_m > data.channel_width_m or covered_m > data.channel_height_m
    return InsulationResult(
        thickness_mm=thickness_mm,
        channel_air_c=air_c,
        loss_w_m=loss_w_m,
        explanation=[
            *([CHOSEN(mm=thickness_mm, norm=data.norm_w_m)] if data.norm_w_m else []),
            RESISTANCES(layer=layer, surface=surface, wall=wall, soil=soil),
            CHANNEL_AIR(air=air_c),
            LOSS(air=air_c, ambient=data.ambient_c, resistance=ground, loss=loss_w_m),
        ],
        warnings=[TOO_TIGHT(mm=1000 * covered_m)] if is_tight else [],
    )


def channel_insulation(data: InsulationInput) -> InsulationResult:
    if data.norm_w_m is None:
        return _at(data, data.thickness_mm or 0)
    for thickness_mm in range(STEP_MM, MOST_MM + 1, STEP_MM):
        if (result := _at(data, thickness_mm)).loss_w_m <= data.norm_w_m * NORM_SLACK:
            return result
    raise CalculationError(UNREACHABLE(mm=MOST_MM, norm=data.norm_w_m))
