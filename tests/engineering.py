"""One of each of the engineers' records, on the invented supplier of tests/season.py."""

from datetime import date, timedelta

from django.core.files.base import ContentFile

from apps.meters.models import Meter
from apps.networks.models import Network
from apps.studies.audit.gathering import AuditRequest
from apps.studies.audit.running import adopt, run_audit
from tests.helpers import load

DAYS = [date(2025, 2, 1) + timedelta(day) for day in range(12)]


def fill_studies():
    archive = "".join(f"out,{day},9,300,90,50,299\n0043,{day},3,100,86,50,100\n" for day in DAYS)
    for kind, text in {
        "meters": "meter,source,unit,digits,admitted_on,verified_until\nout,North,Gcal,6,2024-01-01,2090-01-01\n",
        "archive": f"meter,starts_at,energy_gcal,supply_t,supply_c,return_c,return_t\n{archive}",
        "consumers": "network,node,point\nTown,K1,A1\nTown,K1,B1\nTown,K2,C1\n",
        "relaying-prices": "dn,price\n50,3000\n200,9000\n",
        "norms": "table,basis,laying,dn,difference_c,norm,unit,is_used\nMine,Tests,indoor,100,50,12.5,W/m,no\n",
    }.items():
        assert load(kind, text).errors == []
    network = Network.objects.get()
    network.inlet = network.nodes.get(name="S")
    network.save()
    audit = run_audit(AuditRequest(network, Meter.objects.get(serial="out"), DAYS[0], DAYS[-1]))
    adopt(audit, "order-325", 2026, None).scan.save("act.pdf", ContentFile(b"%PDF"))
