"""Reading the ledger, and the entries that a person makes by hand."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet, Sum
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from apps.billing.models import Entry
from apps.billing.money.invoices import InvoiceIssuer
from apps.calculation.formats import round_half_up
from apps.calculation.money.settlement import Credit, Debt, Settlement, settle
from apps.calculation.money.statements import InvoiceItem
from apps.calculation.notes import Note, Phrase
from apps.contracts.models import Contract
from apps.contracts.prices import Prices
from apps.core.models import Installation, User
from apps.core.records import save_record

Kind = Entry.Kind
SETTLED_AT_ONCE = 500

TITLES = {
    Kind.OPENING: Phrase("entry.opening", gettext_noop("Opening balance. {remark}")),
    Kind.HEAT: Phrase("entry.heat", gettext_noop("Heat for {month:month}, invoice no. {invoice}")),
    Kind.CORRECTION: Phrase("entry.correction", gettext_noop("Correction for {month:month}, invoice no. {invoice}")),
    Kind.PENALTY: Phrase("entry.penalty", gettext_noop("Penalty, invoice no. {invoice}")),
    Kind.COSTS: Phrase("entry.costs", gettext_noop("Costs, invoice no. {invoice}. {remark}")),
    Kind.PAYMENT: Phrase("entry.payment", gettext_noop("Payment no. {payment}")),
    Kind.REFUND: Phrase("entry.refund", gettext_noop("Money returned. {remark}")),
    Kind.WRITE_OFF: Phrase("entry.write-off", gettext_noop("Debt written off. {remark}")),
    Kind.REVERSAL: Phrase("entry.reversal", gettext_noop("An earlier entry is taken back. {remark}")),
}
COSTS = Phrase("invoice.costs", gettext_noop("Costs to be repaid: {remark}"))
CANCELLED = Phrase("invoice.cancelled", gettext_noop("Invoice no. {number} is taken back: {remark}"))
BY_HAND = (Kind.OPENING, Kind.COSTS, Kind.REFUND, Kind.WRITE_OFF)
REVERSIBLE = (*BY_HAND, Kind.PENALTY)


def title_of(entry: Entry) -> Note:
    return TITLES[Kind(entry.kind)](
        remark=entry.remark,
        month=entry.month or "",
        invoice=entry.invoice.number if entry.invoice else "",
        payment=entry.payment.number if entry.payment else "",
    )


def balance_of(entries: QuerySet[Entry]) -> Decimal:
    # SQLite sums in binary fractions.
    return round_half_up(entries.aggregate(sum=Sum("amount"))["sum"] or Decimal(0), 2)


def debtors() -> QuerySet[Contract]:
    balances = Entry.objects.order_by().values("contract").annotate(balance=Sum("amount"))
    return Contract.objects.filter(pk__in=balances.filter(balance__gt=Decimal("0.005")).values("contract"))


def standing(entries: Iterable[Entry]) -> list[Entry]:
    """Without those that were taken back, and those that took them."""
    entries = list(entries)
    undone = {entry.reverses_id for entry in entries}
    return [entry for entry in entries if entry.pk not in undone and entry.reverses_id is None]


def settlement_of(entries: Iterable[Entry]) -> Settlement:
    debts, credit_list = [], []
    for entry in standing(entries):
        subject = str(entry.month or entry.invoice_id or "")
        if entry.amount > 0:
            due_on, for_heat = entry.due_on or entry.date, entry.kind in Entry.FOR_HEAT
            debts.append(Debt(entry.pk, subject or f"entry {entry.pk}", entry.date, due_on, entry.amount, for_heat))
        else:
            credit_list.append(Credit(entry.date, -entry.amount, subject, entry.kind == Kind.CORRECTION))
    return settle(debts, credit_list)


def settlements(contracts: Iterable[int] | QuerySet[Contract]) -> dict[int, Settlement]:
    entries: dict[int, list[Any]] = defaultdict(list)
    # Plain rows with an entry's attributes are read several times faster.
    needed = ("pk", "contract_id", "kind", "date", "amount", "due_on", "month", "invoice_id", "reverses_id")
    for entry in Entry.objects.filter(contract__in=contracts).values_list(*needed, named=True):
        entries[entry.contract_id].append(entry)
    return defaultdict(lambda: Settlement([], Decimal(0)), {key: settlement_of(own) for key, own in entries.items()})


def settlements_in_turn(contracts: Sequence[int]) -> Iterator[tuple[int, Settlement]]:
    """A city's whole ledger does not fit in memory."""
    for start in range(0, len(contracts), SETTLED_AT_ONCE):
        yield from settlements(contracts[start : start + SETTLED_AT_ONCE]).items()


