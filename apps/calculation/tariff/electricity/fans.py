"""Clause 5.6.1 of resolution 1188: a boiler's fans and exhausters."""

import numpy as np
from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Phrase
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity import motors
from apps.calculation.tariff.electricity.plant import Duty

AIR_KG_M3 = 1.293

DOUBTFUL_DUTY = Phrase(
    "power.doubtful-duty", gettext_noop("Table 5.5's last factor, 1.1, breaks its run. It is used as printed.")
)
NO_DENSITY = Phrase("power.no-density", gettext_noop("Table 5.4 has no column for this fuel. Brown coal's is used."))


def _density_kg_m3(duty: Duty, fuel: str, excess_air: float) -> float:
    if duty.device.kind == "fan":
        return AIR_KG_M3
    table = read_document("electricity")["flue_gas_density"]
    if fuel not in table:
        duty.work.remark("default", NO_DENSITY())
    return float(np.interp(excess_air, table["excess_air"], table.get(fuel, table["brown-coal"])))


def _by_rating_kw(duty: Duty, flow_m3_h: float, margin: float, reduction: float) -> float:
    device, work, table = duty.device, duty.work, read_document("electricity")["fan_duty"]
    if device.variable_speed or not (device.rated_flow and device.rated_head and device.efficiency):
        raise duty.lacks("fan")
    if (share := flow_m3_h / device.rated_flow) > 1:
        raise work.refusal(motors.BEYOND_CURVE(flow=flow_m3_h, most=device.rated_flow))
    if share < table["flow"][0]:
        work.remark("warning", motors.BEFORE_CURVE())
    if share > table["flow"][-2]:
        work.remark("doubt", DOUBTFUL_DUTY())
    rated_kw = work(f.fan_rated_kw, device.rated_flow, device.rated_head, device.efficiency)
    return work(f.fan_by_rating_kw, rated_kw, np.interp(share, table["flow"], table["factor"]), margin, reduction)


def _by_pressure_kw(duty: Duty, flow_m3_h: float, margin: float, reduction: float) -> float:
    device, head, efficiency = duty.device, duty.device.head, duty.device.efficiency
    if device.curve:
        curve_head, efficiency = motors.on_curve(duty, flow_m3_h)
        head = head or curve_head / reduction
        duty.work(f.passport_head, head, reduction)
    assert head is not None
    assert efficiency is not None
    if device.variable_speed:
        efficiency = 0.96 * (device.efficiency or max(point[2] for point in device.curve))
    drive = 0.93 if device.kind == "exhauster" or device.has_belt else motors.BEARINGS
    motor = motors.motor_efficiency(duty, f.fan_kw(margin, flow_m3_h, head, efficiency, 1, drive))
    return duty.work(f.fan_kw, margin, flow_m3_h, head, efficiency, motor, drive)


def fan_kwh(duty: Duty) -> float:
    device, work, (year,) = duty.device, duty.work, duty.boilers()
    gcal, hours = (
        duty.within_seasons(year.gcal),
        duty.within_seasons(year.hours) if device.hours is None else device.hours,
    )
    if not (gcal and hours):
        return 0
    is_fan, mm_hg = device.kind == "fan", duty.plant.choice("pressure_mm_hg")
    gas_c, excess_air, flow_m3_h = duty.choice("medium_c"), duty.choice("excess_air"), device.flow
    if not flow_m3_h:
        if not (unit_m3 := year.fuel.air_m3 if is_fan else year.fuel.flue_gas_m3):
            raise duty.lacks("volumes")
        rate = duty.within_seasons(year.production_kg) / gcal
        flow_m3_h = work(
            f.air_m3_h if is_fan else f.flue_gas_m3_h,
            rate,
            gcal,
            unit_m3,
            excess_air,
            year.equivalent,
            hours,
            gas_c,
            mm_hg,
        )
    is_measured, reduction = bool(device.head and device.efficiency), 1.0
    if device.curve or not is_measured:
        reduction = work(
            f.reduction_factor,
            gas_c,
            _density_kg_m3(duty, year.fuel.kind, excess_air),
            duty.choice("passport_c"),
            mm_hg,
        )
    find_kw = _by_pressure_kw if device.curve or is_measured else _by_rating_kw
    return work(
        f.energy_kwh,
        device.count * find_kw(duty, motors.each_flow(duty, flow_m3_h), 1.1 if is_fan else 1.2, reduction),
        hours,
    )


def burner_fan_kwh(duty: Duty) -> float:
    device, (year,) = duty.device, duty.boilers()
    if not device.power_kw:
        raise duty.lacks("power")
    if not (running_h := duty.within_seasons(year.hours)):
        return 0
    use = (
        1.05 * duty.within_seasons(year.gcal) / running_h / year.boiler.rated_gcal_h if device.variable_speed else 0.95
    )
    return duty.work(
        f.burner_fan_kwh, device.count * device.power_kw, use, running_h if device.hours is None else device.hours
    )
