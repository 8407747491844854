"""Importing payments from a table or from a bank statement."""

from collections.abc import Iterator
from copy import copy
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext

from apps.billing.models import Payment
from apps.billing.payments.posting import assign, find_twin, post, prepare
from apps.billing.payments.statement import MOST_MB, Section, Statement, is_statement, parse_statement
from apps.calculation.formats import format_number
from apps.contracts.models import Contract
from apps.core import display
from apps.core.banks import compact
from apps.core.models import Supplier
from apps.core.tabular import limits
from apps.core.tabular.cells import CellError, TableError
from apps.core.tabular.kinds import Row
from apps.core.tabular.reading import PREVIEW_ROWS
from apps.core.tabular.report import Place
from apps.core.tabular.session import ImportSession

DETAILS = ("payer", "payer_tax_id", "purpose")


class Loader:
    def __init__(self, session: ImportSession) -> None:
        self.session = session
        self.taken: dict[int, Payment] = {}

    def load(self, new: Payment) -> Payment:
        twin = find_twin(new, self.taken)
        if twin is None:
            prepare(new)
            self.session.save(None, new)
            if new.contract:
                post(new, new.contract, new.amount)
        else:
            if twin.pk in self.taken:
                self.session.warn(gettext("%(payment)s is in the file twice, and is counted once.") % {"payment": twin})
            new = self._complete(twin, new)
        self.taken[new.pk] = new
        return new

    def _complete(self, twin: Payment, new: Payment) -> Payment:
        """The bank's details fill in a payment entered by hand, and a table can match one that waits."""
        filled = copy(twin)
        for name in DETAILS:
            is_surer = new.from_bank and not twin.from_bank
            setattr(filled, name, (is_surer and getattr(new, name)) or getattr(twin, name) or getattr(new, name))
        filled.from_bank = twin.from_bank or new.from_bank
        self.session.save(twin, filled)
        if new.contract and twin.state == Payment.State.UNMATCHED and twin.unmatched == twin.amount:
            assign(filled, new.contract, None, self.session.user)
            self.session.note("changed", filled)
        return filled

    def summarise(self) -> None:
        payments = self.taken.values()
        self.session.report.summary += [
            (gettext("Incoming payments"), str(len(payments))),
            (gettext("Their sum"), format_number(sum((each.amount for each in payments), Decimal(0)), 2)),
            (gettext("Unmatched"), str(sum(each.state == Payment.State.UNMATCHED for each in payments))),
        ]


def load_table(session: ImportSession, rows: Iterator[Row]) -> None:
    loader = Loader(session)
    for row in rows:
        with session.loading(row):
            values = {name: value for name, value in row.values.items() if value is not None}
            if "contract" in values:
                values["contract"] = session.find(Contract, "number", values["contract"], "contract")
            loader.load(Payment(**values))
    loader.summarise()


def _own_account(statement: Statement) -> str:
    supplier = Supplier.objects.first()
    account = compact(supplier.bank_account) if supplier else ""
    if not account:
        raise TableError(gettext("Enter the supplier's bank account first: a statement is checked against it."))
    touched = [each.account_of(side) for each in statement.documents for side in ("Получатель", "Плательщик")]
    if account not in (statement.accounts or touched):
        message = gettext(
            "This statement is of someone else's account, %(theirs)s. The supplier's account is %(ours)s."
        )
        raise TableError(message % {"theirs": ", ".join((statement.accounts or touched)[:5])[:200], "ours": account})
    return account


def _payment_of(document: Section, session: ImportSession) -> Payment:
    if not document.text("ДатаПоступило"):
        session.warn(gettext("The statement gives no day of crediting, so the document's own date is taken."))
    fields: dict[str, Any] = {
        "number": document.text("Номер")[:60] or "—",
        "payer": document.text("Плательщик1", "Плательщик")[:300],
        "payer_tax_id": document.text("ПлательщикОКПО", "ПлательщикИНН")[:20],
        "purpose": document.purpose[:1000],
    }
    readers = {
        "amount": lambda: document.money("Сумма"),
        "date": lambda: document.day("ДатаПоступило", "ДатаСписано", "Дата"),
    }
    for name, read in readers.items():
        try:
            fields[name] = read()
            display.field_at(Payment, name).run_validators(fields[name])
        except (CellError, ValidationError) as error:
            raise ValidationError({name: getattr(error, "messages", str(error))}) from error
    return Payment(from_bank=True, **fields)


def _check_total(statement: Statement, account: str, found: Decimal, session: ImportSession) -> None:
    balances = [each for each in statement.balances if compact(each.text("РасчСчет")) == account]
    try:
        stated = sum((each.money("ВсегоПоступило") for each in balances), Decimal(0))
    except CellError:
        return  # many banks leave the totals out
    if balances and stated != found:
        message = gettext(
            "The statement's total of credits is %(stated)s, but its incoming documents add up to %(found)s."
        )
        session.report.warn(message % {"stated": format_number(stated, 2), "found": format_number(found, 2)})


def load_statement(session: ImportSession) -> bool:
    reader = session.reader
    reader.file.seek(0)
    if not is_statement(reader.file.read(200)):
        return False
    try:
        limits.check_size(reader.size, MOST_MB)
    except ValidationError as error:
        raise TableError(error.messages[0]) from error
    reader.file.seek(0)
    statement = parse_statement(reader.file.read(), reader.options.encoding)
    account, loader, total = _own_account(statement), Loader(session), Decimal(0)
    incoming = [
        each
        for each in statement.documents
        if each.account_of("Получатель") == account != each.account_of("Плательщик")
    ]
    reader.count, reader.finished, session.report.is_table = len(incoming), True, False
    for document in incoming:
        with session.loading(Row(Place("", document.line), {}, {})):
            payment = loader.load(_payment_of(document, session))
            total += payment.amount
            if len(session.report.preview) < PREVIEW_ROWS:
                names = (column.name for column in reader.kind.columns)
                session.report.preview.append(
                    {n: display.as_text(display.field_at(Payment, n), getattr(payment, n)) for n in names}
                )
    if not session.report.errors:
        _check_total(statement, account, total, session)
    loader.summarise()
    session.report.summary.append((gettext("Other documents, left out"), str(len(statement.documents) - len(incoming))))
    return True