@dataclass(frozen=True)
class Account:
    """One contract's ledger, and what follows from it."""

    contract: Contract
    entries: dict[int, Entry]
    settlement: Settlement

    @classmethod
    def of(cls, contract: Contract) -> "Account":
        entries = {entry.pk: entry for entry in contract.entries.select_related("invoice", "payment")}
        return cls(contract, entries, settlement_of(entries.values()))

    @property
    def overdue(self) -> Decimal:
        return self.settlement.overdue_sum(timezone.localdate())

    def unpaid(self) -> list[tuple[Entry, Note, Debt, int]]:
        """With the days overdue."""
        today, debts = timezone.localdate(), [debt for debt in self.settlement.debts if debt.unpaid]
        return [(self.entries[d.key], title_of(self.entries[d.key]), d, max((today - d.due_on).days, 0)) for d in debts]

    def lines(self) -> list[tuple[Entry, Note, Decimal, bool]]:
        """The latest first, each with the balance after it and whether it can be taken back."""
        rows, balance, live = [], Decimal(0), {entry.pk for entry in standing(self.entries.values())}
        for entry in self.entries.values():
            balance += entry.amount
            rows.append((entry, title_of(entry), balance, entry.pk in live and entry.kind in REVERSIBLE))
        return rows[::-1]


@transaction.atomic
def post_by_hand(entry: Entry, user: User | None, with_vat: bool = False) -> Entry:
    """The amount is given above zero, except an opening balance in the subscriber's favour."""
    Installation.lock()
    contract, earlier = entry.contract, standing(entry.contract.entries.all())
    if not entry.amount or (entry.amount < 0 and entry.kind != Kind.OPENING):
        raise ValidationError({"amount": gettext("Enter a sum above zero.")})
    if entry.kind == Kind.OPENING and any(each.kind == Kind.OPENING for each in earlier):
        raise ValidationError({"kind": gettext("The contract already has an opening balance. Take it back first.")})
    if entry.kind != Kind.OPENING and not entry.remark:
        raise ValidationError({"remark": gettext("Give the reasons.")})
    if any((each.kind, each.date, each.remark) == (entry.kind, entry.date, entry.remark) for each in earlier):
        raise ValidationError({"remark": gettext("The same entry was made on this day. Say how this one differs.")})
    balance = balance_of(contract.entries.all())
    if entry.amount > {Kind.REFUND.value: -balance, Kind.WRITE_OFF.value: balance}.get(entry.kind, entry.amount):
        raise ValidationError({"amount": gettext("This is more than the contract's balance allows.")})
    if entry.kind == Kind.COSTS:
        percent = Prices([contract]).vat_percent(entry.date, entry.date) if with_vat else None
        item = InvoiceItem(
            title=COSTS(remark=entry.remark),
            amount=entry.amount,
            vat=round_half_up(entry.amount * (percent or 0) / 100, 2),
        )
        return InvoiceIssuer(user).issue(entry, item, percent)
    if entry.kind == Kind.WRITE_OFF:
        entry.amount = -entry.amount
    save_record(entry, user)
    return entry


@transaction.atomic
def take_back(entry: Entry, reason: str, user: User | None, day: date | None = None) -> Entry:
    """Both entries stay. Debts and penalties are then worked out as if neither were there."""
    Installation.lock()
    if entry.reverses_id or Entry.objects.filter(reverses=entry).exists():
        raise ValidationError(gettext("This has already been taken back, or itself takes something back."))
    reversal = Entry(
        contract=entry.contract,
        kind=Kind.REVERSAL,
        date=day or timezone.localdate(),
        amount=-entry.amount,
        remark=reason[:500],
        payment=entry.payment,
        reverses=entry,
    )
    if entry.invoice and entry.kind != Kind.PAYMENT:
        old = entry.invoice
        item = InvoiceItem(title=CANCELLED(number=old.number, remark=reason), amount=-old.amount, vat=-old.vat)
        return InvoiceIssuer(user).issue(reversal, item, old.vat_percent, corrects=old, replaces=old.paper)
    save_record(reversal, user)
    return reversal
