"""An invented city's sources, networks, contracts and meters."""

from dataclasses import dataclass
from datetime import date
from itertools import product

from django.utils import timezone

from apps.boilerhouses import models as plant
from apps.calculation.months import add_months, days_between
from apps.contracts.models import Contact, Contract, ContractYear, Membership, Point, Subscriber, Tariff
from apps.core.models import Role, User
from apps.demo.importing import import_rows
from apps.demo.tables import CLIMATE_C, DESIGN_AIR_C, GRAPH, DemoTables, air_c
from apps.meters.models import Meter
from apps.networks.models import Network, Node, Section
from apps.studies.models import Consumer
from apps.tariffs.models import BaseYear
from benchmarks.city.writing import write

SECTIONS_A_HOUSE, SUBSCRIBER_USERS = 100, 100
PRICE, LOAD_GCAL_H = 2000, 0.1


@dataclass(frozen=True)
class City:
    """A contract, its subscriber, its point and its meter share a key."""

    contracts: int
    houses: int = 200
    months: int = 36

    @property
    def keys(self) -> range:
        return range(1, self.contracts + 1)

    @property
    def metered(self) -> list[int]:
        return [key for key in self.keys if key % 5]

    @property
    def open_month(self) -> date:
        """The last one that is over."""
        return add_months(timezone.localdate(), -1)

    @property
    def start(self) -> date:
        return add_months(self.open_month, -self.months)

    def source_of(self, key: int) -> int:
        return (key - 1) // 3 % self.houses + 1


def _sources(city: City) -> None:
    houses, count, today = range(1, city.houses + 1), city.houses, timezone.localdate()
    names = [f"Котельная {key}" for key in houses]
    write(plant.Source, count, id=houses, name=names, **GRAPH)
    for year in range(city.start.year - 1, today.year + 2):
        write(
            plant.HeatingSeason,
            count,
            source=houses,
            heating_from=date(year, 9, 20),
            heating_to=date(year + 1, 5, 10),
            design_air_c=DESIGN_AIR_C,
        )
    for month, mean_c in enumerate(CLIMATE_C, start=1):
        write(plant.ClimateMonth, count, source=houses, month=month, air_c=mean_c)
    for day in days_between(add_months(city.start, -1), today):
        write(plant.WeatherDay, count, source=houses, date=day, air_c=f"{air_c(day):.1f}")
    fuel = plant.Fuel.objects.create(name="Газ", kind="gas")
    fuel.certificates.create(number="1", date=date(today.year, 1, 1), calorific_kcal=8200)
    write(plant.Site, count, id=houses, source=houses, name=names)
    for number in "123":
        write(
            plant.Boiler,
            count,
            site=houses,
            name=number,
            type="КВ-ГМ-30",
            fuel=fuel.pk,
            installed_in=2000 + int(number),
        )
    write(plant.Device, count, site=houses, name="Сетевой насос", kind="network-pump", head=50)
    write(
        BaseYear,
        count,
        source=houses,
        year=today.year,
        output_gcal=1,
        own_needs_gcal=9999,
        loss_gcal=0,
        reference_fuel_t=0,
        production_kwh=0,
        transport_kwh=0,
    )


def _node(house: int, number: int) -> int:
    return (house - 1) * (SECTIONS_A_HOUSE + 1) + number + 1


def _networks(city: City) -> None:
    houses, names = range(1, city.houses + 1), [f"Сеть {key}" for key in range(1, city.houses + 1)]
    write(Network, city.houses, id=houses, name=names, source=houses, inlet=[_node(key, 0) for key in houses])
    for number in range(SECTIONS_A_HOUSE + 1):
        own, dn = [_node(key, number) for key in houses], max(600 >> number.bit_length() // 2, 100)
        write(Node, city.houses, id=own, network=houses, name=f"ТК{number}")
        if number:
            pipes = {
                f"{side}_{name}": value
                for side, (name, value) in product(("supply", "return"), (("dn", dn), ("length_m", 80)))
            }
            ends = {
                "start": [_node(key, number // 2) for key in houses],
                "end": own,
                "name": f"ТК{number // 2} – ТК{number}",
            }
            write(Section, city.houses, network=houses, laying="channel", year=1975 + number % 45, **pipes, **ends)


def _contracts(city: City) -> None:
    keys, count, metered, tariff = city.keys, city.contracts, city.metered, Tariff.objects.create(name="Основной")
    tariff.prices.create(starts_on=city.start, price=PRICE)
    sources, codes = [city.source_of(key) for key in keys], [f"{key:06}" for key in keys]
    write(Subscriber, count, id=keys, name=[f"ООО «Абонент {code}»" for code in codes], address="ул. Вымышленная")
    write(Contact, count, subscriber=keys, name="Вымышленный контакт")
    write(
        Contract,
        count,
        id=keys,
        number=codes,
        number_key=codes,
        subscriber=keys,
        tariff=tariff.pk,
        starts_on=city.start,
    )
    volumes = {f"gcal_{month:02}": 40 for month in range(1, 13)}
    write(
        ContractYear,
        count,
        contract=keys,
        year=city.open_month.year,
        ceiling=[10**7 if key % 50 else 10**5 for key in keys],
        **volumes,
    )
    write(
        Point,
        count,
        id=keys,
        code=codes,
        contract=keys,
        source=sources,
        heating_gcal_h=str(LOAD_GCAL_H),
        hot_water_gcal_h="0.01",
    )
    nodes = [_node(source, 51 + key % 50) for key, source in zip(keys, sources, strict=True)]
    write(Consumer, count, network=sources, node=nodes, name=codes, point=keys)
    serials = [f"{key:08}" for key in metered]
    write(
        Meter,
        len(metered),
        id=metered,
        serial=serials,
        point=metered,
        digits=7,
        admitted_on=city.start,
        verified_until=date(2090, 1, 1),
    )
    for key in metered[:SUBSCRIBER_USERS]:
        Membership.objects.create(
            user=User.objects.create(username=f"user{key}", role=Role.SUBSCRIBER), subscriber_id=key
        )


def write_registers(city: City) -> None:
    import_rows("supplier", DemoTables("RU", timezone.localdate()).supplier())
    User.objects.create(username="admin", role=Role.ADMINISTRATOR)
    _sources(city)
    _networks(city)
    _contracts(city)
