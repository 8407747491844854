from datetime import date
from decimal import Decimal

import pytest
from django.core import mail

from apps.billing.closing import close_month
from apps.contracts.models import Contact, Contract, Point, Subscriber
from apps.core.reminders import send_due_reminders
from apps.meters.models import Fault, Meter, Reading, Seal
from apps.meters.regime import count_breaches, regimes
from tests.helpers import billed, load, refusal_of, said, text_of
from tests.season import DECEMBER, JANUARY

pytestmark = pytest.mark.usefixtures("season", "unsigned")


@pytest.fixture
def meter():
    """Contract A's: 80 Gcal from 21 November to 21 December, over 10 × 20 + 20 × 30 degree-days."""
    return Meter.objects.get(serial="0042")


def test_a_reported_fault_holds_the_act_until_staff_decide(alpha, clerk, meter, today):
    today("2024-12-01")
    report = {"cause": "failure", "starts_on": "2024-12-01", "description": "Dark."}
    alpha.post(f"/my/meters/{meter.pk}/fault/", report)
    assert "overlaps" in refusal_of(alpha.post(f"/my/meters/{meter.pk}/fault/", report))
    today("2025-01-02")
    assert "has reported a fault" in said(close_month(DECEMBER, None).blocked["A"])
    clerk.post(
        f"/faults/{Fault.objects.get().pk}/edit/",
        report | {"meter": meter.pk, "state": "confirmed", "ends_on": "2024-12-10"},
    )
    close_month(DECEMBER, None)
    assert billed("A") == [80 * Decimal(800) / 500]


def test_a_fault_reported_late_counts_from_the_last_check(clerk, meter):
    clerk.post("/meter-acts/add/", {"meter": meter.pk, "kind": "check", "date": "2024-11-25", "passed": "on"})
    late = {
        "meter": meter.pk,
        "state": "confirmed",
        "cause": "failure",
        "starts_on": "2024-12-18",
        "reported_late": "on",
    }
    clerk.post("/faults/add/", late)
    close_month(DECEMBER, None)
    assert Fault.objects.get().counted_from == date(2024, 11, 25)
    assert billed("A") == [24 * Decimal("0.3") * 800 / 50]


def test_a_new_verification_keeps_the_days_without_one_on_record(clerk, meter):
    Meter.objects.filter(pk=meter.pk).update(verified_until="2024-11-30")
    act = {"meter": meter.pk, "kind": "check", "date": "2024-12-19", "passed": "on", "seals": "7, 8", "energy": "1070"}
    assert "out of verification" in refusal_of(clerk.post("/meter-acts/add/", act))
    page = clerk.post("/meter-acts/add/", act | {"verified_until": "2028-12-18"}, follow=True)
    assert "verified through 18.12.2028" in text_of(page)
    assert list(Fault.objects.values_list("starts_on", "ends_on")) == [(date(2024, 12, 1), date(2024, 12, 18))]
    assert (Seal.objects.count(), Reading.objects.get(date="2024-12-19").is_interim) == (2, True)
    close_month(DECEMBER, None)
    assert billed("A") == [Decimal("115.2")]


def test_editing_the_verification_date_does_not_forget_a_lapse_that_was_billed():
    Meter.objects.filter(serial="0042").update(verified_until="2024-11-30")
    close_month(DECEMBER, None)
    report = load(
        "meters", "meter,point,unit,digits,admitted_on,verified_until\n0042,A1,Gcal,5,2024-01-01,2030-01-01\n"
    )
    assert "periodic check" in said(report.errors)


def test_a_broken_seal_puts_the_meter_out_until_it_is_checked(clerk, meter):
    seal = {"meter": meter.pk, "number": "7", "placed_on": "2024-01-01", "removed_on": "2024-12-02", "is_broken": "on"}
    clerk.post("/seals/add/", seal)
    clerk.post("/meter-acts/add/", {"meter": meter.pk, "kind": "check", "date": "2024-12-06", "passed": "on"})
    assert list(Fault.objects.values_list("cause", "starts_on", "ends_on")) == [
        ("seal", date(2024, 12, 2), date(2024, 12, 5))
    ]


def test_a_replacement_within_the_month_bills_both_meters_and_the_gap(clerk, meter):
    Reading.objects.filter(meter=meter, date__gt="2024-11-21").delete()
    new = {"serial": "N", "unit": "Gcal", "digits": 5, "admitted_on": "2024-12-03", "verified_until": "2028-01-01"}
    assert (
        clerk.post(
            f"/meters/{meter.pk}/replace/", new | {"date": "2024-12-01", "energy": 1020, "opening": 5}
        ).status_code
        == 302
    )
    load("readings", "meter,date,energy\nN,2024-12-21,55\n")
    close_month(DECEMBER, None)
    assert billed("A") == [20 + 2 * Decimal("4.32") + 50]


