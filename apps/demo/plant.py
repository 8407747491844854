"""The demo's invented boiler houses and their base year, as tables. The town's has a little of everything."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext

from apps.boilerhouses.models.devices import KINDS
from apps.demo.tables import CLIMATE_C, DESIGN_AIR_C, INDOOR_C, DemoTables, Table

TOWN_HEATING_GCAL_H, TOWN_HOT_WATER_GCAL_H = 21, 2.4
# Of each month's days.
HEATED = [1, 1, 1, 1, 10 / 31, 0, 0, 0, 11 / 30, 1, 1, 1]


def _devices(site: str, *rows: tuple[str, dict[str, Any]]) -> Table:
    return [
        {"site": site, "kind": kind, "name": f"{KINDS[kind][0]} {terms.get('boiler', '')}", **terms}
        for kind, terms in rows
    ]


class DemoPlant:
    def __init__(self, tables: DemoTables) -> None:
        self.village, self.town, self.year = tables.source, tables.town_source, tables.today.year + 1
        self.substation = gettext("Central substation 1")
        self.gas, self.chips = gettext("Natural gas"), gettext("Wood chips")

    def __iter__(self) -> Iterator[tuple[str, Table]]:
        for kind in ("sites", "fuels", "boilers", "repairs", "equipment", "plan", "actuals"):
            yield kind, getattr(self, kind)()

    def sites(self) -> Table:
        town = {"heating_gcal_h": TOWN_HEATING_GCAL_H, "hot_water_gcal_h": TOWN_HOT_WATER_GCAL_H}
        town |= {"steam_kgf_cm2": 8, "has_regulators": True, "has_circulation": True, "transformer": True}
        served = {"heating_gcal_h": 3.2, "hot_water_gcal_h": 0.6}
        return [
            {"site": self.village, "source": self.village, "kind": "boiler-house"},
            {"site": self.town, "source": self.town, "kind": "boiler-house", **town},
            {"site": self.substation, "source": self.town, "kind": "substation", **served},
        ]

    def fuels(self) -> Table:
        gas = {"fuel": self.gas, "kind": "gas", "air_m3": 9.6, "flue_gas_m3": 10.8}
        chips = {"fuel": self.chips, "kind": "chips", "air_m3": 2.9, "flue_gas_m3": 3.8}
        certificates = [(gas, 8190, 5200), (gas, 8240, 3900), (chips, 2450, 800)]
        return [
            fuel | {"number": f"D-{at}", "date": date(self.year - 1, at, 1), "calorific_kcal": kcal, "quantity": amount}
            for at, (fuel, kcal, amount) in enumerate(certificates, start=1)
        ]

    def boilers(self) -> Table:
        chart = {"regime_chart": "40: 157,2; 60: 156,1; 90: 157,8", "regime_tested_in": self.year - 2}
        solid = {"fuel": self.chips, "rated_gcal_h": 0.6, "passport_efficiency_percent": 84}
        rows: list[tuple[str, str, int, dict[str, Any]]] = [
            (self.village, "КСВа-2,0Гс", 2008, {}),
            (self.village, "КВм-0,7", 2019, solid),
            (self.village, "КСВа-0,63Гн", 2012, {}),
            (self.town, "КВ-ГМ-10", 1998, chart),
            (self.town, "КВ-ГМ-10", 2006, {"has_heat_recovery": True, "heat_recovery_gcal_h": 0.45}),
            (self.town, "ДКВР-10-13", 1989, {"kind": "steam", "rated_gcal_h": 5.6, "extra_startups": 3}),
        ]
        return [
            {"site": site, "boiler": f"№ {at % 3 + 1}", "type": name, "fuel": self.gas, "installed_in": year, **terms}
            for at, (site, name, year, terms) in enumerate(rows)
        ]

    def repairs(self) -> Table:
        return [
            {"site": self.town, "boiler": boiler, "starts_on": date(year, 6, 1), "ends_on": date(year, 7, 15)}
            | {"is_overhaul": year < self.year}
            for boiler, year in (("№ 2", self.year), ("№ 3", self.year - 6))
        ]

    def equipment(self) -> Table:
        fan = {"rated_flow": 19_000, "rated_head": 340, "efficiency": 0.8}
        exhauster = {"curve": "6000: 190: 0,55; 18000: 170: 0,78; 34000: 120: 0,7", "power_kw": 30}
        village = _devices(
            self.village,
            ("burner-fan", {"boiler": "№ 1", "power_kw": 2.2}),
            ("burner-fan", {"boiler": "№ 3", "power_kw": 1.1}),
            ("fan", {"boiler": "№ 2", "rated_flow": 2200, "rated_head": 180, "efficiency": 0.7}),
            ("network-pump", {"curve": "0: 38: 0,1; 20: 36: 0,55; 45: 31: 0,72; 70: 22: 0,64", "power_kw": 7.5}),
            ("makeup-pump", {"head": 30}),
            ("lighting", {"power_kw": 0.6}),
            ("cabinet", {}),
        )
        town = _devices(
            self.town,
            *(("fan", {"boiler": boiler, **fan}) for boiler in ("№ 1", "№ 2", "№ 3")),
            *(("exhauster", {"boiler": boiler, **exhauster}) for boiler in ("№ 1", "№ 2", "№ 3")),
            ("feed-pump", {}),
            ("recirculation-pump", {}),
            ("raw-water-pump", {}),
            ("treatment-pump", {"power_kw": 3, "hours": 600}),
            ("makeup-pump", {"head": 40}),
            ("network-pump", {"head": 62, "efficiency": 0.78, "variable_speed": True, "count": 2, "power_kw": 75}),
            ("lighting", {"power_kw": 4.5}),
            ("outdoor-lighting", {"power_kw": 1.2}),
            ("ventilation", {"power_kw": 2.2, "hours": 4000}),
            ("instrument", {"count": 24}),
            ("boiler-test", {"boiler": "№ 2"}),
        )
        building = {"height_m": 30, "length_m": 350, "inlet_head_m": 25, "power_kw": 5.5}
        substation = _devices(
            self.substation,
            ("hot-water-booster", building),
            ("circulation-pump", {}),
            ("mixing-pump", {"length_m": 350}),
            ("drainage-pump", {"power_kw": 0.75, "hours": 120}),
            ("dark-room-lighting", {"power_kw": 0.3}),
        )
        return village + town + substation

    def plan(self) -> Table:
        return [
            {"source": self.town, "year": self.year, "month": month, "own_use_gcal": round(20 * heated)}
            | {"sales_gcal": round(730 * (TOWN_HEATING_GCAL_H * heated * cold + TOWN_HOT_WATER_GCAL_H))}
            for month, (air_c, heated) in enumerate(zip(CLIMATE_C, HEATED, strict=True), start=1)
            for cold in [(INDOOR_C - air_c) / (INDOOR_C - DESIGN_AIR_C)]
        ]

    def actuals(self) -> Table:
        names = ["source", "output_gcal", "own_needs_gcal", "loss_gcal", "reference_fuel_t"]
        names += ["production_kwh", "transport_kwh"]
        rows = [
            (self.village, 7900, 190, 1050, 1330, 36_000, 61_000),
            (self.town, 83_000, 1950, 9400, 12_900, 430_000, 660_000),
        ]
        return [{"year": self.year - 1, **dict(zip(names, row, strict=True))} for row in rows]
