"""A right-angled bend that takes up its own expansion, by chapter 5 of the Krasnoyarsk study."""

from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.notes import Note, Phrase
from apps.calculation.schema import AmbientC, Schema, WaterC

ELONGATION = Phrase(
    "bend.elongation", gettext_noop("Elongation: {alpha:n} × {length:n} × {difference:n} = {mm:2} mm (formula 9).")
)
FACTORS = Phrase(
    "bend.factors", gettext_noop("The legs are as {ratio:2} to 1, so C is {a:3}, {b:3} and {c:3} (formulas 10 to 12).")
)
STRESS = Phrase(
    "bend.stress", gettext_noop("Each stress is C × {unit:4} × {difference:n} / {leg:n} kgf/mm² (formulas 13 to 15).")
)
OVERSTRESSED = Phrase(
    "bend.overstressed",
    gettext_noop("{stress:2} kgf/mm² is over the allowed {most:n}. Lengthen the short leg, or fit an expansion joint."),
)


class BendInput(Schema):
    outer_diameter_mm: float = Field(ge=10, le=1700)
    long_leg_m: float = Field(ge=0.1, le=1000)
    short_leg_m: float = Field(ge=0.1, le=1000)
    water_c: WaterC
    design_air_c: AmbientC
    # Carbon steel at 130 °C. The study prints the modulus without its million.
    expansion_mm_m_k: float = Field(default=0.0124, gt=0, le=0.5)
    modulus_kgf_cm2: float = Field(default=1.95e6, ge=1000, le=3e6)
    allowed_kgf_mm2: float = Field(default=8, gt=0, le=100)

    def check(self) -> None:
        if self.short_leg_m > self.long_leg_m:
            raise ValueError(gettext("The short leg is longer than the long one."))
        if self.water_c < self.design_air_c:
            raise ValueError(gettext("The water is colder than the air."))


class BendResult(Schema):
    # Of both legs.
    elongation_mm: float
    # At the short leg's anchor, at the long leg's, and in the bend.
    stress_a_kgf_mm2: float
    stress_b_kgf_mm2: float
    stress_c_kgf_mm2: float
    holds: bool
    explanation: list[Note]
    warnings: list[Note]


def l_bend(data: BendInput) -> BendResult:
    n, difference_c, length_m = (
        data.long_leg_m / data.short_leg_m,
        data.water_c - data.design_air_c,
        data.long_leg_m + data.short_leg_m,
    )
    a = 1.5 * (n**3 + 2 * n**2 + 1) / (n * (n + 1))
    b = 1.5 * (n**3 + 2 * n + 1) / (n**2 * (n + 1))
    c = 3 * (n**2 + 1) / (n * (n + 1))
    unit = data.expansion_mm_m_k * data.modulus_kgf_cm2 * data.outer_diameter_mm / 1e8
    stresses = [factor * unit * difference_c / data.short_leg_m for factor in (a, b, c)]
    elongation_mm, holds = data.expansion_mm_m_k * length_m * difference_c, max(stresses) <= data.allowed_kgf_mm2
    return BendResult(
        elongation_mm=elongation_mm,
        stress_a_kgf_mm2=stresses[0],
        stress_b_kgf_mm2=stresses[1],
        stress_c_kgf_mm2=stresses[2],
        holds=holds,
        explanation=[
            ELONGATION(alpha=data.expansion_mm_m_k, length=length_m, difference=difference_c, mm=elongation_mm),
            FACTORS(ratio=n, a=a, b=b, c=c),
            STRESS(unit=unit, difference=difference_c, leg=data.short_leg_m),
        ],
        warnings=[] if holds else [OVERSTRESSED(stress=max(stresses), most=data.allowed_kgf_mm2)],
    )
