from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone

from apps.billing.closing import close_month
from apps.billing.models import Act, ActLine, ClosedMonth
from apps.billing.sharing import draft_month
from apps.boilerhouses.models import WeatherDay
from apps.calculation.months import add_months
from apps.contracts.models import Contract, Price
from apps.core.models import Change, VatRate
from apps.documents.models import Document
from tests.helpers import export, load, rows_of, run_queued_jobs, said, text_of
from tests.season import ACT_COLUMNS, ACTS, DECEMBER, FEBRUARY, JANUARY, TABLES

pytestmark = pytest.mark.usefixtures("season", "unsigned")
POINT_HEADER = "point,contract,source,heating_gcal_h,hot_water_gcal_h,indoor_c,starts_on\n"


def acts():
    return sorted([row[name] for name in ACT_COLUMNS] for row in rows_of(export("acts")))


def test_a_season_gives_the_acts_worked_out_on_paper():
    for month in (DECEMBER, JANUARY, FEBRUARY):
        close_month(month, None)
    assert acts() == ACTS
    assert [close_month(month, None).issued for month in (DECEMBER, FEBRUARY)] == [0, 0]
    assert sorted(Act.objects.values_list("number", flat=True)) == list(range(1, 10))


def test_any_month_can_be_the_first():
    close_month(JANUARY, None)
    assert acts() == ACTS[3:6]


def test_months_go_in_order():
    close_month(DECEMBER, None)
    with pytest.raises(ValidationError, match="Close January 2025 first"):
        close_month(FEBRUARY, None)
    with pytest.raises(ValidationError, match="earlier month cannot"):
        close_month(date(2024, 11, 1), None)
    with pytest.raises(ValidationError, match="has not begun"):
        close_month(add_months(timezone.localdate(), 1), None)


def test_the_rest_are_issued_when_some_are_blocked():
    assert len(close_month(date(2024, 9, 1), None).blocked) == 2
    assert Act.objects.count() == ClosedMonth.objects.count() == 1
    assert close_month(date(2024, 10, 1), None).issued == 1


def test_missing_weather_blocks_only_the_contract_that_needs_it_and_it_catches_up():
    WeatherDay.objects.filter(date="2024-12-30").delete()
    assert "no weather from 30.12.2024" in said(close_month(DECEMBER, None).blocked["B"])
    load("weather", TABLES["weather"])
    assert "no act for 12.2024" in said(close_month(JANUARY, None).blocked["B"])
    assert [close_month(month, None).issued for month in (DECEMBER, JANUARY)] == [1, 1]
    assert acts() == ACTS[:6]


def test_an_act_says_when_it_rests_on_an_incomplete_day():
    WeatherDay.objects.filter(date="2024-12-30").update(incomplete=True)
    warnings = close_month(DECEMBER, None).warnings
    assert list(warnings) == ["B"]
    assert "30.12.2024 lacks some" in said(warnings["B"])


def test_no_price_is_not_a_price_of_zero():
    Price.objects.filter(starts_on="2024-01-01").delete()
    closing = close_month(DECEMBER, None)
    assert "has no price" in said(closing.blocked["A"])
    assert (closing.issued, ClosedMonth.objects.count()) == (0, 0)


def test_a_price_change_within_a_month_prices_each_day_at_its_own():
    load("tariffs", "tariff,starts_on,price\nMain,2024-12-15,1100\n")
    close_month(DECEMBER, None)
    # A: 24 of its 30 days are before the 15th, so 64 Gcal and 16. B: 14 and 17 days of 1.68 Gcal.
    assert [row[3] for row in acts()[:2]] == [f"{64 * 1000 + 16 * 1100}.00", f"{23520 + 31416}.00"]


def test_vat_cannot_change_within_a_month():
    VatRate.objects.create(starts_on="2024-12-15", percent=22)
    assert "VAT rate changes on 15.12.2024" in said(close_month(DECEMBER, None).blocked["A"])


def test_vat_is_that_of_the_billed_month():
    VatRate.objects.create(starts_on=JANUARY, percent=22)
    close_month(DECEMBER, None)
    close_month(JANUARY, None)
    assert [act.vat for act in Act.objects.filter(contract__number="C").order_by("month")] == [8000, 11000]


