"""The demo's invented supplier, as the tables a real one would import. Its dates follow today's."""

import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext
from stdnum.ru import inn
from stdnum.ua import edrpou

from apps.calculation.energy import UNITS_PER_GCAL
from apps.calculation.months import add_months, days_between

Table = list[dict[str, Any]]

HISTORY_MONTHS = 4
DESIGN_AIR_C = -37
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
    # Its verification ran out last month, which blocks that month's act.
    lapsed: bool = False


BUILDINGS = [
    Building(1, 0.31, 0.04, "Gcal"),
    Building(1, 0.12, 0.015, "GJ", digits=4),
    Building(2, 0.1429, 0.021),
    Building(3, 0.2, 0.03, "Gcal", skipped_month=2),
    Building(4, 0.46, 0.06, "MWh", skipped_month=1),
    Building(5, 0.09, 0.01, "Gcal", lapsed=True),
    Building(6, 0.25, 0.035, "Gcal"),
]
PRICES = {"RU": ("2073.40", "2180.15"), "UA": ("2650.20", "2790.75")}


def tax_id(country: str, serial: int) -> str:
    """Valid check digits on a prefix that no real number has."""
    if country == "RU":
        return (stem := f"{serial:09}") + str(inn.calc_company_check_digit(stem))
    return (stem := f"{serial:07}") + str(edrpou.calc_check_digit(stem))


def air_c(day: date) -> float:
    seasonal = 1.5 - 17.5 * math.cos(2 * math.pi * (day.timetuple().tm_yday - 17) / 365)
    return round(seasonal + 3 * math.sin(day.toordinal() / 2.3) + random.Random(day.toordinal()).uniform(-2, 2), 1)


def _day_gcal(building: Building, day: date) -> float:
    heated = not HEATING_TO < (day.month, day.day) < HEATING_FROM
    heating = building.heating_gcal_h * max(INDOOR_C - air_c(day), 0) / (INDOOR_C - DESIGN_AIR_C)
    return 24 * 0.93 * (heating * heated + building.hot_water_gcal_h)


class DemoTables:
    def __init__(self, country: str, today: date) -> None:
        self.country, self.today = country, today
        self.start = add_months(today, -HISTORY_MONTHS)
        self.source, self.tariff = gettext("Boiler house 12"), gettext("Main tariff")

    def __iter__(self) -> Iterator[tuple[str, Table]]:
        """In the order in which they can be imported."""
        for kind in (
            "supplier",
            "sources",
            "climate",
            "weather",
            "tariffs",
            "contracts",
            "points",
            "meters",
            "readings",
            "archive",
        ):
            yield kind, getattr(self, kind)()

    def supplier(self) -> Table:
        is_russian = self.country == "RU"
        row = {
            "name": gettext("Example Heat Ltd"),
            "tax_id": tax_id(self.country, 11),
            "address": gettext("1 Boiler Street, Exampleton"),
            "city": gettext("Exampleton"),
            "bank_name": gettext("Example Bank"),
            "bank_code": "040000999" if is_russian else "000999",
            "bank_account": "40702810600000000001" if is_russian else "UA000009990000000000000000001",
            "signer": gettext("Head of sales"),
        }
        return [row]

    def sources(self) -> Table:
        graph = {"supply_design_c": 130, "return_design_c": 70, "mixed_design_c": 95, "min_supply_c": 70}
        return [
            {
                "source": self.source,
                "design_air_c": DESIGN_AIR_C,
                "heating_from": date(year, *HEATING_FROM),
                "heating_to": date(year + 1, *HEATING_TO),
                **graph,
            }
            for year in range(self.today.year - 2, self.today.year + 2)
        ]

    def climate(self) -> Table:
        return [
            {"source": self.source, "month": month, "air_c": air, "ground_c": ground}
            for month, (air, ground) in enumerate(zip(CLIMATE_C, GROUND_C, strict=True), start=1)
        ]

    def weather(self) -> Table:
        return [
            {"source": self.source, "date": day, "air_c": air_c(day)} for day in days_between(self.start, self.today)
        ]

    def tariffs(self) -> Table:
        days = (add_months(self.today, -14), add_months(self.today, -2))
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
                "starts_on": add_months(self.today, -14),
                "ends_on": date(self.today.year + 1, 12, 31),
                "tariff": self.tariff,
            }
            for number in dict.fromkeys(building.subscriber for building in BUILDINGS)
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
            }
            for number, building in enumerate(BUILDINGS, start=1)
        ]

    def meters(self) -> Table:
        return [
            {
                "meter": f"00110{number}",
                "point": f"P{number}",
                "unit": building.unit,
                "digits": building.digits,
                "admitted_on": add_months(self.today, -14),
                "verified_until": add_months(self.today, -1 if building.lapsed else 30).replace(day=10),
            }
            for number, building in enumerate(BUILDINGS, start=1)
            if building.unit
        ]

    def readings(self) -> Table:
        rows = []
        for number, building in enumerate(BUILDINGS, start=1):
            for back in range(HISTORY_MONTHS, 0, -1):
                if building.unit and back != building.skipped_month:
                    day = add_months(self.today, -back).replace(day=READING_DAY)
                    used = sum(_day_gcal(building, each) for each in days_between(self.start, day))
                    counter = (9900 + used * float(UNITS_PER_GCAL[building.unit])) % 10**building.digits
                    rows.append({"meter": f"00110{number}", "date": day, "energy": round(counter, 3)})
        return rows

    def archive(self) -> Table:
        """Daily reports up to the end of last month. The first meter has a gap and a day of abnormal time."""
        rows = []
        for number, building in enumerate(BUILDINGS, start=1):
            for day in days_between(self.start, self.today.replace(day=1)) if building.unit else ():
                if number == 1 and day.day in (17, 18):
                    continue
                working_h = 19.5 if (number, day.day) == (1, 9) else 24
                gcal = _day_gcal(building, day) * working_h / 24
                supply_c = max(70, 72 - 1.5 * air_c(day))
                return_c = supply_c / 3 + 21
                mass_t = 1000 * gcal / (supply_c - return_c)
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
