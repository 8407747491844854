"""One of each of the engineers' records, on the invented supplier of tests/season.py."""

from datetime import date, timedelta
from decimal import Decimal

from django.core.files.base import ContentFile

from apps.meters.models import Meter
from apps.networks.models import Network
from apps.studies.audit.gathering import AuditRequest
from apps.studies.audit.running import adopt, run_audit
from apps.studies.connection.services import sign
from apps.studies.models import Connection, Feed, Pump
from apps.studies.regime.year import run_year
from tests.helpers import load

DAYS = [date(2025, 2, 1) + timedelta(day) for day in range(12)]


def new_house(network, **changes):
    terms = {"name": "New house", "starts_on": date(2030, 9, 1), "node": network.nodes.get(name="K1"), "length_m": 18}
    terms |= {"heating_gcal_h": Decimal("0.1429"), "hot_water_gcal_h": Decimal("0.252"), "short_leg_m": Decimal("4.5")}
    prices = {"route_price_m": 1000, "heat_price_gcal": 2000, "water_price_t": 30}
    return Connection.objects.create(network=network, **terms | prices | changes)


def fill_studies(user):
    archive = "".join(f"out,{day},9,300,90,50,299\n0043,{day},3,100,86,50,100\n" for day in DAYS)
    for kind, text in {
        "meters": "meter,source,unit,digits,admitted_on,verified_until\nout,North,Gcal,6,2024-01-01,2090-01-01\n",
        "archive": f"meter,starts_at,energy_gcal,supply_t,supply_c,return_c,return_t\n{archive}",
        "consumers": "network,node,point\nTown,K1,A1\nTown,K1,B1\nTown,K2,C1\n",
        "relaying-prices": "dn,price\n50,3000\n200,9000\n",
        "parts": "name,kind,price\nA gauge,gauge,559\n",
        "norms": "table,basis,laying,dn,difference_c,norm,unit,is_used\nMine,Tests,indoor,100,50,12.5,W/m,no\n",
    }.items():
        assert load(kind, text).errors == []
    network = Network.objects.get()
    network.inlet = network.nodes.get(name="S")
    network.save()
    audit = run_audit(AuditRequest(network, Meter.objects.get(serial="out"), DAYS[0], DAYS[-1]))
    adopt(audit, "order-325", 2026, None).scan.save("act.pdf", ContentFile(b"%PDF"))
    Feed.objects.create(network=network, node=network.nodes.get(name="K2"), name="Peak", flow_t_h=1)
    Pump.objects.create(section=network.sections.first(), head_m=1)
    sign(new_house(network), user)
    run_year(network, 2025, 0.7)
