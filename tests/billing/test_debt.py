from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.billing.closing import close_month
from apps.billing.models import Entry, Payment
from apps.billing.money import ledger
from apps.billing.money.penalties import claim_penalties
from apps.billing.money.reconciliation import reconcile
from apps.billing.payments.posting import record_payment, unassign
from apps.contracts.models import Contract, Disconnection, Paper, Subscriber
from tests.helpers import billed, export, key_of, load, refusal_of, rows_of, said, text_of
from tests.season import DECEMBER, FEBRUARY, JANUARY


@pytest.fixture
def owing(season, unsigned, today):
    """Contract B owes 62 496.00 by 27 January and 80 352.00 by 27 February. The key rate is 21 %."""
    for month, day in ((DECEMBER, "2025-01-09"), (JANUARY, "2025-02-03")):
        today(day)
        close_month(month, None)
    today("2025-03-03")
    return Contract.objects.get(number="B")


def pay(amount, day, number=1):
    assert load("payments", f"number,date,amount,contract\n{number},{day},{amount},B\n").errors == []


def penalties():
    return list(Entry.objects.filter(kind="penalty").values_list("amount", flat=True))


def test_a_second_claim_takes_only_what_has_accrued_since(owing, clerk, today):
    pay(50_000, "2025-02-06")
    url = f"/contracts/{owing.pk}/penalties/claim/"
    clerk.post(url, {"until": "2025-02-16"})
    assert "no penalty to claim" in refusal_of(clerk.post(url, {"until": "2025-02-16"}))
    assert "already runs past" in refusal_of(clerk.post(url, {"until": "2025-02-10"}))
    claim = clerk.post(url, {"until": "2025-02-26"}, follow=True)
    # 0.07 % a day: 50 000 for 10 days, and 12 496 for 20 and then 30.
    assert penalties() == [350 + Decimal("174.94"), Decimal("262.42") - Decimal("174.94")]
    assert "07.02.2025 12 496.00 8.7472" in text_of(claim)
    assert Entry.objects.filter(kind="penalty").last().due_on == date(2025, 3, 13)


def test_a_payment_entered_late_gives_a_claimed_penalty_back(owing):
    claim_penalties(owing, date(2025, 2, 16), None)
    pay(62_496, "2025-01-27")
    claim_penalties(owing, date(2025, 2, 16), None)
    assert penalties() == [Decimal("874.94"), Decimal("-874.94")]


def test_the_statement_warns_past_the_confirmed_rates_and_needs_a_daily_rate(owing, clerk, today):
    today("2026-08-22")
    url = f"/contracts/{owing.pk}/penalties/"
    assert "confirmed only up to 21.08.2026" in text_of(clerk.get(url))
    assert "confirmed only" not in text_of(clerk.get(url, {"until": "2026-08-21"}))
    Contract.objects.update(penalty_scheme="daily-rate")
    assert "no daily penalty rate" in text_of(clerk.get(url))


def test_debt_by_age(owing, clerk):
    pay(2496, "2025-02-01")
    rows = clerk.get("/debts/", {"export": "csv", "q": "beta"}).getvalue().decode("utf-8-sig")
    assert [float(value) for value in list(rows_of(rows)[0].values())[2:7]] == [140_352, 0, 80_352, 60_000, 0]


def test_opening_balances_are_imported_once(owing):
    table = "contract,date,amount\nA,2024-11-30,500\nB,2024-11-30,-20.50\n"
    assert [load("balances", text).created for text in (table, table, export("balances"))] == [2, 0, 0]
    assert "already has an opening balance" in said(load("balances", table.replace("500", "501")).errors)


def test_a_reconciliation_act_is_signed_with_or_without_a_difference(owing, alpha, today):
    contract = Contract.objects.get(number="A")
    load("payments", "number,date,amount,contract\n1,2025-01-20,90000,A\n")
    paper = reconcile(contract, date(2025, 1, 1), date(2025, 2, 28), None)
    assert reconcile(contract, date(2025, 1, 1), date(2025, 2, 28), None) == paper
    page = text_of(alpha.get(url := f"/my/documents/{paper.pk}/"))
    assert "Balance at the start 96 000.00" in page
    assert "Turnover 135 600.00 90 000.00 Balance at the end 141 600.00" in page
    today("2025-03-14")
    assert "Not signed in time" in text_of(alpha.get(url))
    assert "books: 140 000.00" in text_of(
        alpha.post(url, {"state": "disputed", "text": "Ours differ.", "their_balance": "140000"}, follow=True)
    )