def test_a_shared_meter_bills_each_contract_its_part(clerk, meter):
    share = {"meter": meter.pk, "percent": "33,3333", "starts_on": "2024-01-01"}
    assert "serves this point" in refusal_of(
        clerk.post("/meter-shares/add/", share | {"point": Point.objects.get(code="C1").pk})
    )
    clerk.post("/meter-shares/add/", share | {"point": Point.objects.get(code="B1").pk})
    close_month(DECEMBER, None)
    assert billed("A") + billed("B") == [Decimal("53.333"), Decimal("26.667")]


def test_a_hot_water_meter_in_cubic_metres_gets_its_own_line():
    header = "meter,point,measures,unit,gcal_per_m3,digits,admitted_on,verified_until\n"
    assert "serves this point" in said(
        load("meters", f"{header}H,A1,hot-water,м3,0.06,5,2024-01-01,2090-01-01\n").errors
    )
    close_month(DECEMBER, None)
    assert load("meters", f"{header}H,B1,hot-water,м3,0.06,5,2025-01-01,2090-01-01\n").errors == []
    load("readings", "meter,date,energy\nH,2025-01-01,10\nH,2025-01-21,60\n")
    close_month(JANUARY, None)
    assert billed("B")[1] == 31 * Decimal("1.92") + 3


def test_abnormal_hours_come_from_the_archive_unless_the_contract_says_not():
    hours = "".join(f"{{0}},2024-12-05T{hour:02}:00,0,0,{int(hour < 12)}\n" for hour in range(24))
    load("archive", "meter,starts_at,energy_gcal,working_h,no_water_h\n" + hours.format("0042") + hours.format("0043"))
    Contract.objects.filter(number="C").update(counts_abnormal_time=False)
    close_month(DECEMBER, None)
    # That day's 30 degree-days went uncounted, and half of them had water.
    assert billed("A") + billed("C") == [round(80 + Decimal(80) * 15 / 770, 3), 40]


def test_days_beyond_the_tolerances_are_found():
    # At −10 °C this 130/70 graph gives 87.6 and 52.6 °C, so 85.0 to 90.2 and 55.2 are allowed.
    days = [(85.1, 55.1, 100), (84.9, 50, 100), (90.4, 50, 100), (90.1, 55.4, 100), (88, 50, 130), (20, 20, 0)]
    rows = "".join(
        f"0042,2024-12-0{at},1,{t1},{t2},{mass},{min(mass, 100)}\n" for at, (t1, t2, mass) in enumerate(days, 1)
    )
    load("archive", f"meter,starts_at,energy_gcal,supply_c,return_c,supply_t,return_t\n{rows}")
    Point.objects.update(flow_m3_h=5, leak_m3_h=1)
    ((_meter, found),) = regimes(Meter.objects.all(), DECEMBER)
    load_share = 28 / 48
    assert found[0].graph_supply_c == pytest.approx(18 + 64.5 * load_share**0.8 + 47.5 * load_share)
    assert count_breaches(found) == dict.fromkeys(
        ["supply_low", "supply_high", "return_high", "flow_high", "leak_high"], 1
    )


def test_lateness_is_recorded_and_the_form_is_filled_from_the_submission(alpha, meter, today):
    Reading.objects.filter(date="2025-02-21").update(supply_t=100, return_t=99, working_h=1000)
    today("2025-03-26")
    counters = {"supply_t": "1600", "return_t": "1590,5", "working_h": "1672"}
    alpha.post(f"/my/meters/{meter.pk}/", {"energy": "1360", "date": "2025-03-21", **counters})
    today("2025-03-28")
    alpha.post(f"/my/meters/{meter.pk}/", {"energy": "1361", "date": "2025-03-21"})
    reading = Reading.objects.get(date="2025-03-21")
    assert reading.days_late == 3
    page = text_of(alpha.get(f"/my/readings/{reading.pk}/form/"))
    assert "Total 1 500 1 491.5 60.5 672 Q = 60.500 Gcal Make-up water, M1 − M2: 8.5 t" in page


def test_reminders_follow_the_window_and_the_verification(today):
    Contact.objects.create(
        subscriber=Subscriber.objects.get(name="Alpha"), name="N", duty="readings", email="a@example.test"
    )
    Meter.objects.update(verified_until="2025-05-25")
    sent = []
    for day in range(20, 28):
        today(date(2025, 3, day))
        sent.append(send_due_reminders()[0])
    assert sent == [0, 1, 0, 1, 1, 0, 1, 0]
    assert "25.05.2025" in mail.outbox[-1].body


def test_a_reminder_that_the_mail_server_refused_is_sent_later(today, monkeypatch):
    Contact.objects.create(
        subscriber=Subscriber.objects.get(name="Alpha"), name="N", duty="readings", email="a@example.test"
    )
    today("2025-03-21")
    with monkeypatch.context() as patched:
        patched.setattr("apps.core.reminders.send_mail", lambda *_: (_ for _ in ()).throw(ConnectionRefusedError))
        assert send_due_reminders() == (0, 1)
    assert send_due_reminders() == (1, 0)
