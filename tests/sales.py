"""One record of every kind that the sales department keeps, on top of the season with December closed."""

from datetime import date

from django.core.files.base import ContentFile
from django.utils import timezone

from apps.billing import models as billing
from apps.billing.corrections import open_correction
from apps.billing.findings import record_finding
from apps.billing.money.debt_steps import take_step
from apps.billing.money.penalties import claim_penalties
from apps.billing.money.reconciliation import reconcile
from apps.contracts import models as contracts
from apps.contracts.addenda import sign_addendum
from apps.contracts.papers.replies import record_reply
from apps.contracts.protocols import record_disconnection, record_letter, record_readiness
from apps.contracts.signing import sign_contract
from apps.core.models import CalendarDay, SentMail
from apps.meters import models as meters
from apps.meters.service import record_meter_act, save_fault
from apps.networks.models import Section
from tests.helpers import load
from tests.season import DECEMBER

MARKUP = "<i>{x} {{ 7 }} %(s)s</i>"
LATER = date(2025, 3, 1)


def fill_sales(clerk):
    contract, point = contracts.Contract.objects.get(number="A"), contracts.Point.objects.get(code="A1")
    meter, today = meters.Meter.objects.get(serial="0042"), timezone.localdate()
    CalendarDay.objects.create(date=LATER)
    SentMail.objects.create(key="k", subject=MARKUP)
    contracts.Contact.objects.create(subscriber=contract.subscriber, name=MARKUP)
    contracts.ContractYear.objects.create(contract=contract, year=today.year, gcal_01=5)
    contracts.VolumeRequest.objects.create(contract=contract, year=2026, reason=MARKUP)
    contracts.OwnSection.objects.create(point=point, section=Section.objects.first(), starts_on=LATER)
    meters.MeterShare.objects.create(
        meter=meter, point=contracts.Point.objects.get(code="B1"), percent=5, starts_on=LATER
    )
    sign_contract(contract, clerk)
    sign_addendum(contracts.Addendum(contract=contract, kind="volume", year=2025, remark=MARKUP), clerk)
    record_readiness(contracts.Readiness(point=point, year=2025, remark=MARKUP), clerk)
    record_disconnection(contracts.Disconnection(point=point, starts_on=LATER, seals=MARKUP), clerk)
    record_letter(contracts.Letter(contract=contract, kind="order", from_subscriber=False, text=MARKUP), clerk)
    save_fault(meters.Fault(meter=meter, cause="failure", starts_on=LATER), clerk)
    record_meter_act(meters.MeterAct(meter=meter, seals="7", remark=MARKUP), clerk)
    pipe = {"outer_diameter_mm": 89, "length_m": 5, "water_c": 70, "wind_m_s": 2, "terrain": "open", "remark": MARKUP}
    record_finding(billing.Finding(point=point, kind="bare-pipe", starts_on=DECEMBER, ends_on=DECEMBER, **pipe), clerk)
    for act in billing.Act.objects.exclude(contract__number="B").order_by("pk"):
        record_reply(act.paper, clerk, "disputed", MARKUP, file=ContentFile(b"x", "x.txt"))
    load("balances", "contract,date,amount\nA,2024-11-30,500\n")
    load("payments", "number,date,amount,contract\n1,2025-02-01,100,A\n")
    load(
        "meters",
        "meter,source,unit,digits,admitted_on,verified_until,shares_output\nS,North,Gcal,6,2025-01-01,2090-01-01,yes\n",
    )
    claim_penalties(contract, date(2025, 2, 10), clerk)
    reconcile(contract, DECEMBER, today, clerk)
    take_step(billing.DebtStep(contract=contract, kind="warning", planned_on=date(2099, 1, 1)), clerk)
    open_correction(contracts.Contract.objects.get(number="C"), DECEMBER, MARKUP, clerk)
