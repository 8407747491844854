"""The sums of an invoice and of a reconciliation act."""

from decimal import Decimal

from apps.calculation.notes import Note
from apps.calculation.schema import Day, Money, Schema


class InvoiceItem(Schema):
    title: Note
    quantity_gcal: Decimal | None = None
    amount: Money
    vat: Money


class InvoiceInput(Schema):
    items: list[InvoiceItem]


class InvoiceResult(Schema):
    amount: Decimal
    vat: Decimal
    total: Decimal


def invoice(data: InvoiceInput) -> InvoiceResult:
    amount, vat = (sum((getattr(item, name) for item in data.items), Decimal("0.00")) for name in ("amount", "vat"))
    return InvoiceResult(amount=amount, vat=vat, total=amount + vat)


class Movement(Schema):
    date: Day
    title: Note
    # What the subscriber owes grows by it.
    amount: Money


class ReconciliationInput(Schema):
    first_day: Day
    last_day: Day
    opening: Money
    movements: list[Movement]


class ReconciliationResult(Schema):
    debit: Decimal
    credit: Decimal
    closing: Decimal


def reconciliation(data: ReconciliationInput) -> ReconciliationResult:
    debit = sum((each.amount for each in data.movements if each.amount > 0), Decimal("0.00"))
    credit = sum((-each.amount for each in data.movements if each.amount < 0), Decimal("0.00"))
    return ReconciliationResult(debit=debit, credit=credit, closing=data.opening + debit - credit)
