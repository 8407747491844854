"""An invoice and the ledger's entry for it."""

from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone, translation

from apps.billing.models import Entry, Invoice
from apps.calculation.formats import format_date
from apps.calculation.money.statements import InvoiceInput, InvoiceItem, InvoiceResult, invoice
from apps.calculation.months import ONE_DAY, add_months
from apps.contracts.models import Contract, Paper
from apps.contracts.papers.issuing import PaperIssuer
from apps.core.bulk import Store, save_now
from apps.core.countries import COUNTRIES
from apps.core.models import User, working_calendar
from apps.documents.issuing import Content, DocumentType
from apps.documents.words import sum_in_words


def payment_purpose(content: Content) -> str:
    """In the country's language, whoever reads the page: it goes to the bank."""
    with translation.override(COUNTRIES[content["country"]].language):
        text = translation.gettext("Payment of invoice no. %(number)d of %(day)s under contract no. %(contract)s.")
        names = {
            "number": content["number"],
            "day": format_date(content["issued_on"]),
            "contract": content["contract"]["number"],
        }
        vat = translation.gettext("VAT included: %(vat)s.") % content["result"]
        return f"{text % names} {vat if Decimal(content['result']['vat']) else translation.gettext('Without VAT.')}"


def _context(content: Content) -> dict[str, Any]:
    country, result = COUNTRIES[content["country"]], InvoiceResult.model_validate(content["result"])
    context = {
        "data": InvoiceInput.model_validate(content["input"]),
        "result": result,
        "purpose": payment_purpose(content),
        "in_words": sum_in_words(abs(result.total), country),
    }
    if result.total > 0 and country.payment_code:
        import segno  # imported late: only this page draws a code

        text = country.payment_code(content["supplier"], result.total, payment_purpose(content))
        context["code"] = text and segno.make(text, error="m", encoding="utf-8").svg_data_uri(light="#fff", scale=3)
    return context


INVOICE = DocumentType(Paper.Kind.INVOICE, "invoice", "billing/invoice.html", _context)


class InvoiceIssuer:
    """Within one transaction, which it locks."""

    def __init__(self, user: User | None, store: Store = save_now) -> None:
        self.papers, self.calendar, self.store = PaperIssuer(INVOICE, user, store), working_calendar(), store

    def claim_due_on(self, contract: Contract) -> date:
        return timezone.localdate() + timedelta(days=contract.claim_pay_days)

    def issue(
        self,
        entry: Entry,
        item: InvoiceItem,
        vat_percent: Decimal | None,
        corrects: Invoice | None = None,
        **links: Any,
    ) -> Entry:
        """Completes the entry and posts it. A due date on a day off moves to the next working day."""
        contract, data = entry.contract, InvoiceInput(items=[item])
        result = invoice(data)
        entry.amount, entry.due_on = (
            result.total,
            self.calendar.on_or_after(entry.due_on or self.claim_due_on(contract)),
        )
        supplied_on = (
            add_months(entry.month, 1) - ONE_DAY if entry.month and entry.kind == Entry.Kind.HEAT else entry.date
        )
        details = {"due_on": entry.due_on.isoformat(), "vat_percent": None if vat_percent is None else str(vat_percent)}
        paper = self.papers.issue(contract, details, data, result, month=entry.month, total=result.total, **links)
        entry.invoice = Invoice(
            paper=paper,
            number=paper.number,
            contract=contract,
            kind=entry.kind,
            date=paper.issued_on,
            month=entry.month,
            due_on=entry.due_on,
            quantity_gcal=item.quantity_gcal,
            vat_percent=vat_percent,
            vat_invoice_by=None
            if vat_percent is None
            else self.calendar.after(supplied_on, contract.vat_invoice_working_days),
            corrects=corrects,
            **dict(result),
        )
        self.store(entry.invoice)
        self.store(entry)
        return entry
