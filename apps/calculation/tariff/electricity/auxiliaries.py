"""What resolution 1188 counts by installed power or by a table: small drives, lighting, instruments and tests."""

from django.utils.translation import gettext_noop

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import Phrase
from apps.calculation.tariff.boiler import fuel_class
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity import ranges
from apps.calculation.tariff.electricity.plant import Duty, Plant
from apps.calculation.tariff.working import Range, fixed

# The formula, and the use factor where the method fixes it.
INSTALLED = {
    "fuel-handling": (f.treatment_kwh, None),
    "other-pump": (f.other_blower_kwh, None),
    "sanitary-fan": (f.other_blower_kwh, None),
    "treatment-pump": (f.treatment_kwh, None),
    "vacuum-pump": (f.treatment_kwh, None),
    "ventilation": (f.ventilation_kwh, None),
    "lighting": (f.lighting_kwh, 0.8),
    "dark-room-lighting": (f.lighting_kwh, 0.8),
    "outdoor-lighting": (f.lighting_kwh, 1),
}

TIMES = Phrase(
    "power.times", gettext_noop("Formula 82 is printed as a sum of the power and the hours. They are multiplied.")
)
BY_TABLE = Phrase("power.by-table", gettext_noop("Table {table} gives {kwh:n} kWh for each test."))
DOUBTFUL = Phrase("power.doubtful", gettext_noop("Table {table} has a doubtful value here. It is used as printed."))
TABLE_5_12 = Phrase("power.table-5-12", gettext_noop("Table 5.12 prints 208 MW for 30 Gcal/h. It is 35."))


def installed_kwh(duty: Duty) -> float:
    device = duty.device
    if not device.power_kw or (device.hours is None and "hours" not in duty.ranges):
        raise duty.lacks("power")
    hours = duty.choice("hours") if device.hours is None else device.hours
    if device.kind == "drainage-pump":
        return duty.work(f.drainage_kwh, device.count * device.power_kw, hours)
    used, factor = INSTALLED[device.kind]
    return duty.work(used, device.count * device.power_kw, factor or duty.choice("use_factor"), hours)


def _working_hours(duty: Duty) -> float:
    return duty.choice("hours", fixed(sum(season.hours for season in duty.seasons)))


def magnetic_kwh(duty: Duty) -> float:
    return duty.work(f.magnetic_kwh, duty.choice("power_kw"), duty.device.count, _working_hours(duty))


def instrument_kwh(duty: Duty) -> float:
    megawatts = duty.plant.capacity_mw
    cabinet = fixed(0.2 if megawatts <= 1 else 1.0 if megawatts <= 10 else 1.5)
    duty.work.remark("correction", TIMES())
    power_kw = duty.choice("power_kw", cabinet if duty.device.kind == "cabinet" else None)
    return duty.work(f.instrument_kwh, duty.device.count * power_kw, _working_hours(duty))


def test_kwh(duty: Duty) -> float:
    device, tables = duty.device, read_document("electricity")
    if device.energy_kwh is not None:
        return device.count * device.energy_kwh
    rows, size, table = (
        tables["tests"].get(device.tested, []),
        device.size,
        "5.13" if "mill" in (device.tested or "") else "5.11",
    )
    if device.kind == "boiler-test":
        boiler = duty.boilers()[0].boiler
        rows = tables["boiler_tests"][
            "fire-tube" if boiler.is_fire_tube or boiler.kind == "fire-tube" else "water-tube"
        ]
        size, table = boiler.rated_gcal_h, "5.12"
    if not (size and (row := next((each for each in rows if size <= each[0]), None))):
        raise duty.lacks("test")
    duty.work.remark("default", BY_TABLE(table=table, kwh=row[1]))
    if (device.tested, row[0]) == ("pump-own-plate", 2.3):
        duty.work.remark("doubt", DOUBTFUL(table=table))
    if (table, row[0]) == ("5.12", 30):
        duty.work.remark("correction", TABLE_5_12())
    return device.count * row[1]


def preparation_range(fuel: str, rated_gcal_h: float) -> Range:
    """Table 5.6."""
    return next(
        Range(low, high)
        for most, low, high in read_document("electricity")["fuel_preparation"][fuel]
        if rated_gcal_h <= most
    )


def fuel_preparation_kwh(plant: Plant) -> float:
    """For a boiler house that lists no fuel handling of its own. A chosen rate is solid fuel's, if any is burnt."""
    rated_gcal_h, given, total = (
        sum(each.boiler.rated_gcal_h for each in plant.boilers),
        plant.site.fuel_preparation_kwh_gcal,
        0.0,
    )
    for fuel in ("solid", "liquid"):
        if gcal := sum(each.gcal.sum() for each in plant.boilers if fuel_class(each.fuel.kind) == fuel):
            rate = plant.work.pick(
                ranges.NAMES["fuel_preparation_kwh_gcal"], given, preparation_range(fuel, rated_gcal_h)
            )
            total, given = total + plant.work(f.fuel_preparation_kwh, rate, gcal), None
            if fuel == "solid" and 5 < rated_gcal_h <= 30:
                plant.work.remark("doubt", DOUBTFUL(table="5.6"))
    return total
