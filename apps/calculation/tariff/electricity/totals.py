"""Chapter 5 of resolution 1188 for one site: each device, the grid's losses, and the three activities' shares."""

from collections.abc import Callable

from apps.calculation.norms.tables import read_document
from apps.calculation.notes import CalculationError, Note
from apps.calculation.tariff.electricity import auxiliaries, fans, hot_water, pumps
from apps.calculation.tariff.electricity import formulas as f
from apps.calculation.tariff.electricity.flows import Flows
from apps.calculation.tariff.electricity.plant import Duty, Plant
from apps.calculation.tariff.electricity.schema import ACTIVITIES, Activity, Device, DeviceUse, SiteUse

PUMPS: dict[str, Callable[[Duty, Flows], float]] = {
    "feed-pump": pumps.feed_kwh,
    "recirculation-pump": pumps.recirculation_kwh,
    "raw-water-pump": pumps.raw_water_kwh,
    "makeup-pump": pumps.makeup_kwh,
    "network-pump": pumps.network_kwh,
    "boosting-pump": pumps.network_kwh,
    "mixing-pump": pumps.mixing_kwh,
    "hot-water-booster": hot_water.booster_kwh,
    "circulation-pump": hot_water.circulation_kwh,
    "circulation-booster": hot_water.circulation_booster_kwh,
}
TESTS = ("equipment-test", "boiler-test", "planned-test")
OTHERS: dict[str, Callable[[Duty], float]] = {
    **dict.fromkeys(("fan", "exhauster"), fans.fan_kwh),
    "burner-fan": fans.burner_fan_kwh,
    **dict.fromkeys((*auxiliaries.INSTALLED, "drainage-pump"), auxiliaries.installed_kwh),
    "magnetic-treatment": auxiliaries.magnetic_kwh,
    **dict.fromkeys(("instrument", "cabinet"), auxiliaries.instrument_kwh),
    **dict.fromkeys(TESTS, auxiliaries.test_kwh),
}
# Clauses 5.6 and 5.10. The other kinds are transport's (5.7).
PRODUCTION = (
    "fan",
    "exhauster",
    "burner-fan",
    "feed-pump",
    "recirculation-pump",
    "fuel-handling",
    "other-pump",
    "sanitary-fan",
)
AUXILIARY = ("lighting", "dark-room-lighting", "outdoor-lighting", "ventilation", "instrument", "cabinet", *TESTS)
OWN_ACTIVITY: dict[str, Activity] = {
    "boiler-house": "production",
    "substation": "transport",
    "pumping-station": "transport",
    "building-substation": "supply",
}


def _activity(plant: Plant, device: Device) -> Activity | None:
    if device.activity or device.kind in AUXILIARY:
        return device.activity
    return "transport" if plant.is_house and device.kind not in PRODUCTION else OWN_ACTIVITY[plant.site.kind]


def _grid_loss_kwh(plant: Plant, used_kwh: float) -> float:
    percents = read_document("electricity")["grid_percent"][str(plant.site.grid_kv)]
    lost = {part: used_kwh * percent / 100 for part, percent in percents.items() if part in plant.site.grid}
    return plant.work(f.grid_loss_kwh, lost.pop("transformer", 0), sum(lost.values()))


def site_use(plant: Plant) -> SiteUse:
    """Raises CalculationError with the faults of all its devices."""
    site, flows, uses, faults = plant.site, Flows(plant), [], list[Note]()
    for device in site.devices:
        duty = Duty(plant, device)
        try:
            kwh = PUMPS[device.kind](duty, flows) if device.kind in PUMPS else OTHERS[device.kind](duty)
        except CalculationError as error:
            faults += error.notes
        else:
            uses.append(DeviceUse(name=device.name, kind=device.kind, activity=_activity(plant, device), kwh=kwh))
    if faults:
        raise CalculationError(*faults)
    lists_handling = any(device.kind == "fuel-handling" for device in site.devices)
    if plant.is_house and not lists_handling and (kwh := auxiliaries.fuel_preparation_kwh(plant)):
        uses.append(DeviceUse(name="", kind="fuel-preparation", activity="production", kwh=kwh))
    if site.grid:
        uses.append(
            DeviceUse(
                name="", kind="grid-losses", activity=None, kwh=_grid_loss_kwh(plant, sum(use.kwh for use in uses))
            )
        )
    direct = {activity: sum(use.kwh for use in uses if use.activity == activity) for activity in ACTIVITIES}
    weights = (
        direct
        if any(direct.values())
        else {activity: float(activity == OWN_ACTIVITY[site.kind]) for activity in ACTIVITIES}
    )
    shared = sum(use.kwh for use in uses if use.activity is None) / sum(weights.values())
    return SiteUse(
        name=site.name,
        devices=uses,
        kwh={activity: direct[activity] + shared * weights[activity] for activity in ACTIVITIES},
    )
