"""What a two-party act adds to a bill or takes off it (clauses 2.2.9, 3.2.3 and 6.4)."""

from collections.abc import Callable
from decimal import Decimal
from typing import Annotated

from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.act.pricing import amount_of, priced
from apps.calculation.act.schema import FindingKind, Positive, Row
from apps.calculation.bare_pipe import BarePipeInput, bare_pipe
from apps.calculation.formats import round_half_up
from apps.calculation.losses.conditions import water_density_t_m3
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.schema import Amount, Day, Percent, Schema

Celsius = Annotated[Decimal, Field(ge=0, le=200)]

LEAK_MASS = Phrase(
    "finding.leak-mass",
    gettext_noop(
        "Water lost above the norm: ({flow:n} − {norm:n}) m³/h × {hours:n} h × {density:4} t/m³ = {mass:3} t."
    ),
)
LEAK_HEAT = Phrase(
    "finding.leak-heat", gettext_noop("Its heat: {mass:3} t × ({water:n} − {cold:n}) °C / 1000 = {gcal:3} Gcal.")
)
WITHIN_NORM = Phrase("finding.within-norm", gettext_noop("The leak is within the contract's norm of {norm:n} m³/h."))
RAISED = Phrase(
    "finding.raised",
    gettext_noop("{gcal:3} Gcal were taken unaccounted, and are billed at {factor:n} times the price."),
)
SURCHARGED = Phrase(
    "finding.surcharged",
    gettext_noop(
        "{gcal:3} Gcal were used in breach of the regime. They bear a surcharge up to {factor:n} times the price."
    ),
)
NOT_SUPPLIED = Phrase(
    "finding.not-supplied",
    gettext_noop("Not supplied: {base:3} Gcal × {hours:n} h / {all_hours} h = {gcal:3} Gcal."),
)
DISCOUNT = Phrase("finding.discount", gettext_noop("The price of {gcal:3} Gcal is reduced by {percent:n} %."))
AGREED = Phrase("finding.agreed", gettext_noop("The parties agree to change the quantity by {gcal:3} Gcal."))


class LeakInput(Schema):
    flow_m3_h: Positive
    norm_m3_h: Positive = Decimal(0)
    water_c: Celsius
    cold_water_c: Celsius
    price_per_t: Positive = Decimal(0)

    def check(self) -> None:
        if self.water_c <= self.cold_water_c:
            raise ValueError(gettext("The network's water must be warmer than the cold water."))


class FindingInput(Schema):
    kind: FindingKind
    start: Day
    end: Day
    price: Positive
    pipe: BarePipeInput | None = None
    leak: LeakInput | None = None
    # The quantity found or agreed; for an interruption or poor quality, that of the days in question.
    gcal: Amount | None = None
    hours: Positive | None = None
    percent: Percent | None = None
    factor: Decimal = Field(default=Decimal(1), ge=1, le=100)
    # It takes back an earlier act with the same figures.
    cancels: bool = False

    @property
    def all_hours(self) -> int:
        return 24 * (self.end - self.start).days

    def check(self) -> None:
        needed = {"bare-pipe": ["pipe"], "leak": ["leak"], "poor-quality": ["gcal", "percent"]}.get(self.kind, ["gcal"])
        if lacking := [name for name in needed if getattr(self, name) is None]:
            raise ValueError(gettext("This kind of act needs: %(names)s.") % {"names": ", ".join(lacking)})
        if self.end <= self.start:
            raise ValueError(gettext("The end is before the start."))
        if self.hours is not None and not 0 < self.hours <= self.all_hours:
            raise ValueError(gettext("The hours do not fit into the days."))
        if self.gcal is not None and self.gcal < 0 and self.kind != "agreed":
            raise ValueError(gettext("Only an agreed change can be below zero."))


class FindingResult(Schema):
    quantity_gcal: Decimal
    amount: Decimal
    rows: list[Row]
    explanation: list[Note]
    warnings: list[Note] = []


def _result(
    data: FindingInput, gcal: Decimal, explanation: list[Note], price_share: Decimal = Decimal(1), is_heat: bool = True
) -> FindingResult:
    gcal = round_half_up(-gcal if data.cancels else gcal, 3)
    rows = [priced(data.start, data.end, gcal, data.price if price_share == 1 else data.price * price_share)]
    quantity = gcal if is_heat else Decimal("0.000")
    return FindingResult(quantity_gcal=quantity, amount=amount_of(rows), rows=rows, explanation=explanation)


def _bare_pipe(data: FindingInput, _gcal: Decimal) -> FindingResult:
    assert data.pipe is not None
    found = bare_pipe(data.pipe)
    if found.loss_gcal is None:
        raise CalculationError(*found.warnings)
    return _result(data, Decimal(found.loss_gcal), found.explanation).model_copy(update={"warnings": found.warnings})


def _leak(data: FindingInput, _gcal: Decimal) -> FindingResult:
    leak, hours = data.leak, data.hours or Decimal(data.all_hours)
    assert leak is not None
    if leak.flow_m3_h <= leak.norm_m3_h:
        raise CalculationError(WITHIN_NORM(norm=leak.norm_m3_h))
    density = round_half_up(Decimal(water_density_t_m3(float(leak.water_c))), 4)
    mass = round_half_up((leak.flow_m3_h - leak.norm_m3_h) * hours * density, 3)
    gcal = mass * (leak.water_c - leak.cold_water_c) / 1000
    explanation = [
        LEAK_MASS(flow=leak.flow_m3_h, norm=leak.norm_m3_h, hours=hours, density=density, mass=mass),
        LEAK_HEAT(mass=mass, water=leak.water_c, cold=leak.cold_water_c, gcal=gcal),
    ]
    found = _result(data, gcal, explanation)
    if not leak.price_per_t:
        return found
    rows = [*found.rows, priced(data.start, data.end, -mass if data.cancels else mass, leak.price_per_t, "t")]
    return found.model_copy(update={"rows": rows, "amount": amount_of(rows)})


def _unaccounted(data: FindingInput, gcal: Decimal) -> FindingResult:
    return _result(data, gcal, [RAISED(gcal=gcal, factor=data.factor)], data.factor)


def _breach(data: FindingInput, gcal: Decimal) -> FindingResult:
    return _result(data, gcal, [SURCHARGED(gcal=gcal, factor=data.factor)], data.factor - 1, is_heat=False)


def _interruption(data: FindingInput, base: Decimal) -> FindingResult:
    hours = data.hours or Decimal(data.all_hours)
    gcal = base * hours / data.all_hours
    return _result(data, -gcal, [NOT_SUPPLIED(base=base, hours=hours, all_hours=data.all_hours, gcal=gcal)])


def _poor_quality(data: FindingInput, gcal: Decimal) -> FindingResult:
    assert data.percent is not None
    return _result(data, gcal, [DISCOUNT(gcal=gcal, percent=data.percent)], -data.percent / 100, is_heat=False)


def _agreed(data: FindingInput, gcal: Decimal) -> FindingResult:
    return _result(data, gcal, [AGREED(gcal=gcal)])


RULES: dict[FindingKind, Callable[[FindingInput, Decimal], FindingResult]] = {
    "bare-pipe": _bare_pipe,
    "leak": _leak,
    "unaccounted": _unaccounted,
    "breach": _breach,
    "interruption": _interruption,
    "poor-quality": _poor_quality,
    "agreed": _agreed,
}


def two_party_act(data: FindingInput) -> FindingResult:
    return RULES[data.kind](data, data.gcal or Decimal(0))
