"""Which payment settles which debt. It follows from the ledger, and is never stored."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

# The last day of each group of debts by age.
AGE_LIMITS = (30, 60, 90, 180, 365)


@dataclass
class Debt:
    key: int
    # What a payer can name: a month or an invoice.
    subject: str
    arose_on: date
    due_on: date
    amount: Decimal
    is_principal: bool = True
    payments: list[tuple[date, Decimal]] = field(default_factory=list)

    @property
    def unpaid(self) -> Decimal:
        return self.amount - sum(amount for _day, amount in self.payments)


@dataclass(frozen=True)
class Credit:
    day: date
    amount: Decimal
    subject: str = ""
    # A correction says that the debt never was so large, so no penalty runs on that part.
    is_correction: bool = False


@dataclass(frozen=True)
class Settlement:
    debts: list[Debt]
    advance: Decimal

    @property
    def balance(self) -> Decimal:
        return sum((debt.unpaid for debt in self.debts), -self.advance)

    def overdue(self, today: date) -> list[Debt]:
        return [debt for debt in self.debts if debt.unpaid and debt.due_on < today]

    def overdue_sum(self, today: date) -> Decimal:
        return sum((debt.unpaid for debt in self.overdue(today)), Decimal(0))

    def by_age(self, today: date) -> list[Decimal]:
        """What is not yet due, each group of AGE_LIMITS, and what is older."""
        groups = [Decimal(0)] * (len(AGE_LIMITS) + 2)
        for debt in self.debts:
            groups[sum((today - debt.due_on).days > limit for limit in (0, *AGE_LIMITS))] += debt.unpaid
        return groups


def settle(debts: list[Debt], credit_list: Iterable[Credit]) -> Settlement:
    """A payment goes to the debt that it names, then to the oldest; to heat before penalties; then to later debts."""
    advance = Decimal(0)
    remaining = []
    for credit in credit_list:
        left = credit.amount
        for debt in reversed(debts) if credit.is_correction else ():
            if debt.subject == credit.subject:
                taken = min(left, debt.amount)
                debt.amount, left = debt.amount - taken, left - taken
        remaining.append((credit, left))
    open_debts = [debt for debt in debts if debt.amount]
    for credit, left in sorted(remaining, key=lambda pair: pair[0].day):
        ranks = {
            debt.key: (
                debt.subject != credit.subject,
                max(debt.arose_on, credit.day),
                not debt.is_principal,
                debt.due_on,
            )
            for debt in open_debts
        }
        for debt in sorted(open_debts, key=lambda each: (ranks[each.key], each.key)):
            if taken := min(left, debt.unpaid):
                debt.payments.append((credit.day, taken))
                left -= taken
        advance += left
        open_debts = [debt for debt in open_debts if debt.unpaid]
    return Settlement(debts, advance)
