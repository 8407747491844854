"""The demo's hydraulics: fitted orifices, a year hour by hour, and a new house."""

from datetime import date
from decimal import Decimal

from django.utils.translation import gettext

from apps.calculation.months import add_months
from apps.core.models import User
from apps.core.records import save_record
from apps.demo.importing import import_rows
from apps.networks.models import Network
from apps.studies.models import Connection, Part
from apps.studies.regime.gathering import Model
from apps.studies.regime.services import fit_orifices
from apps.studies.regime.year import run_year

VALVES = [(15, 1.6), (15, 2.5), (20, 4), (25, 6.3), (32, 10), (40, 16), (50, 25)]
DEAR = {
    "flowmeter": 70,
    "heat-computer": 55,
    "controller": 35,
    "heating-exchanger": 120,
    "hot-water-exchanger": 100,
    "pump": 90,
}


def study_regimes(network: Network, today: date, engineer: User) -> None:
    invented = gettext("invented")
    valves = [
        {
            "name": f"{Part.Kind.CONTROL_VALVE.label} {dn}-{kvs}, {invented}",
            "kind": "control-valve",
            "dn": dn,
            "kvs": kvs,
            "price": 40_000 + 900 * dn,
        }
        for dn, kvs in VALVES
    ]
    others = [
        {"name": f"{label}, {invented}", "kind": kind, "price": 1000 * DEAR.get(kind, 3)}
        for kind, label in Part.Kind.choices[1:]
    ]
    import_rows("parts", valves + others)
    network.head_bar, network.return_bar = Decimal("3.2"), Decimal("3.6")
    save_record(network, engineer)
    fit_orifices(Model(network, today), engineer)
    run_year(network, today.year, 0.7)
    sizes = {
        "heating_gcal_h": Decimal("0.1429"),
        "hot_water_gcal_h": Decimal("0.11"),
        "length_m": 18,
        "short_leg_m": Decimal("4.5"),
    }
    prices = {"route_price_m": 9500, "heat_price_gcal": 2200, "water_price_t": 31}
    name, node = gettext("%(number)d Example Street") % {"number": 50}, network.nodes.get(name="ТК2")
    save_record(
        Connection(name=name, network=network, node=node, starts_on=add_months(today, 6), **sizes, **prices), engineer
    )