def step(clerk, kind, **fields):
    response = clerk.post(f"/contracts/{key_of('B')}/debt/step/?kind={kind}", fields)
    return "" if response.status_code == 302 else refusal_of(response)


def test_each_step_waits_for_its_notice(owing, clerk, today):
    today("2025-02-27")
    assert "not for more payment periods" in step(clerk, "warning", planned_on="2025-03-27")
    today("2025-03-03")
    assert "does not follow" in step(clerk, "cut-off")
    assert "earliest day allowed is 27.03.2025" in step(clerk, "warning", planned_on="2025-03-26")
    assert step(clerk, "warning", planned_on="2025-03-27") == ""
    assert "is 28.03.2025" in step(clerk, "restriction-notice", planned_on="2025-03-27", percent=50)
    assert step(clerk, "restriction-notice", planned_on="2025-03-28", percent=50) == ""
    assert "has not come" in step(clerk, "restriction")
    today("2025-03-28")
    assert "Debt steps whose day has come 1" in text_of(clerk.get("/"))
    assert step(clerk, "restriction") == ""
    assert "is 03.04.2025" in step(clerk, "cut-off-notice", planned_on="2025-04-02")
    today("2025-04-03")
    assert "is 04.04.2025" in step(clerk, "cut-off-notice", planned_on="2025-04-03")
    assert step(clerk, "cut-off-notice", planned_on="2025-04-04") == ""
    today("2025-04-04")
    assert step(clerk, "cut-off") == ""
    for month in (FEBRUARY, date(2025, 3, 1)):
        close_month(month, None)
    assert billed("B")[-1] == Decimal("1.2") * (27 + Decimal(4) / 2)

    today("2025-04-08")
    assert "still unpaid" in step(clerk, "resumption")
    pay(250_000, "2025-04-08")
    assert step(clerk, "resumption") == ""
    assert set(Disconnection.objects.values_list("ends_on", flat=True)) == {date(2025, 4, 7)}
    assert Paper.objects.filter(kind="notice").count() == 6


@pytest.mark.parametrize(
    ("shield", "cause"),
    [
        (lambda _clerk: Subscriber.objects.update(is_protected=True), "socially protected"),
        (lambda _clerk: pay(142_848, "2025-03-03"), "is paid"),
        (lambda clerk: step(clerk, "agreement", planned_on="2025-06-01", remark="In three parts."), "agreement"),
    ],
)
def test_a_notice_leads_to_no_restriction_once_its_ground_is_gone(owing, clerk, today, shield, cause):
    step(clerk, "warning", planned_on="2025-03-27")
    step(clerk, "restriction-notice", planned_on="2025-03-28", percent=50)
    shield(clerk)
    today("2025-03-28")
    assert cause in step(clerk, "restriction")
    assert not Disconnection.objects.exists()


money = st.decimals("0.01", 90_000, places=2)
days = st.dates(date(2025, 1, 1), date(2025, 3, 3))


@settings(max_examples=25)
@given(
    events=st.lists(
        st.tuples(st.sampled_from(["pay", "unpay", "claim", "undo", *ledger.BY_HAND]), money, days), max_size=10
    )
)
def test_after_any_history_every_view_of_the_balance_is_the_ledgers_sum(owing, events):
    with transaction.atomic():
        expected = Decimal(142_848)
        for number, (kind, amount, day) in enumerate(events):
            with suppress(ValidationError):
                if kind == "pay":
                    expected -= record_payment(
                        Payment(number=str(number), date=day, amount=amount, contract=owing), None
                    ).amount
                elif kind == "unpay" and (payment := Payment.objects.filter(state="matched").first()):
                    unassign(payment, "Wrong.", None)
                    expected += payment.amount
                elif kind == "claim":
                    expected += claim_penalties(owing, day, None).total
                elif kind == "undo" and (entry := owing.entries.filter(kind__in=ledger.REVERSIBLE).last()):
                    expected += ledger.take_back(entry, "Wrong.", None).amount
                elif kind in ledger.BY_HAND:
                    ledger.post_by_hand(
                        Entry(contract=owing, kind=kind, date=day, amount=amount, remark=str(number)), None
                    )
                    expected += -amount if kind == "write-off" else amount
        account = ledger.Account.of(owing)
        closing = reconcile(owing, date(2025, 2, 1), date(2025, 3, 3), None).total
        assert {
            sum(each.amount for each in owing.entries.all()),
            account.settlement.balance,
            account.lines()[0][2],
            closing,
        } == {expected}
        transaction.set_rollback(True)
