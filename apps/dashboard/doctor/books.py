"""Whether the ledger, the numbers and the stored files agree with the issued documents."""

import hashlib
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import Count, Exists, F, Max, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Abs, Coalesce
from django.utils.translation import gettext_noop

from apps.billing.models import Act, Entry, Invoice, Payment
from apps.calculation.notes import Note, Phrase
from apps.contracts.models import Paper
from apps.documents.models import Document, SignedFile

# SQLite sums in binary fractions.
HALF_KOPECK = Decimal("0.005")

ACT_DIFFERS = Phrase("doctor.act", gettext_noop("The total of act no. {number} differs from its document."))
MONTH_DIFFERS = Phrase(
    "doctor.month", gettext_noop("The invoices for the month of act no. {number} do not add up to it.")
)
INVOICE_DIFFERS = Phrase("doctor.invoice", gettext_noop("The ledger does not hold the total of invoice no. {number}."))
PAYMENT_DIFFERS = Phrase(
    "doctor.payment", gettext_noop("The ledger does not hold the matched sum of payment no. {number} of {day:date}.")
)
REVERSAL_DIFFERS = Phrase(
    "doctor.reversal", gettext_noop("In contract {contract}, an entry is taken back with another sum.")
)
GAP = Phrase(
    "doctor.gap", gettext_noop("Documents of the kind {kind} are numbered up to {last}, but there are {count}.")
)
MISNUMBERED = Phrase(
    "doctor.misnumbered", gettext_noop("Document {name} is missing from its register, or has another number there.")
)
FILE_LOST = Phrase("doctor.file-lost", gettext_noop("The file {name} cannot be read. Take it from a backup."))
FILE_CHANGED = Phrase(
    "doctor.file-changed", gettext_noop("The file {name} is not the one that was signed. Take it from a backup.")
)


def _differing(rows: Any, expected: Any, parts: QuerySet[Any], group: str, column: str) -> Any:
    total = Subquery(parts.order_by().values(group).annotate(sum=Sum(column)).values("sum"))
    return rows.alias(off=Abs(expected - Coalesce(total, Decimal(0)))).filter(off__gt=HALF_KOPECK).order_by("pk")


def ledger_faults() -> Iterator[Note]:
    for number, total, stated in Act.objects.values_list(
        "number", "total", "document__content__result__total"
    ).iterator():
        if stated is None or Decimal(str(stated)) != total:
            yield ACT_DIFFERS(number=number)
    invoices = Invoice.objects.filter(contract=OuterRef("contract"), month=OuterRef("month"), kind__in=Entry.FOR_HEAT)
    for act in _differing(Act.objects.standing(), F("total"), invoices, "contract", "total"):
        yield MONTH_DIFFERS(number=act.number)
    charged = Entry.objects.filter(invoice=OuterRef("pk"), payment=None)
    for invoice in _differing(Invoice.objects.all(), F("total"), charged, "invoice", "amount"):
        yield INVOICE_DIFFERS(number=invoice.number)
    paid = Entry.objects.filter(payment=OuterRef("pk"))
    for payment in _differing(Payment.objects.all(), F("unmatched") - F("amount"), paid, "payment", "amount"):
        yield PAYMENT_DIFFERS(number=payment.number, day=payment.date)
    for entry in Entry.objects.alias(off=Abs(F("amount") + F("reverses__amount"))).filter(off__gt=HALF_KOPECK):
        yield REVERSAL_DIFFERS(contract=entry.contract.number)


def numbering_faults() -> Iterator[Note]:
    """The database refuses twins, so there is no gap if the last number is the count."""
    for series in Document.objects.values("kind").annotate(last=Max("number"), count=Count("pk")).order_by("kind"):
        if series["last"] != series["count"]:
            yield GAP(**series)
    for kinds, register in (
        (Paper.Kind.values, Paper.objects.filter(document=OuterRef("pk"))),
        ([Paper.Kind.ACT], Act.objects.filter(document=OuterRef("pk"))),
        ([Paper.Kind.INVOICE], Invoice.objects.filter(paper__document=OuterRef("pk"))),
    ):
        documents = Document.objects.filter(~Exists(register.filter(number=OuterRef("number"))), kind__in=kinds)
        yield from (MISNUMBERED(name=str(each)) for each in documents.defer("content"))


def file_faults() -> Iterator[Note]:
    for signed in SignedFile.objects.order_by("pk").iterator():
        try:
            with signed.file.open("rb") as file:
                if hashlib.sha256(file.read()).hexdigest() != signed.sha256:
                    yield FILE_CHANGED(name=str(signed))
        except OSError:
            yield FILE_LOST(name=str(signed))
        if signed.detached and not signed.detached.storage.exists(str(signed.detached)):
            yield FILE_LOST(name=str(signed.detached))
