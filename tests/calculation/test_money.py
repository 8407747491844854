from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from apps.calculation.money.penalty import PenaltyInput, penalty
from apps.calculation.money.settlement import Credit, Debt, settle
from apps.calculation.notes import CalculationError
from apps.calculation.workdays import Calendar

DUE = date(2025, 1, 27)
RATES = [{"starts_on": "2024-01-01", "percent": 15}, {"starts_on": "2025-03-01", "percent": 12}]


def found(scheme="contract-1/300", paid_after=None, **fields):
    payments = [{"date": DUE + timedelta(paid_after), "amount": 100_000}] if paid_after is not None else []
    base = {"country": "RU", "scheme": scheme, "debt": 100_000, "due_on": DUE, "payments": payments, "key_rates": RATES}
    return penalty(PenaltyInput.model_validate(base | fields))


def test_each_part_bears_the_rate_of_its_own_payment_day():
    payments = [
        {"date": "2025-01-27", "amount": 10_000},
        {"date": "2025-02-06", "amount": 30_000},
        {"date": "2025-03-08", "amount": 60_000},
    ]
    assert found(payments=payments).penalty == 30_000 * 10 * Decimal("0.0005") + 60_000 * 40 * Decimal("0.0004")


# Written day by day from the law's table, not by tiers.
DIVISORS = {
    "contract-1/300": lambda _day: 300,
    "general": lambda _day: 130,
    "housing-association": lambda day: None if day <= 30 else 300 if day <= 90 else 130,
    "management-company": lambda day: 300 if day <= 60 else 170 if day <= 90 else 130,
}


@given(st.sampled_from(sorted(DIVISORS)), st.lists(st.tuples(st.integers(-5, 200), st.integers(1, 40_000)), max_size=4))
def test_every_scheme_agrees_with_a_count_day_by_day(scheme, parts):
    expected, left = Fraction(0), 100_000
    for days, amount in [*sorted(parts, key=lambda part: part[0]), (200, 100_000)]:
        base, left = min(amount, left), max(left - amount, 0)
        rate = Fraction(12 if DUE + timedelta(days) >= date(2025, 3, 1) else 15, 100)
        expected += sum(base * rate / divisor for day in range(1, days + 1) if (divisor := DIVISORS[scheme](day)))
    payments = [{"date": DUE + timedelta(days), "amount": amount} for days, amount in parts]
    result = found(scheme, payments=payments, until=DUE + timedelta(200))
    assert abs(Fraction(result.penalty) - expected) <= Fraction(len(result.accruals), 200)
    assert float(sum(day.penalty for day in result.days)) == pytest.approx(float(expected), abs=0.011)


@pytest.mark.parametrize(
    ("country", "due_on", "moved"),
    [
        ("RU", "2025-12-27", "2025-12-29"),
        ("RU", "2025-01-01", "2025-01-09"),
        ("RU", "2025-11-01", "2025-11-01"),
        ("UA", "2025-01-01", "2025-01-01"),
    ],
)
def test_a_due_date_moves_to_the_next_working_day(country, due_on, moved):
    result = found(country=country, due_on=due_on, payments=[{"date": moved, "amount": 100_000}])
    assert (str(result.due_on), result.penalty) == (moved, 0)


def test_staff_can_overrule_the_calendar():
    assert Calendar("RU", {DUE: False}).after(date(2025, 1, 24), 2) == date(2025, 1, 29)


def test_a_cap_holds_on_its_own_days_only():
    assert found(paid_after=10, rate_cap={"percent": 9, "ends_on": "2025-01-31"}).penalty == 4 * 30 + 6 * 50


def test_a_contracts_own_rate_has_its_caps():
    own = {"scheme": "daily-rate", "daily_percent": "0.1", "paid_after": 20}
    assert found(**own, key_rates=[]).penalty == 2000
    assert found(**own, most_percent_of_debt=1).penalty == 1000
    assert found(**own, most_key_rates=2).penalty == Decimal("1643.84")  # 100 000 × 30 % × 20 / 365


def test_what_cannot_be_counted_is_said():
    assert "still unpaid" in found().warnings[0].text
    assert "confirmed only up to" in found(paid_after=9, rates_confirmed_until="2025-02-01").warnings[0].text
    with pytest.raises(CalculationError, match=r"No key rate is in force on 01\.02\.2025"):
        found(paid_after=5, key_rates=RATES[1:])
    with pytest.raises(ValidationError, match="decimal places"):
        found(debt="1.005")


def debt(key, amount, is_principal=True):
    return Debt(key, str(key), DUE + timedelta(30 * key), DUE + timedelta(30 * key + 27), Decimal(amount), is_principal)


def test_a_payment_goes_to_what_it_names_then_to_old_heat_and_last_to_penalties():
    debts = [debt(0, 10, is_principal=False), debt(1, 100), debt(2, 100)]
    settle(debts, [Credit(date(2026, 1, 1), Decimal(150), "2")])
    assert [each.unpaid for each in debts] == [10, 50, 0]


def test_an_advance_pays_a_later_debt_in_time_and_a_correction_shrinks_its_debt_from_the_start():
    debts = [debt(1, 100)]
    settle(debts, [Credit(DUE, Decimal(30)), Credit(date(2026, 1, 1), Decimal(50), "1", is_correction=True)])
    assert (debts[0].amount, debts[0].payments) == (50, [(DUE, 30)])


money = st.decimals("0.01", 1000, places=2)


@given(
    st.lists(money, max_size=6),
    st.lists(st.tuples(st.integers(0, 200), money, st.sampled_from("0123x"), st.booleans()), max_size=8),
)
def test_however_it_is_settled_the_balance_is_the_sum(charges, paid):
    credit_list = [Credit(DUE + timedelta(days), *rest) for days, *rest in paid]
    result = settle([debt(key, amount, key % 3 != 2) for key, amount in enumerate(charges)], credit_list)
    assert result.balance == sum(charges) - sum(each.amount for each in credit_list)
    assert all(each.unpaid >= 0 for each in result.debts)
    assert not (result.advance and any(each.unpaid for each in result.debts))
    assert sum(result.by_age(date(2025, 8, 1))) == result.balance + result.advance
