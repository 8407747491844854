from datetime import date

from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.db import models
from django.db.models.fields.json import KeyTextTransform, KeyTransform
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.billing.models import Act, Entry, Invoice, Payment
from apps.billing.money.ledger import standing
from apps.billing.payments.loading import load_statement, load_table
from apps.contracts.kinds import CONTRACT_HEADERS
from apps.contracts.models import Contract
from apps.contracts.models.paper import paper_state
from apps.contracts.roles import EDITORS
from apps.core.kinds import TAX_ID_HEADERS
from apps.core.periods import parse_month
from apps.core.tabular.cells import Cell, CellError
from apps.core.tabular.kinds import Column, Kind, Row
from apps.core.tabular.session import ImportSession

# Each party as the invoice froze it.
INVOICE_PARTIES = {
    "seller": (_("Supplier"), "supplier", "name"),
    "seller_tax_id": (_("Supplier's tax number"), "supplier", "tax_id"),
    "seller_tax_code": (_("Supplier's second tax code"), "supplier", "tax_code"),
    "seller_address": (_("Supplier's address"), "supplier", "address"),
    "buyer": (_("Subscriber"), "subscriber", "name"),
    "buyer_tax_id": (_("Subscriber's tax number"), "subscriber", "tax_id"),
    "buyer_tax_code": (_("Subscriber's second tax code"), "subscriber", "tax_code"),
    "buyer_address": (_("Subscriber's address"), "subscriber", "address"),
}


def read_month(cell: Cell) -> date:
    try:
        return parse_month(str(cell))
    except ValueError as error:
        raise CellError("Write the month as YYYY-MM.") from error


def month_column() -> Column:
    return Column("month", read=read_month, write=lambda month: f"{month:%Y-%m}")


def stored_path(name: str) -> str:
    try:
        return default_storage.path(name)
    except NotImplementedError:  # a remote storage has names, not paths
        return name


def load_balance(session: ImportSession, row: Row) -> None:
    contract = session.find(Contract, "number", row.values["contract"], "contract")
    entry = Entry(**row.values | {"contract": contract, "kind": Entry.Kind.OPENING})
    for earlier in standing(contract.entries.filter(kind__in=[Entry.Kind.OPENING, Entry.Kind.REVERSAL])):
        if (earlier.date, earlier.amount) != (entry.date, entry.amount):
            raise ValidationError(
                {"amount": gettext("The contract already has an opening balance. Take it back first.")}
            )
        return
    if entry.amount:
        session.save(None, entry)


ACTS = Kind(
    name="acts",
    model=Act,
    export_order=["number"],
    annotations=lambda: {"status": paper_state("paper__")},
    columns=[
        Column("number"),
        month_column(),
        Column("contract", "contract__number"),
        Column("quantity_gcal"),
        Column("amount"),
        Column("vat"),
        Column("total"),
        Column("status", model_field=models.CharField(max_length=20)),
        Column("pdf", "document__signed__file", write=stored_path),
        Column("corrects", "corrects__number"),
    ],
)

INVOICES = Kind(
    name="invoices",
    model=Invoice,
    export_order=["number"],
    annotations=lambda: {
        name: KeyTextTransform(field, KeyTransform(party, "paper__document__content"))
        for name, (_label, party, field) in INVOICE_PARTIES.items()
    },
    columns=[
        Column("number"),
        Column("date"),
        Column("kind"),
        month_column(),
        Column("contract", "contract__number"),
        *(
            Column(name, label=label, model_field=models.CharField())
            for name, (label, *_path) in INVOICE_PARTIES.items()
        ),
        Column("quantity_gcal"),
        Column("amount"),
        Column("vat_percent"),
        Column("vat"),
        Column("total"),
        Column("due_on"),
        Column("vat_invoice_by"),
        Column("corrects", "corrects__number", label=_("Corrects")),
    ],
)

PAYMENTS = Kind(
    name="payments",
    model=Payment,
    roles=EDITORS,
    list_route="payment-list",
    hint=_("A table, or a bank statement in the 1CClientBankExchange format. No payment is taken twice."),
    load_rows=load_table,
    load_file=load_statement,
    columns=[
        Column(
            "number",
            required=True,
            headers="номер | № | номер документа | № документа | № пп | номер платежа | номер платежу",
        ),
        Column(
            "date",
            required=True,
            headers="дата | дата платежа | дата поступления | дата зачисления | дата платежу | дата надходження",
        ),
        Column("amount", required=True, headers="сумма | поступление | приход | кредит | сума | надходження"),
        Column("contract", "contract__number", headers=CONTRACT_HEADERS),
        Column("payer", headers="контрагент"),
        Column("payer_tax_id", headers=TAX_ID_HEADERS),
        Column("purpose", headers="назначение | назначение платежа | призначення | призначення платежу"),
    ],
)

BALANCES = Kind(
    name="balances",
    model=Entry,
    label=_("opening balances"),
    roles=EDITORS,
    list_route="debt-list",
    hint=_("What each contract owed when billing here began. An advance is below zero."),
    load_row=load_balance,
    only=models.Q(kind=Entry.Kind.OPENING, reversed_by=None),
    columns=[
        Column("contract", "contract__number", required=True, headers=CONTRACT_HEADERS),
        Column("date", required=True),
        Column("amount", required=True, headers="сальдо | долг | задолженность | борг | заборгованість | balance"),
        Column("due_on"),
    ],
)
