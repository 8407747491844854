"""Recording a payment once, and putting it on contracts or taking it off them."""

from collections.abc import Collection
from datetime import timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext

from apps.billing.models import Entry, Payment
from apps.billing.money.ledger import standing, take_back
from apps.billing.payments.matching import match_payment, named_invoices, named_month
from apps.contracts.models import Contract
from apps.core.models import Installation, User
from apps.core.records import save_record

# A payment entered by hand may bear the day it was sent, and the bank's the day it came.
TWIN_DAYS = timedelta(days=7)


def _may_be_same(stored: Payment, new: Payment) -> bool:
    one, other = stored.payer_tax_id.lstrip("0"), new.payer_tax_id.lstrip("0")
    if one and other and one != other:
        return False
    if stored.from_bank and new.from_bank:
        return (stored.payer, stored.purpose) == (new.payer, new.purpose)
    # The bank names the payer, and a person may have named only the contract.
    for paid, named in ((one, new), (other, stored)):
        if (
            paid
            and not named.payer_tax_id
            and named.contract
            and named.contract.subscriber.tax_id.lstrip("0") not in ("", paid)
        ):
            return stored.contract_id == new.contract_id
    return True


def find_twin(new: Payment, taken: Collection[int] = ()) -> Payment | None:
    """The stored payment that this is. `taken` are those that other rows of the same file have turned out to be."""
    # Spreadsheets drop a number's leading zeros, or add a decimal point.
    bare = new.number.removesuffix(".0").lstrip("0")
    numbers = {new.number, f"{bare}.0", *(bare.zfill(width) for width in range(1, 12))}
    stored = Payment.objects.filter(number__in=numbers, amount=new.amount, date=new.date).order_by("pk")
    twins = [each for each in stored.select_related("contract__subscriber") if _may_be_same(each, new)]
    same_contract = [
        each for each in twins if None in (each.contract_id, new.contract_id) or each.contract_id == new.contract_id
    ]
    for twin in sorted(same_contract, key=lambda each: each.contract_id != new.contract_id):
        return twin
    for twin in twins:
        if twin.pk not in taken:
            message = gettext(
                "%(payment)s is already on contract %(contract)s. Move it on its own page, "
                "or give the payer's tax number if this is another payment."
            )
            raise ValidationError({"contract": message % {"payment": twin, "contract": twin.contract}})
    return None


def _near_twin(new: Payment) -> Payment | None:
    days = (new.date - TWIN_DAYS, new.date + TWIN_DAYS)
    near = Payment.objects.filter(number=new.number, amount=new.amount, date__range=days).exclude(
        state=Payment.State.SET_ASIDE
    )
    # The bank knows its own payments apart.
    return next((each for each in near if not (each.from_bank and new.from_bank) and _may_be_same(each, new)), None)


def prepare(payment: Payment) -> None:
    """Settle a new payment's contract and state. It is then saved, and `post` is called."""
    if payment.contract is None or payment.from_bank:
        found = match_payment(payment)
        payment.contract, payment.remark = found.contract, found.doubt
    if (twin := _near_twin(payment)) and twin.date != payment.date:
        payment.contract, payment.remark = None, gettext("It may be the same as: %(payment)s.") % {"payment": twin}
    payment.state = Payment.State.MATCHED if payment.contract else Payment.State.UNMATCHED
    payment.unmatched = Decimal(0) if payment.contract else payment.amount


def post(payment: Payment, contract: Contract, amount: Decimal) -> None:
    """If the purpose names one invoice or one month, the money goes to that debt first."""
    invoices = [invoice for invoice in named_invoices(payment.purpose) if invoice.contract_id == contract.pk]
    invoice = invoices[0] if len(invoices) == 1 else None
    Entry.objects.create(
        contract=contract,
        kind=Entry.Kind.PAYMENT,
        date=payment.date,
        amount=-amount,
        payment=payment,
        invoice=invoice,
        month=invoice.month if invoice else named_month(payment.purpose),
    )


@transaction.atomic
def record_payment(payment: Payment, user: User | None) -> Payment:
    Installation.lock()
    if twin := find_twin(payment):
        raise ValidationError({"number": gettext("%(payment)s is already recorded.") % {"payment": twin}})
    prepare(payment)
    save_record(payment, user)
    if payment.contract:
        post(payment, payment.contract, payment.amount)
    return payment


def _restate(payment: Payment, user: User | None, remark: str = "", set_aside: bool = False) -> None:
    entries = standing(payment.entries.all())
    contracts = {entry.contract for entry in entries}
    payment.unmatched = payment.amount + sum(entry.amount for entry in entries)
    payment.contract = contracts.pop() if len(contracts) == 1 and not payment.unmatched else None
    waiting = Payment.State.SET_ASIDE if set_aside else Payment.State.UNMATCHED
    payment.state, payment.remark = waiting if payment.unmatched else Payment.State.MATCHED, remark[:500]
    save_record(payment, user)


@transaction.atomic
def assign(
    payment: Payment,
    contract: Contract,
    amount: Decimal | None,
    user: User | None,
    seen_unmatched: Decimal | None = None,
) -> None:
    """A part of it, or all that is left. One payment may go to several contracts."""
    Installation.lock()
    payment.refresh_from_db()
    amount = amount or payment.unmatched
    if not 0 < amount <= payment.unmatched or seen_unmatched not in (None, payment.unmatched):
        raise ValidationError({"amount": gettext("That much of the payment is not left to match.")})
    post(payment, contract, amount)
    _restate(payment, user)


@transaction.atomic
def unassign(payment: Payment, reason: str, user: User | None, set_aside: bool = False) -> None:
    """Setting aside leaves what is matched, and takes the rest out of the queue."""
    Installation.lock()
    payment.refresh_from_db()
    for entry in [] if set_aside else standing(payment.entries.all()):
        take_back(entry, reason, user)
    _restate(payment, user, reason, set_aside)
