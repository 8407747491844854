"""From a simulated network's archives, through the pages, to the report and the plans."""

from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from apps.documents.verification import verify_pdf
from apps.meters.models import ArchiveRow, Meter
from apps.networks.losses import LossRequest, run_losses
from apps.networks.models import Factors, Network, Node, Section
from apps.studies.models import Audit, Consumer
from benchmarks.simulated_network import simulate
from tests.helpers import load, pdf_text, refusal_of, run_queued_jobs, text_of

DAYS = 14
MADE = simulate(3, wear=1.5, metered=0.5, days=DAYS, consumers=10)
METERED = [each["node"] for each in MADE.consumers if "flow_t_h" in each]


def hourly(meter, *series):
    stamps = (datetime(2025, 7, 1) + timedelta(hours=hour) for hour in range(24 * DAYS))
    return "".join(
        f"{meter},{at:%Y-%m-%dT%H:%M},0,{','.join(map(str, row))}\n" for at, *row in zip(stamps, *series, strict=True)
    )


@pytest.fixture
def town(installation):
    def lines(template, rows):
        return "".join(template.format(**row) + "\n" for row in rows)

    source = MADE.source
    tables = [
        ("supplier", "name,tax_id\nTest Heat,0000000018\n"),
        (
            "sources",
            "source,design_air_c,heating_from,heating_to,supply_design_c,mixed_design_c,return_design_c\nS,-30,2024-10-01,2025-04-30,150,95,70\n",
        ),
        (
            "climate",
            "source,month,air_c,ground_c\n"
            + "".join(f"S,{m},{17 if 5 <= m <= 9 else -8},{11 if 5 <= m <= 9 else 2}\n" for m in range(1, 13)),
        ),
        ("weather", "source,date,air_c\n" + "".join(f"S,2025-07-{day:02},17\n" for day in range(1, DAYS + 1))),
        ("tariffs", "tariff,starts_on,price\nT,2024-01-01,2000\n"),
        ("contracts", "contract,subscriber,starts_on,tariff\nA,Alpha,2024-01-01,T\n"),
        (
            "points",
            "point,contract,source,heating_gcal_h,hot_water_gcal_h,indoor_c\n"
            + lines("{node},A,S,0.5,{load_gcal_h},20", MADE.consumers),
        ),
        (
            "meters",
            "meter,point,source,unit,digits,admitted_on,verified_until\nsrc,,S,Gcal,7,2024-01-01,2030-01-01\n"
            + "".join(f"m{node},{node},,Gcal,7,2024-01-01,2030-01-01\n" for node in METERED),
        ),
        (
            "sections",
            "network,from,to,dn,length_m,laying,year\n"
            + lines("N,{from},{to},{dn},{length_m},{laying},{year}", MADE.sections),
        ),
        ("consumers", "network,node,point\n" + lines("N,{node},{node}", MADE.consumers)),
        (
            "archive",
            "meter,starts_at,energy_gcal,supply_t,supply_c,return_c,makeup_t\n"
            + hourly("src", *(source[name] for name in ("flow_t_h", "supply_c", "return_c", "makeup_t_h"))),
        ),
        (
            "archive",
            "meter,starts_at,energy_gcal,supply_t,supply_c\n"
            + "".join(
                hourly(f"m{each['node']}", each["flow_t_h"], each["supply_c"])
                for each in MADE.consumers
                if "flow_t_h" in each
            ),
        ),
    ]
    for kind, text in tables:
        assert load(kind, text).errors == []
    Network.objects.update(source=Meter.objects.get(serial="src").source)
    return Network.objects.get()


@pytest.fixture
def engineer(sign_in):
    return sign_in("engineer")


@pytest.fixture
def run(town, engineer):
    def start(**changes):
        url = f"/networks/{town.pk}/audit/"
        form = engineer.get(url).context["form"]
        data = {field.name: field.value() for field in form} | {"inlet": Node.objects.get(name="K0").pk}
        response = engineer.post(url, data | {"first_day": "2025-07-01", "variant": "distance"} | changes)
        run_queued_jobs()
        return engineer.get(response.url, follow=True) if response.status_code == 302 else response

    return start