def test_an_ended_contract_pays_for_its_last_days_and_no_more():
    Contract.objects.update(ends_on="2024-12-31")
    close_month(DECEMBER, None)
    assert set(close_month(JANUARY, None).blocked) == {"A", "C"}
    load("readings", "meter,date,energy\n0042,2025-01-01,1110\n0043,2025-01-01,9.34\n")
    close_month(JANUARY, None)
    assert [row[:3] for row in acts()[3:]] == [["2025-01", "A", "30.000"], ["2025-01", "C", "10.000"]]
    assert (close_month(FEBRUARY, None).issued, list(draft_month(FEBRUARY))) == (0, [])


def test_a_point_entered_late_is_billed_from_its_first_day():
    close_month(DECEMBER, None)
    load("points", POINT_HEADER + "B2,B,North,0,0.5,20,2024-12-30\n")
    close_month(JANUARY, None)
    assert ActLine.objects.get(point__code="B2").quantity_gcal == 33 * 12


def test_a_running_month_is_not_billed_ahead(monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda: date(2025, 1, 22))
    blocked = close_month(JANUARY, None).blocked
    assert "has until 23.01.2025" in said(blocked["A"])
    assert "not over yet" in said(blocked["B"])
    assert Act.objects.get().contract.number == "C"


def test_an_act_keeps_the_parties_as_they_were():
    close_month(DECEMBER, None)
    load("contracts", TABLES["contracts"].replace("Alpha", "Omega"))
    assert Act.objects.get(number=1).document.content["subscriber"]["name"] == "Alpha"


@pytest.mark.parametrize(
    ("model", "change"),
    [(Act, {"total": 0}), (ActLine, {"amount": 0}), (Document, {"content": {}}), (Change, {"record": ""})],
)
def test_the_database_refuses_to_alter_what_is_issued(model, change):
    close_month(DECEMBER, None)
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        model.objects.update(**change)
    with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
        model.objects.all()._raw_delete("default")


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("readings", "1080", "1081"),
        ("weather", "2024-12-05,-10", "2024-12-05,-11"),
        ("tariffs", "1000.00", "1001"),
        ("tariffs", "2025-02-01", "2024-12-01"),
        ("sources", ",-30", ",-31"),
        ("sources", "2025-04-30", "2024-12-15"),
        ("meters", "GJ", "MWh"),
        ("contracts", "A,Alpha,0000000025", "A,Beta,0000000032"),
    ],
)
def test_an_import_never_changes_a_closed_month(kind, old, new):
    close_month(DECEMBER, None)
    assert load(kind, TABLES[kind]).errors == []
    assert "would change a closed month" in said(load(kind, TABLES[kind].replace(old, new)).errors)


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("readings", "1300.5", "1301"),
        ("weather", "2025-01-05,-20", "2025-01-05,-21"),
        ("tariffs", "1200.50", "1300"),
        ("sources", "04-30", "05-05"),
    ],
)
def test_what_no_act_rests_on_can_still_be_corrected(kind, old, new):
    close_month(DECEMBER, None)
    report = load(kind, TABLES[kind].replace(old, new))
    assert (report.errors, report.changed) == ([], 1)


def test_the_preview_is_what_closing_issues(sign_in):
    clerk = sign_in("clerk")
    assert "206 496.00" in text_of(clerk.get("/months/2024-12/"))
    assert not Act.objects.exists()
    assert clerk.post("/months/2024-12/close/").url == clerk.post("/months/2024-12/close/").url
    run_queued_jobs()
    assert sum(act.total for act in Act.objects.filter(issued_by=clerk.user)) == Decimal(206496)


def test_drafting_takes_no_more_queries_for_more_contracts(django_assert_max_num_queries):
    load(
        "contracts",
        "contract,subscriber,starts_on,tariff\n" + "".join(f"N{n},S{n},2024-01-01,Main\n" for n in range(40)),
    )
    load("points", POINT_HEADER + "".join(f"Q{n},N{n},North,0.1,0,20,\n" for n in range(40)))
    with django_assert_max_num_queries(22):
        assert len(list(draft_month(DECEMBER))) == 43
