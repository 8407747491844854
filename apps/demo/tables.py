"""The demo's invented supplier, as the tables a real one would import. Its dates follow today's."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.utils.translation import gettext
from stdnum.ru import inn
from stdnum.ua import edrpou

from apps.calculation.energy import UNITS_PER_GCAL
from apps.calculation.months import add_months, days_between
from apps.calculation.temperature_graph import GraphInput, temperature_graph
from apps.core.countries import COUNTRIES
from apps.demo import village

Table = list[dict[str, Any]]

HISTORY_MONTHS = 15
ARCHIVE_MONTHS = 3
DESIGN_AIR_C = -37
CUT_OFF_AIR_C = -1
INDOOR_C = 20
READING_DAY = 21
HEATING_FROM, HEATING_TO = (9, 20), (5, 10)
CLIMATE_C = [-16, -14, -6, 2, 10, 16, 19, 16, 9, 2, -7, -13]
GROUND_C = [3, 2, 1.5, 1.5, 3, 6, 9, 11, 10.5, 8.5, 6, 4]


@dataclass(frozen=True)
class Building:
    subscriber: int
    heating_gcal_h: float
    hot_water_gcal_h: float
    unit: str | None = None
    digits: int = 6
    # How many months back the subscriber missed a reading.
    skipped_month: int | None = None
    # Its verification ran out last month.
    lapsed: bool = False
    meters_hot_water: bool = False


PROTECTED_SUBSCRIBER, DRAFT_SUBSCRIBER = 6, 7
GCAL_PER_M3 = 0.06
GRAPH = {"supply_design_c": 130, "return_design_c": 70, "mixed_design_c": 95, "min_supply_c": 70}
BUILDINGS = [
    Building(1, 0.31, 0.04, "Gcal"),
    Building(1, 0.12, 0.015, "GJ", digits=4),
    Building(2, 0.1429, 0.021),
    Building(3, 0.2, 0.03, "Gcal", skipped_month=2),
    Building(4, 0.46, 0.06, "MWh", skipped_month=1),
    Building(5, 0.09, 0.01, "Gcal", lapsed=True),
    Building(6, 0.25, 0.035, "Gcal", meters_hot_water=True),
    Building(6, 0.12, 0.015),
    Building(DRAFT_SUBSCRIBER, 0.18, 0.02),
]
PRICES = {"RU": ("2073.40", "2180.15"), "UA": ("2650.20", "2790.75")}


def tax_id(country: str, serial: int) -> str:
    """Valid check digits on a prefix that no real number has."""
    if country == "RU":
        return (stem := f"{serial:09}") + str(inn.calc_company_check_digit(stem))
    return (stem := f"{serial:07}") + str(edrpou.calc_check_digit(stem))


def bank_details(country: str, serial: int) -> dict[str, str]:
    """Valid check digits at a bank that does not exist."""
    if country == "RU":
        code, accounts = "040000999", (f"40702810{key}{serial:011}" for key in range(10))
    else:
        code, accounts = "000999", (f"UA{key:02}000999{serial:019}" for key in range(2, 99))
    account = next(each for each in accounts if COUNTRIES[country].is_account(each, code))
    return {"bank_name": gettext("Example Bank"), "bank_code": code, "bank_account": account}


def air_c(day: date) -> float:
    seasonal = 1.5 - 17.5 * math.cos(2 * math.pi * (day.timetuple().tm_yday - 17) / 365)
    return round(seasonal + 3 * math.sin(day.toordinal() / 2.3) + random.Random(day.toordinal()).uniform(-2, 2), 1)


def _is_heated(day: date) -> bool:
    return not HEATING_TO < (day.month, day.day) < HEATING_FROM


def _day_gcal(building: Building, day: date) -> float:
    # In mild weather the graph's lower cut-off overheats the buildings.
    heating = building.heating_gcal_h * (INDOOR_C - min(air_c(day), CUT_OFF_AIR_C)) / (INDOOR_C - DESIGN_AIR_C)
    return 24 * 0.93 * (heating * _is_heated(day) + building.hot_water_gcal_h * (not building.meters_hot_water))


def _takers() -> dict[str, Building]:
    """By node. The eighth building's heat passes through the fifth one's meter, and the last is not connected yet."""
    return {
        f"Д{number}": replace(building, meters_hot_water=False)
        for number, building in enumerate(BUILDINGS[:7], start=1)
    }


def used_gcal(day: date) -> float:
    return sum(_day_gcal(building, day) for building in _takers().values())


def _water(day: date) -> tuple[float, float, dict[str, float], dict[str, float]]:
    """The source's supply and the buildings' return, then by node the flow taken, t/h, and the supply there."""
    graph = temperature_graph(GraphInput(design_air_c=DESIGN_AIR_C, air_c=air_c(day), **GRAPH))
    supply_c, return_c = (graph.supply_c, graph.return_c) if _is_heated(day) else (70, 40)
    flows = {node: 1000 * _day_gcal(building, day) / 24 / (supply_c - return_c) for node, building in _takers().items()}
    sent_c = supply_c + 2 + math.sin(day.day) / 2
    return sent_c, return_c, flows, village.arriving_c(sent_c, air_c(day), GROUND_C[day.month - 1], flows)


class DemoTables:
    def __init__(self, country: str, today: date) -> None:
        self.country, self.today = country, today
        self.start = add_months(today, -HISTORY_MONTHS)
        self.source, self.tariff = gettext("Boiler house 3"), gettext("Main tariff")
        self.network, self.town_source = gettext("Network of boiler house 3"), gettext("Boiler house 12")

    def __iter__(self) -> Iterator[tuple[str, Table]]:
        """In the order in which they can be imported."""
        for kind in (
            "supplier",
            "sources",
            "climate",
            "weather",
            "tariffs",
            "contracts",
            "subscribers",
            "points",
            "meters",
            "readings",
            "archive",
            "sections",
            "nodes",
            "consumers",
            "relaying-prices",
        ):
            yield kind, getattr(self, kind.replace("-", "_"))()

    def supplier(self) -> Table:
        row = {
            "name": gettext("Example Heat Ltd"),
            "tax_id": tax_id(self.country, 11),
            "address": gettext("1 Boiler Street, Exampleton"),
            "city": gettext("Exampleton"),
            **bank_details(self.country, 1),
            "contacts": "000-00-00, sales@example.test",
            "signer": gettext("Head of sales"),
        }
        return [row]

    def sources(self) -> Table:
        return [
            {
                "source": source,
                "design_air_c": DESIGN_AIR_C,
                "heating_from": date(year, *HEATING_FROM),
                "heating_to": date(year + 1, *HEATING_TO),
                **GRAPH,
            }
            for year in range(self.today.year - 2, self.today.year + 2)
            for source in (self.source, self.town_source)
        ]

    def climate(self) -> Table:
        return [
            {"source": source, "month": month, "air_c": air, "ground_c": ground}
            for month, (air, ground) in enumerate(zip(CLIMATE_C, GROUND_C, strict=True), start=1)
            for source in (self.source, self.town_source)
        ]

    def weather(self) -> Table:
        return [
            {"source": self.source, "date": day, "air_c": air_c(day)} for day in days_between(self.start, self.today)
        ]

    def tariffs(self) -> Table:
        days = (self.start, add_months(self.today, -2))
        return [
            {"tariff": self.tariff, "starts_on": day, "price": price}
            for day, price in zip(days, PRICES[self.country], strict=True)
        ]

    def contracts(self) -> Table:
        return [
            {
                "contract": f"Т-{number:03}",
                "subscriber": gettext("Subscriber %(number)d Ltd") % {"number": number},
                "tax_id": tax_id(self.country, 1100 + number),
                "starts_on": add_months(self.today, 1) if number == DRAFT_SUBSCRIBER else self.start,
                "status": "draft" if number == DRAFT_SUBSCRIBER else "active",
                "daily_penalty_percent": None if self.country == "RU" else "0.01",
                "excess_factor": "1.01",
                "ends_on": date(self.today.year + 1, 12, 31),
                "tariff": self.tariff,
            }
            for number in dict.fromkeys(building.subscriber for building in BUILDINGS)
        ]

    def subscribers(self) -> Table:
        return [
            {
                "subscriber": row["subscriber"],
                "tax_id": row["tax_id"],
                "address": gettext("%(number)d Example Street") % {"number": number},
                **bank_details(self.country, 100 + number),
                "is_protected": number == PROTECTED_SUBSCRIBER,
            }
            for number, row in enumerate(self.contracts(), start=1)
        ]

    def points(self) -> Table:
        return [
            {
                "point": f"P{number}",
                "contract": f"Т-{building.subscriber:03}",
                "source": self.source,
                "address": gettext("%(number)d Example Street") % {"number": number},
                "heating_gcal_h": building.heating_gcal_h,
                "hot_water_gcal_h": building.hot_water_gcal_h,
                "indoor_c": INDOOR_C,
                "building_m3": round(building.heating_gcal_h * 45_000, -2),
                "flow_m3_h": round((building.heating_gcal_h + 2 * building.hot_water_gcal_h) * 19, 1),
                "leak_m3_h": round(building.heating_gcal_h * 0.1, 3),
                "capacity_m3": round(building.heating_gcal_h * 40, 1),
                "boundary": gettext("The outer wall of the building"),
            }
            for number, building in enumerate(BUILDINGS, start=1)
        ]

    def meters(self) -> Table:
        rows: Table = [
            {
                "meter": f"00110{number}",
                "point": f"P{number}",
                "unit": building.unit,
                "digits": building.digits,
                "admitted_on": self.start,
                "measures": "heating" if building.meters_hot_water else "all",
                "gcal_per_m3": None,
                "verified_until": add_months(self.today, -1 if building.lapsed else 30).replace(day=10),
            }
            for number, building in enumerate(BUILDINGS, start=1)
            if building.unit
        ]
        hot_water = {"unit": "m3", "measures": "hot-water", "gcal_per_m3": GCAL_PER_M3}
        return rows + [row | hot_water | {"meter": f"{row['meter']}1"} for row in rows if row["measures"] == "heating"]

    def readings(self) -> Table:
        rows = []
        for number, building in enumerate(BUILDINGS, start=1):
            for back in range(HISTORY_MONTHS, 0, -1):
                if building.unit and back != building.skipped_month:
                    day = add_months(self.today, -back).replace(day=READING_DAY)
                    used = sum(_day_gcal(building, each) for each in days_between(self.start, day))
                    counter = (9900 + used * float(UNITS_PER_GCAL[building.unit])) % 10**building.digits
                    rows.append({"meter": f"00110{number}", "date": day, "energy": round(counter, 3)})
                    if building.meters_hot_water:
                        used_m3 = 24 * 0.9 * building.hot_water_gcal_h * (day - self.start).days / GCAL_PER_M3
                        rows.append({"meter": f"00110{number}1", "date": day, "energy": round(used_m3, 1)})
        return rows

    def archive(self) -> Table:
        """Daily reports up to the end of last month. The first meter has a gap, abnormal time and cold days."""
        rows, first_day = [], add_months(self.today, -ARCHIVE_MONTHS)
        for number, building in enumerate(BUILDINGS, start=1):
            for day in days_between(first_day, self.today.replace(day=1)) if building.unit else ():
                if number == 1 and day.day in (17, 18):
                    continue
                working_h = 19.5 if (number, day.day) == (1, 9) else 24
                gcal = _day_gcal(building, day) * working_h / 24
                _sent_c, return_c, flows, arrived_c = _water(day)
                supply_c = arrived_c[f"Д{number}"] * (0.92 if number == 1 and 12 <= day.day <= 14 else 1)
                mass_t = flows[f"Д{number}"] * working_h
                return_c = return_c * 1.08 if number == 4 and day.day > 22 else supply_c - 1000 * gcal / mass_t
                figures = {
                    "energy_gcal": gcal,
                    "supply_c": supply_c,
                    "return_c": return_c,
                    "supply_t": mass_t,
                    "return_t": mass_t * 0.997,
                }
                rounded = {name: round(value, 3) for name, value in figures.items()}
                rows.append({"meter": f"00110{number}", "starts_at": day, **rounded, "working_h": working_h})
        return rows

    def source_archive(self, meter: str, start: date, end: date) -> Table:
        rows = []
        for day in days_between(start, end):
            sent_c, return_c, flows, _arrived_c = _water(day)
            for hour in range(24):
                supply_c, mass_t = sent_c + math.sin(hour * math.pi / 12), sum(flows.values()) + 0.03
                figures = {"supply_c": supply_c, "return_c": return_c - 3, "supply_t": mass_t, "makeup_t": 0.04}
                figures["energy_gcal"] = mass_t * (supply_c - return_c + 3) / 1000
                rows.append(
                    {"meter": meter, "starts_at": f"{day}T{hour:02}:00"}
                    | {name: round(v, 3) for name, v in figures.items()}
                )
        return rows

    def sections(self) -> Table:
        return [
            {"network": self.network, "from": pipe.start, "to": pipe.end, "laying": pipe.laying, "year": pipe.year}
            | {"dn": pipe.dn, "length_m": village.length_m(pipe)}
            for pipe in village.PIPES
        ]

    def nodes(self) -> Table:
        return [
            {"network": self.network, "node": node, "x_m": x_m, "y_m": y_m, "height_m": height_m}
            for node, (x_m, y_m, height_m) in village.PLACES.items()
        ]

    def consumers(self) -> Table:
        return [
            {
                "network": self.network,
                "node": f"Д{at}",
                "point": f"P{at}",
                "building_m": round(6 + 40 * each.heating_gcal_h),
            }
            for at, each in enumerate(BUILDINGS, start=1)
        ]

    def relaying_prices(self) -> Table:
        return [{"dn": dn, "price": round(2500 + 28 * dn + dn**2 / 25, -2)} for dn in (25, 50, 100, 200, 300, 500)]