def test_the_audit_finds_the_simulated_loss_and_signs_its_report(run, engineer, tmp_path):
    run()
    audit = Audit.objects.get()
    assert (str(audit.first_day), str(audit.last_day)) == ("2025-07-02", "2025-07-14")
    assert audit.outline["result"]["supply_w"] == pytest.approx(MADE.supply_loss_w.mean(), rel=0.1)
    assert audit.ratio == pytest.approx(Decimal("1.5"), abs=Decimal("0.2"))
    (tmp_path / "a.pdf").write_bytes(engineer.get(f"/audits/{audit.pk}/pdf/").getvalue())
    assert all(f"Таблица {name}.1" in pdf_text(tmp_path / "a.pdf") for name in "ВГД")
    assert verify_pdf((tmp_path / "a.pdf").read_bytes(), []).faults == []


@pytest.mark.usefixtures("unsigned")
def test_a_daily_row_stands_in_and_each_rejection_has_its_reason(run):
    first, second, third = (f"m{node}" for node in METERED[:3])
    ArchiveRow.objects.filter(meter__serial__in=[first, second], day="2025-07-08", hour=5).delete()
    hours = ArchiveRow.objects.filter(meter__serial=first, day="2025-07-07")
    mass_t, supply_c = sum(row.supply_t for row in hours), sum(row.supply_c for row in hours) / 24
    load(
        "archive", f"meter,starts_at,energy_gcal,supply_t,supply_c\n{first},2025-07-08,1,{mass_t:.2f},{supply_c:.2f}\n"
    )
    Meter.objects.filter(serial=third).update(measures="heating")
    run()
    audit = Audit.objects.get()
    assert {(row["meter"], row["reason"], row["first"]) for row in audit.outline["rejections"]} == {
        (second, "MISSING", "2025-07-08"),
        (third, "PART_OF_FLOW", "2025-07-01"),
    }
    assert audit.outline["result"]["metered_share"] == 0.3
    assert {"code": "audit.stood-in", "values": {"days": "1", "meters": "1"}} in audit.outline["assumptions"]


def test_without_a_period_the_page_says_which_meter_would_mend_it(run, engineer):
    ArchiveRow.objects.filter(meter__serial__in=[f"m{node}" for node in METERED[1:]], day="2025-07-08").delete()
    run()
    audit = Audit.objects.get()
    page = text_of(engineer.get(audit.get_absolute_url()))
    assert (audit.document, engineer.get(f"/audits/{audit.pk}/pdf/").status_code) == (None, 404)
    assert "1 of 10. The method needs 20 %, which is 2" in page
    assert "would count with reliable data for these days: 08.07." in page
    assert engineer.get(f"/audits/{audit.pk}/workbook/").getvalue().startswith(b"PK")


def test_a_point_that_is_not_on_the_network_stops_the_audit(run):
    Consumer.objects.filter(name="C3").delete()
    assert "not consumers of this network: 1, such as C3" in text_of(run())
    assert "Search from 11 to 92 days" in refusal_of(run(first_day="2025-07-05"))


@pytest.mark.usefixtures("unsigned")
def test_a_dead_end_counts_in_the_year_and_not_in_the_ratio(run):
    run()
    load("sections", "network,from,to,dn,length_m,laying,year\nN,K1,Stub,100,500,channel,1985\n")
    run()
    after, before = Audit.objects.all()
    assert after.ratio == before.ratio
    assert after.annual_gcal > before.annual_gcal + 300


@pytest.mark.usefixtures("unsigned")
@pytest.mark.parametrize("method", ["order-325", "nkrekp-1188"])
def test_adopted_factors_make_later_plans_give_the_audits_year(run, engineer, town, method):
    def planned(year):
        return run_losses(LossRequest(town, year, method, {})).insulation_gcal

    run()
    audit, plain = Audit.objects.get(), planned(2025)
    for _ in range(2):
        engineer.post(f"/audits/{audit.pk}/adopt/", {"method": method, "first_year": 2026})
    assert Factors.objects.get().evidence == audit.document
    assert (planned(2025), planned(2026)) == (plain, pytest.approx(audit.annual_gcal, rel=Decimal("0.001")))
    Section.objects.update(year=2026)
    relaid = planned(2027)
    Factors.objects.all().delete()
    assert planned(2027) == relaid
