"""Where the method gives a range or a fallback. Forms show these, and the calculation takes their defaults."""

from django.utils.translation import gettext_noop as _

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Phrase
from apps.calculation.tariff.boiler import BoilerTerms, fuel_class
from apps.calculation.tariff.working import Range, fixed

NAMES = {
    field: Phrase(f"range.{field}", label)
    for field, label in {
        "hours": _("Hours a year"),
        "power_kw": _("Power, kW"),
        "use_factor": _("Use factor"),
        "head": _("Head, m"),
        "efficiency": _("Efficiency"),
        "motor_efficiency": _("Motor's efficiency"),
        "wear_percent": _("Loss of efficiency by wear, %; the method's graph of it is missing"),
        "passport_c": _("Temperature of the passport's curve, °C"),
        "medium_c": _("Temperature, °C"),
        "excess_air": _("Excess air"),
        "difference_c": _("Temperature difference, °C"),
        "share": _("Share of the flow"),
        "hours_a_day": _("Hours a day"),
        "local_head_m": _("Head lost in a building's hot water pipes, m"),
        "loss_m_m": _("Head lost on a metre of supply pipe, m"),
        "circulation_loss_m_m": _("Head lost on a metre of circulation pipe, m"),
        "hot_water_peak": _("Peak hot water load against the mean"),
        "exchanger_c": _("Rise of the return by the heat exchangers, °C"),
        "regulated_percent": _("Flow that the regulators save in mild weather, %"),
        "pressure_mm_hg": _("Barometric pressure, mm Hg"),
        "fuel_preparation_kwh_gcal": _("Fuel preparation, kWh/Gcal"),
        "break_c": _("The graph's break point, °C"),
    }.items()
}
SITE = {
    "hot_water_peak": fixed(2.4),
    "exchanger_c": Range(5, 10),
    "regulated_percent": Range(10, 15),
    "pressure_mm_hg": fixed(760),
}
# The method calls these approximate, or lets a passport or a test replace them.
_MOTOR = {"motor_efficiency": Range(0.85, 0.92, is_binding=False)}
_PUMP = {**_MOTOR, "efficiency": Range(0.6, 0.84, 0.7, is_binding=False), "wear_percent": fixed(0)}
_PUMP_USE, _FAN_USE = {"use_factor": Range(0.7, 0.8)}, {"use_factor": Range(0.65, 0.75)}
_LOCAL = {"local_head_m": Range(4, 8)}
_COOLING = {"difference_c": fixed(10)}
DEVICES: dict[str, dict[str, Range]] = {
    "fan": {**_MOTOR, "medium_c": Range(25, 30, is_binding=False), "passport_c": fixed(20)},
    "exhauster": {**_MOTOR, "passport_c": fixed(200)},
    "feed-pump": _PUMP,
    "recirculation-pump": _PUMP,
    "fuel-handling": _PUMP_USE,
    "other-pump": _PUMP_USE,
    "sanitary-fan": _FAN_USE,
    "raw-water-pump": {**_PUMP, "head": Range(25, 30, is_binding=False), "share": Range(0.01, 0.02)},
    "treatment-pump": _PUMP_USE,
    "vacuum-pump": _FAN_USE,
    "makeup-pump": _PUMP,
    "network-pump": _PUMP,
    "hot-water-booster": {**_PUMP, **_LOCAL},
    "circulation-pump": {**_PUMP, **_COOLING, "head": Range(15, 25, is_binding=False), "share": Range(0.8, 0.87)},
    "circulation-booster": {
        **_PUMP, **_LOCAL, **_COOLING, "loss_m_m": Range(0.035, 0.04), "circulation_loss_m_m": Range(0.01, 0.012)
    },
    "boosting-pump": {**_PUMP, "efficiency": Range(0.7, 0.75, is_binding=False)},
    "mixing-pump": {**_PUMP, "loss_m_m": Range(0.01, 0.015)},
    "magnetic-treatment": {"power_kw": Range(0.15, 0.3, is_binding=False)},
    "lighting": {"hours": fixed(4800)},
    "dark-room-lighting": {"hours": fixed(7700)},
    "outdoor-lighting": {"hours": fixed(4800)},
    "ventilation": _FAN_USE,
    "instrument": {"power_kw": fixed(0.025)},
}  # fmt: skip
LEAST_INLET_C = {"gas": Range(60, 70), "liquid": Range(70, 110, 80), "solid": Range(70, 90)}


def _flue_gas_c(boiler: BoilerTerms) -> Range:
    """Table 5.3, or the wide range of clause 5.6.1 where it has no cell."""
    row = read_document("electricity")["flue_gas_c"].get("hard-coal" if boiler.fuel == "anthracite" else boiler.fuel)
    column = 2 if boiler.kind != "steam" else 0 if boiler.rated_gcal_h > 20 else 1
    low, high = row[column] if row and 2 <= boiler.rated_gcal_h <= 50 else (140, 200)
    return Range(low, high, is_binding=False)


def device_ranges(kind: str, boiler: BoilerTerms | None) -> dict[str, Range]:
    """Some depend on the boiler that the device serves. A regime chart may give other figures than table 5.2."""
    found = dict(DEVICES.get(kind, {}))
    is_solid = boiler is not None and fuel_class(boiler.fuel) == "solid"
    if boiler and kind == "fan":
        found["excess_air"] = Range(1.2, 1.25, None, False) if is_solid else Range(1.05, 1.1, None, False)
    if boiler and kind == "exhauster":
        found["excess_air"] = Range(1.55, 1.7, None, False) if is_solid else Range(1.2, 1.6, None, False)
        found["medium_c"] = _flue_gas_c(boiler)
    if boiler and kind == "recirculation-pump":
        found["medium_c"] = LEAST_INLET_C[fuel_class(boiler.fuel)]
        found["head"] = Range(15, 25, None, False) if boiler.rated_gcal_h <= 10 else Range(25, 35, None, False)
    return found
