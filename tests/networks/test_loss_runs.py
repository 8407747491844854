from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

from apps.boilerhouses.models import ClimateMonth, HeatingSeason, Source
from apps.boilerhouses.planning import planned_periods
from apps.core.models import Job
from apps.documents.verification import verify_pdf
from apps.networks.losses import LossRequest, build_input, run_losses
from apps.networks.models import LossRun, Network, Section
from tests.helpers import assert_wholly_signed, pdf_text, run_queued_jobs, text_of


@pytest.fixture
def network(season):
    Network.objects.update(source=Source.objects.get())
    return Network.objects.get()


def start(client, network, **changes):
    data = {
        "source": Source.objects.get().pk,
        "year": 2025,
        "method": "nkrekp-1188",
        "leak_percent_h": "0,25",
        "supply_leak_share": "0.75",
        "small_open_pipe_beta": "1.2",
        "filling_volumes": "0",
        "filling_c": "40",
    }
    return client.post(f"/networks/{network.pk}/losses/", data | changes)


@pytest.mark.parametrize(("year", "hours"), [(2025, 8760), (2028, 8784)])
def test_the_year_is_split_at_the_ends_of_the_season(network, year, hours):
    HeatingSeason.objects.update(heating_from="2024-10-15", heating_to="2025-04-10")
    plan, notes = planned_periods(network.source, year)
    periods = {period.name[5:]: period for period, _days in plan}
    assert sum(period.hours for period in periods.values()) == hours
    assert [(periods[name].hours, periods[name].heating) for name in ("04-01", "04-11", "10-15")] == [
        (240, True),
        (480, False),
        (408, True),
    ]
    assert "No heating season is entered" in notes[0].text
    # January at −20 °C: the load is 38/48, so 18 + 64.5 × 0.79167^0.8 + 47.5 × 0.79167.
    assert (periods["01-01"].supply_c, periods["07-01"].supply_c) == pytest.approx((109.11, 70), abs=0.01)


def test_a_seasonal_section_takes_its_table_by_the_seasons_real_hours(network):
    Section.objects.update(year_round=False)
    request = LossRequest(network, 2025, "order-325", {})
    assert build_input(request)[0].table.row(0).over_5000_h  # 212 days
    HeatingSeason.objects.update(heating_from="2024-10-15")
    assert not build_input(request)[0].table.row(0).over_5000_h  # 198 days


def test_sections_count_only_while_in_service(network):
    Section.objects.filter(name="S – K1").update(in_service_until="2025-01-15")
    Section.objects.filter(name="K1 – K2").update(year=2026)
    data, plan = build_input(LossRequest(network, 2025, "order-325", {}))
    assert data.table.name == ["S – K1", "K2 – H"]
    assert data.table.row(0).service_shares == pytest.approx([15 / 31] + [0] * 11)
    assert "not in service in 2025: 1" in plan.notes[-1].text


def test_what_is_missing_is_named_before_a_job_starts(network, sign_in):
    ClimateMonth.objects.filter(month__in=[2, 7]).delete()
    assert "no climate for these months: 2, 7" in text_of(start(sign_in("engineer"), network))
    assert not Job.objects.exists()


def test_a_run_ends_in_a_signed_report_that_the_regulator_gets_once_it_is_shown(network, sign_in):
    engineer, regulator = sign_in("engineer"), sign_in("regulator")
    start(engineer, network)
    run_queued_jobs()
    run = LossRun.objects.get()
    path = Path(run.document.signed.file.path)
    assert_wholly_signed(path)
    assert verify_pdf(path.read_bytes(), []).faults == []
    assert "K1 – K2" in pdf_text(path)
    sheet = openpyxl.load_workbook(BytesIO(engineer.get(f"/losses/{run.pk}/workbook/").getvalue())).active
    assert sum(sum(row[13:]) for row in sheet.iter_rows(min_row=2, values_only=True)) == pytest.approx(
        float(run.total_gcal), abs=1e-3
    )
    assert "Table 3.10, DN 200" in text_of(engineer.get(run.sections.first().get_absolute_url()))

    download = f"/regulator/losses/{run.pk}/pdf/"
    assert regulator.get(download).status_code == 404
    engineer.post(f"/losses/{run.pk}/regulator/", {"shown": "yes"})
    assert regulator.get(download).getvalue() == path.read_bytes()


def test_a_job_run_again_makes_no_second_report(network, sign_in, unsigned):
    start(sign_in("engineer"), network)
    run_queued_jobs()
    Job.objects.update(state="queued")
    run_queued_jobs()
    assert (LossRun.objects.count(), Job.objects.get().state) == (1, "done")


def test_a_result_keeps_its_explanation_when_the_register_changes(network, sign_in, unsigned):
    url = run_losses(LossRequest(network, 2025, "order-325", {})).sections.first().get_absolute_url()
    Section.objects.all().delete()
    assert "DN 200, 500 m" in text_of(sign_in("economist").get(url))
