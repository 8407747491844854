"""From a flow to a motor's electricity (resolution 1188, clauses 5.4 to 5.6.2), and the calculator `pump-power`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from django.utils.translation import gettext_noop
from pydantic import Field

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Phrase
from apps.calculation.schema import Schema
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity.plant import Duty
from apps.calculation.tariff.electricity.schema import Efficiency, Size
from apps.calculation.tariff.working import Step, Working

BEARINGS = 0.98
FREE_OVERHAULS = 3

BEYOND_CURVE = Phrase(
    "power.beyond-curve",
    gettext_noop("It must move {flow:2} each, but its curve or rating ends at {most:n}. More must work at once."),
)
BEFORE_CURVE = Phrase(
    "power.before-curve", gettext_noop("Its flow is below its curve or table, whose first point is used.")
)
OVERLOADED = Phrase("power.overloaded", gettext_noop("It needs {needed:1} kW, but its motor has {rated:n}."))
NO_HEAD_NEEDED = Phrase("power.no-head-needed", gettext_noop("The inlet's head is enough, so the pump has no work."))


class Regime(NamedTuple):
    when: str
    flow: float
    hours: float


def each_flow(duty: Duty, flow: float) -> float:
    """Clause 5.4."""
    return flow * 0.34 if duty.device.count == 3 else flow / duty.device.count


def on_curve(duty: Duty, flow: float) -> tuple[float, float]:
    """The head and the efficiency."""
    flows, heads, efficiencies = zip(*duty.device.curve, strict=True)
    if flow > flows[-1]:
        raise duty.work.refusal(BEYOND_CURVE(flow=flow, most=flows[-1]))
    if flow < flows[0]:
        duty.work.remark("warning", BEFORE_CURVE())
    return float(np.interp(flow, flows, heads)), float(np.interp(flow, flows, efficiencies))


def motor_efficiency(duty: Duty, shaft_kw: float) -> float:
    """By table 5.1 where the motor's rating is known. With variable speed it is the rated one."""
    device, table = duty.device, read_document("electricity")["motor"]
    if device.power_kw and shaft_kw > device.power_kw:
        duty.work.remark("warning", OVERLOADED(needed=shaft_kw, rated=device.power_kw))
    if device.motor_efficiency or not device.power_kw:
        return duty.choice("motor_efficiency")
    return float(
        np.interp(1 if device.variable_speed else shaft_kw / device.power_kw, table["load"], table["efficiency"])
    )


def _pump_kw(duty: Duty, work: Working, flow_t_h: float, needed_head: Callable[[], float], unsteady: float) -> float:
    device = duty.device
    if device.curve and not device.variable_speed:
        head_m, efficiency = on_curve(duty, flow_t_h)
    else:
        head_m = needed_head()
        efficiency = max(point[2] for point in device.curve) if device.curve else duty.choice("efficiency")
    if head_m <= 0:
        duty.work.remark("warning", NO_HEAD_NEEDED())
        return 0
    overhauls, wear = 1.5 * max(device.overhauls - FREE_OVERHAULS, 0), duty.choice("wear_percent")
    if overhauls or wear:
        efficiency = max(work(f.worn_percent, 100 * efficiency, overhauls, wear), 10) / 100
    efficiency *= 1 if device.variable_speed else unsteady
    motor = motor_efficiency(duty, f.pump_kw(flow_t_h, head_m, efficiency, 1, BEARINGS))
    return work(
        f.variable_speed_pump_kw if device.variable_speed else f.pump_kw, flow_t_h, head_m, efficiency, motor, BEARINGS
    )


def pumped_kwh(
    duty: Duty, regimes: Sequence[Regime], head: Callable[[Working, Regime], float] | None = None, unsteady: float = 1
) -> float:
    """`head` is asked for only if no curve gives it. `unsteady` lowers the efficiency of a pump whose flow swings."""
    device, hours, total = duty.device, sum(regime.hours for regime in regimes), 0.0
    for regime in regimes:
        work, flow = duty.work.during(regime.when), device.flow or regime.flow
        if not (flow > 0 and regime.hours):
            continue

        def needed_head(work: Working = work, regime: Regime = regime) -> float:
            if head:
                return head(work, regime)
            if device.head is None and "head" not in duty.ranges:
                raise duty.lacks("head")
            return device.head or duty.choice("head")

        power_kw = device.count * _pump_kw(duty, work, each_flow(duty, flow), needed_head, unsteady)
        total += work(
            f.energy_kwh, power_kw, regime.hours if device.hours is None else device.hours * regime.hours / hours
        )
    return total


class PumpInput(Schema):
    flow_t_h: Size
    head_m: Size
    pump_efficiency: Efficiency
    motor_efficiency: Efficiency
    variable_speed: bool = False
    hours: float = Field(ge=0, le=8784)


class PumpResult(Schema):
    power_kw: float
    energy_kwh: float
    steps: list[Step]


def pump_power(data: PumpInput) -> PumpResult:
    work, used = Working(), f.variable_speed_pump_kw if data.variable_speed else f.pump_kw
    power_kw = work(used, data.flow_t_h, data.head_m, data.pump_efficiency, data.motor_efficiency, BEARINGS)
    return PumpResult(power_kw=power_kw, energy_kwh=work(f.energy_kwh, power_kw, data.hours), steps=work.steps)
