"""The penalty on one debt: the contract's clause 3.1.3, and article 15 of Russian law 190-FZ."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Literal

from django.utils.translation import gettext, gettext_noop
from pydantic import Field

from apps.calculation.formats import round_half_up
from apps.calculation.months import ONE_DAY, days_between
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.schema import Day, Money, Percent, Schema
from apps.calculation.workdays import Calendar

Scheme = Literal["contract-1/300", "general", "housing-association", "management-company", "daily-rate"]

# The first day overdue of each tier, and what the key rate is divided by. None is no penalty.
TIERS: dict[Scheme, dict[int, int | None]] = {
    "contract-1/300": {1: 300},
    "general": {1: 130},
    "housing-association": {1: None, 31: 300, 91: 130},
    "management-company": {1: 300, 61: 170, 91: 130},
    "daily-rate": {1: 1},
}
DAYS_A_YEAR = 365
MOST_YEARS = 30

MOVED = Phrase("penalty.moved", gettext_noop("{day:date} is not a working day, so payment was due on {moved:date}."))
NO_KEY_RATE = Phrase("penalty.no-key-rate", gettext_noop("No key rate is in force on {day:date}."))
UNCONFIRMED = Phrase(
    "penalty.unconfirmed",
    gettext_noop("The key rates are confirmed only up to {day:date}, and the penalty runs past that day."),
)
LEFT_UNPAID = Phrase(
    "penalty.left-unpaid",
    gettext_noop("{amount:2} is still unpaid. No penalty is counted on it, since no day to count it until is given."),
)
STILL_RUNNING = Phrase(
    "penalty.still-running",
    gettext_noop("{amount:2} is unpaid on {day:date}. Its penalty is counted through that day, and keeps growing."),
)
OVERPAID = Phrase("penalty.overpaid", gettext_noop("The payments exceed the debt by {amount:2}."))
CAPPED = Phrase(
    "penalty.capped", gettext_noop("The contract limits the penalty to {percent:n} % of the debt, which is {amount:2}.")
)


class Payment(Schema):
    date: Day
    amount: Annotated[Money, Field(gt=0)]


class KeyRate(Schema):
    starts_on: Day
    percent: Annotated[Decimal, Field(ge=0, le=1000)]


class RateCap(Schema):
    """Both days are included."""

    percent: Percent
    starts_on: Day | None = None
    ends_on: Day | None = None


class PenaltyInput(Schema):
    country: Literal["RU", "UA"]
    scheme: Scheme
    debt: Annotated[Money, Field(ge=0)]
    due_on: Day
    payments: list[Payment] = Field(default=[], max_length=1000)
    key_rates: list[KeyRate] = []
    # The last day counted for what is still unpaid.
    until: Day | None = None
    # Whether the day is worked, where the country's public calendar is wrong.
    working_days: dict[date, bool] = {}
    rates_confirmed_until: Day | None = None
    rate_cap: RateCap | None = None
    daily_percent: Percent | None = None
    # The daily rate is at most this many annual key rates.
    most_key_rates: Annotated[Decimal, Field(gt=0, le=100)] | None = None
    most_percent_of_debt: Annotated[Decimal, Field(ge=0, le=1000)] | None = None

    def check(self) -> None:
        if (self.scheme == "daily-rate") != (self.daily_percent is not None):
            raise ValueError(gettext("A daily rate goes with the scheme daily-rate, and only with it."))
        if len({rate.starts_on for rate in self.key_rates}) < len(self.key_rates):
            raise ValueError(gettext("Two key rates start on the same day."))
        last = max([self.until or self.due_on, *(payment.date for payment in self.payments)])
        if last.year - self.due_on.year > MOST_YEARS:
            raise ValueError(gettext("A penalty is counted for at most %(years)d years.") % {"years": MOST_YEARS})


class Accrual(Schema):
    """A part of the debt over days with one rate: base × percent / 100 / divisor × days. Both days are included."""

    base: Decimal
    paid_on: date | None
    first_day: date
    last_day: date
    days: int
    percent: Decimal
    divisor: int | None
    penalty: Decimal

    @property
    def a_day(self) -> Decimal:
        return self.base * self.percent / 100 / self.divisor if self.divisor else Decimal(0)


class PenaltyDay(Schema):
    date: date
    overdue: Decimal
    penalty: Decimal


class Penalty(Schema):
    penalty: Decimal
    due_on: date
    unpaid: Decimal
    accruals: list[Accrual]
    explanation: list[Note]
    warnings: list[Note]


class PenaltyResult(Penalty):
    days: list[PenaltyDay]


def _key_rate(data: PenaltyInput, day: date) -> Decimal:
    in_force = [rate for rate in data.key_rates if rate.starts_on <= day]
    if not in_force:
        raise CalculationError(NO_KEY_RATE(day=day))
    return max(in_force, key=lambda rate: rate.starts_on).percent


def _rate(data: PenaltyInput, day: date, last_day: date, divisor: int) -> tuple[Decimal, int]:
    """The percent and its divisor on a day overdue, for a part whose last such day is given."""
    if data.daily_percent is not None:
        most = data.most_key_rates * _key_rate(data, day) if data.most_key_rates else None
        return (
            (most, DAYS_A_YEAR)
            if most is not None and most < data.daily_percent * DAYS_A_YEAR
            else (data.daily_percent, 1)
        )
    percent, cap = _key_rate(data, last_day), data.rate_cap
    if cap and (cap.starts_on or date.min) <= day <= (cap.ends_on or date.max):
        percent = min(percent, cap.percent)
    return percent, divisor


def _accruals(data: PenaltyInput, due_on: date, base: Decimal, last_day: date, is_paid: bool) -> Iterator[Accrual]:
    tiers = {due_on + timedelta(days=number): divisor for number, divisor in TIERS[data.scheme].items()}
    turns = {*tiers, last_day + ONE_DAY}
    if cap := data.rate_cap:
        turns |= {cap.starts_on or due_on, (cap.ends_on or last_day) + ONE_DAY}
    if data.most_key_rates:
        turns |= {rate.starts_on for rate in data.key_rates}
    for start, end in pairwise(sorted(day for day in turns if due_on < day <= last_day + ONE_DAY)):
        percent, divisor = Decimal(0), tiers[max(day for day in tiers if day <= start)]
        if divisor:
            percent, divisor = _rate(data, start, last_day, divisor)
        days = (end - start).days
        yield Accrual(
            base=base,
            paid_on=last_day if is_paid else None,
            first_day=start,
            last_day=end - ONE_DAY,
            days=days,
            percent=percent,
            divisor=divisor,
            penalty=round_half_up(base * percent * days / (100 * divisor) if divisor else Decimal(0), 2),
        )


def penalty_on_debt(data: PenaltyInput) -> Penalty:
    """Each paid part bears the key rate of its payment day, from the day after the due date through that day."""
    due_on = Calendar(data.country, data.working_days).on_or_after(data.due_on)
    explanation = [MOVED(day=data.due_on, moved=due_on)] if due_on != data.due_on else []
    warnings: list[Note] = []
    accruals: list[Accrual] = []
    unpaid = data.debt
    for payment in sorted(data.payments, key=lambda each: each.date):
        if payment.date <= (data.until or date.max):
            if unpaid > 0:
                accruals += _accruals(data, due_on, min(payment.amount, unpaid), payment.date, is_paid=True)
            unpaid -= payment.amount
    if unpaid < 0:
        warnings.append(OVERPAID(amount=-unpaid))
    elif unpaid and data.until is None:
        warnings.append(LEFT_UNPAID(amount=unpaid))
    elif unpaid and data.until and data.until > due_on:
        accruals += _accruals(data, due_on, unpaid, data.until, is_paid=False)
        explanation.append(STILL_RUNNING(amount=unpaid, day=data.until))
    confirmed = data.rates_confirmed_until
    if confirmed and data.key_rates and any(each.last_day > confirmed for each in accruals):
        warnings.append(UNCONFIRMED(day=confirmed))
    total = sum((each.penalty for each in accruals), Decimal("0.00"))
    if (percent := data.most_percent_of_debt) is not None and total > (
        most := round_half_up(data.debt * percent / 100, 2)
    ):
        total = most
        explanation.append(CAPPED(percent=percent, amount=most))
    return Penalty(
        penalty=total,
        due_on=due_on,
        unpaid=round_half_up(max(unpaid, Decimal(0)), 2),
        accruals=accruals,
        explanation=explanation,
        warnings=warnings,
    )


def day_by_day(accruals: Sequence[Accrual]) -> list[PenaltyDay]:
    """Before any limit on the total, and to four decimals: it is the accruals that are rounded to kopecks."""
    if not accruals:
        return []
    changes: dict[date, list[tuple[int, Accrual]]] = defaultdict(list)
    for each in accruals:
        changes[each.first_day].append((1, each))
        changes[each.last_day + ONE_DAY].append((-1, each))
    overdue, a_day, days = Decimal(0), Decimal(0), []
    for day in days_between(min(changes), max(changes)):
        for sign, each in changes.get(day, ()):
            overdue, a_day = overdue + sign * each.base, a_day + sign * each.a_day
        if overdue:
            days.append(PenaltyDay(date=day, overdue=overdue, penalty=round_half_up(a_day, 4)))
    return days


def penalty(data: PenaltyInput) -> PenaltyResult:
    found = penalty_on_debt(data)
    return PenaltyResult(**dict(found), days=day_by_day(found.accruals))
