from datetime import date
from decimal import Decimal
from io import BytesIO

import openpyxl
import pytest

from apps.billing.closing import close_month
from apps.billing.models import Act, ActLine, Finding
from apps.boilerhouses.models import Source
from apps.contracts.models import ContractYear, OwnSection, Point
from apps.meters.models import Reading
from apps.networks.losses import LossRequest, run_losses
from apps.networks.models import Network, Section
from apps.networks.report import workbook
from tests.helpers import billed, key_of, load, refusal_of, said, text_of
from tests.season import DECEMBER, JANUARY

pytestmark = pytest.mark.usefixtures("season", "unsigned")


@pytest.fixture
def december_losses():
    """By section, from the annual report."""
    Network.objects.update(source=Source.objects.get())
    result = run_losses(LossRequest(Network.objects.get(), 2024, "order-325", {})).document.content
    return {
        row[0]: row[-1]
        for row in openpyxl.load_workbook(BytesIO(workbook(result))).active.iter_rows(2, values_only=True)
    }


def measure_output(gcal):
    load("contracts", "contract,subscriber,starts_on,tariff\nD,Delta,2024-01-01,Main\n")
    load("points", "point,contract,source,heating_gcal_h,hot_water_gcal_h,indoor_c\nD1,D,North,0.2,0.02,20\n")
    header = "meter,source,unit,digits,admitted_on,verified_until,shares_output\n"
    assert load("meters", f"{header}S,North,Gcal,6,2024-01-01,2090-01-01,yes\n").errors == []
    load("readings", f"meter,date,energy\nS,2024-12-01,0\nS,2025-01-01,{gcal}\n")


def test_a_subscribers_section_is_billed_as_the_annual_report_has_it(december_losses):
    section = Section.objects.get(name="K1 – K2")
    OwnSection.objects.create(
        point=Point.objects.get(code="B1"), section=section, starts_on=date(2024, 1, 1), percent=50
    )
    close_month(DECEMBER, None)
    assert float(ActLine.objects.get(kind="own-losses").quantity_gcal) == pytest.approx(
        december_losses["K1 – K2"] / 2, abs=1e-3
    )


def test_the_output_is_wholly_accounted_for(december_losses):
    measure_output(400)
    OwnSection.objects.create(
        point=Point.objects.get(code="B1"), section=Section.objects.get(name="K2 – H"), starts_on=date(2024, 1, 1)
    )
    assert close_month(DECEMBER, None).issued == 4
    suppliers = sum(december_losses.values()) - december_losses["K2 – H"]
    assert float(sum(act.quantity_gcal for act in Act.objects.all())) == pytest.approx(400 - suppliers, abs=1e-3)
    beta, delta = (ActLine.objects.get(point__code=code, kind="heat").quantity_gcal for code in ("B1", "D1"))
    assert abs(delta - 2 * beta) <= Decimal("0.002")
    assert "closed month" in said(load("readings", "meter,date,energy\nS,2025-01-01,401\n").errors)


def test_annex_2_gives_the_proportions(december_losses):
    measure_output(400)
    for number, gcal in (("B", 30), ("D", 10)):
        ContractYear.objects.create(contract_id=key_of(number), year=2024, gcal_12=gcal)
    close_month(DECEMBER, None)
    assert float(billed("B")[0]) == pytest.approx(0.75 * (400 - 120 - sum(december_losses.values())), abs=2e-3)


@pytest.mark.parametrize(("choice", "gcal"), [("load", Decimal("52.08")), ("nothing", 0)])
def test_a_negative_remainder_waits_for_a_persons_decision(december_losses, clerk, choice, gcal):
    measure_output(121)
    closing = close_month(DECEMBER, None)
    assert (closing.issued, sorted(closing.blocked)) == (2, ["B", "D"])
    url = f"/months/2024-12/sources/{Source.objects.get().pk}/"
    assert "A person must decide" in text_of(clerk.get(url))
    clerk.post(url, {"choice": choice, "reason": "The source's meter reads low."})
    close_month(DECEMBER, None)
    assert billed("B") == [gcal]


def test_nothing_is_shared_while_a_metered_contract_is_blocked(december_losses):
    measure_output(400)
    Reading.objects.filter(meter__serial="0042", date="2024-11-21").delete()
    assert "while contract A is blocked" in said(close_month(DECEMBER, None).blocked["B"])


def two_party(clerk, kind, point="B1", **fields):
    days = {"starts_on": "2024-12-02", "ends_on": "2024-12-03"}
    return clerk.post(
        "/two-party-acts/add/", {"point": Point.objects.get(code=point).pk, "kind": kind, **days, **fields}
    )


def test_a_bare_pipe_found_after_its_month_goes_into_the_next_act(clerk):
    close_month(DECEMBER, None)
    pipe = {
        "outer_diameter_mm": 426,
        "length_m": 750,
        "water_c": 78,
        "air_c": -21,
        "wind_m_s": "6,4",
        "terrain": "broken",
        "flow_t_h": 460,
    }
    two_party(clerk, "bare-pipe", refused_to_sign="on", **pipe)
    assert "already says the same" in refusal_of(two_party(clerk, "bare-pipe", **pipe))
    close_month(JANUARY, None)
    # The annex's example loses 1050.7 Gcal in 28 days.
    assert float(billed("B")[1]) == pytest.approx(66.96 + 1050.7 / 14, abs=0.002)


def test_an_interruption_is_taken_off_a_bill_by_load_but_not_off_a_meter(clerk):
    assert "A working meter leaves out" in refusal_of(two_party(clerk, "interruption", "A1"))
    two_party(clerk, "interruption", hours=12)
    close_month(DECEMBER, None)
    assert billed("B") == [Decimal("52.08") - Decimal("0.84")]


def test_poor_quality_lowers_the_price_of_what_the_archive_shows(clerk):
    load("archive", "meter,starts_at,energy_gcal\n0042,2024-12-02,2.5\n0042,2024-12-03,3.5\n")
    two_party(clerk, "poor-quality", "A1", percent=10)
    close_month(DECEMBER, None)
    assert Act.objects.values_list("quantity_gcal", "amount").get(contract__number="A") == (80, 80_000 - 600)


def test_an_act_that_is_taken_back_is_dropped_or_credited(clerk):
    for gcal in (5, 7):
        two_party(clerk, "agreed", gcal=gcal)
    first, second = Finding.objects.order_by("pk")
    clerk.post(f"/two-party-acts/{first.pk}/take-back/", {"reason": "Wrong point."})
    close_month(DECEMBER, None)
    for _twice in range(2):
        clerk.post(f"/two-party-acts/{second.pk}/take-back/", {"reason": "Wrong point."})
    close_month(JANUARY, None)
    assert billed("B") == [Decimal("52.08") + 7, Decimal("66.96") - 7]


def test_a_contract_that_ended_long_ago_is_still_billed_a_two_party_act(clerk):
    load("contracts", "contract,subscriber,starts_on,ends_on,tariff\nB,Beta,2024-01-01,2024-12-31,Main\n")
    for month in (DECEMBER, JANUARY, date(2025, 2, 1)):
        close_month(month, None)
    two_party(clerk, "agreed", gcal=5)
    close_month(date(2025, 3, 1), None)
    assert billed("B") == [Decimal("52.08"), 5]
