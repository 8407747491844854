"""A claim for the penalties on a contract's debts, less what earlier claims took."""

from decimal import Decimal

from apps.calculation.money.penalty import Penalty, PenaltyInput, penalty_on_debt
from apps.calculation.notes import Note
from apps.calculation.schema import Money, Schema


class ClaimedDebt(Schema):
    key: str
    title: Note
    terms: PenaltyInput
    claimed_before: Money = Decimal(0)


class ClaimInput(Schema):
    debts: list[ClaimedDebt]


class ClaimResult(Schema):
    penalties: list[Penalty]
    accrued: Decimal
    claimed_before: Decimal
    total: Decimal


def penalty_claim(data: ClaimInput) -> ClaimResult:
    penalties = [penalty_on_debt(debt.terms) for debt in data.debts]
    accrued = sum((each.penalty for each in penalties), Decimal("0.00"))
    before = sum((debt.claimed_before for debt in data.debts), Decimal("0.00"))
    return ClaimResult(penalties=penalties, accrued=accrued, claimed_before=before, total=accrued - before)
