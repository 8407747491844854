"""A contract's penalties as they stand, and the claim that makes them a debt (clauses 3.1.3 and 4.8)."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from io import BytesIO
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from apps.billing.models import Entry
from apps.billing.money.invoices import InvoiceIssuer
from apps.billing.money.ledger import Account, standing, title_of
from apps.calculation.money.claim import ClaimedDebt, ClaimInput, ClaimResult, penalty_claim
from apps.calculation.money.penalty import PenaltyDay, PenaltyInput, day_by_day, penalty_on_debt
from apps.calculation.money.settlement import Debt
from apps.calculation.money.statements import InvoiceItem
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.contracts.models import Contract, Paper
from apps.contracts.models.terms import PenaltyScheme
from apps.contracts.papers.issuing import PaperIssuer
from apps.core.models import Installation, KeyRate, User
from apps.core.tabular.writing import write_workbook
from apps.documents.issuing import Content, DocumentType

NO_DAILY_RATE = Phrase(
    "claim.no-daily-rate", gettext_noop("The contract's terms have no daily penalty rate. Enter it.")
)
LATE_INVOICE = Phrase(
    "claim.late-invoice",
    gettext_noop(
        "These invoices were issued here only after their due dates: {numbers}. "
        "Check that the subscriber had them in time."
    ),
)
BY_CLAIM = Phrase("invoice.penalty", gettext_noop("Penalty for late payment, by claim no. {number}"))


def claim_context(data: ClaimInput, result: ClaimResult) -> dict[str, Any]:
    return {
        "result": result,
        "debts": list(zip(data.debts, result.penalties, strict=True)),
        "scheme": PenaltyScheme(data.debts[0].terms.scheme).label if data.debts else "",
        "days": _days(result),
    }


def _days(result: ClaimResult) -> list[PenaltyDay]:
    return day_by_day([accrual for penalty in result.penalties for accrual in penalty.accruals])


def _workbook(content: Content) -> bytes:
    days, file = _days(ClaimResult.model_validate(content["result"])), BytesIO()
    header = [gettext("Date"), gettext("Overdue"), gettext("Penalty")]
    write_workbook(file, {"days": [header, *([day.date, day.overdue, day.penalty] for day in days)]})
    return file.getvalue()


CLAIM = DocumentType(
    Paper.Kind.PENALTY,
    "penalty-claim",
    "billing/penalty_claim.html",
    lambda content: claim_context(
        ClaimInput.model_validate(content["input"]), ClaimResult.model_validate(content["result"])
    ),
    {"days.xlsx": _workbook},
)


def _contract_terms(contract: Contract) -> dict[str, Any]:
    country, rates = Installation.current().country, list(KeyRate.objects.order_by("starts_on"))
    scheme = contract.penalty_scheme or country.penalty_scheme
    terms: dict[str, Any] = {
        "country": country.code,
        "scheme": scheme,
        "most_percent_of_debt": contract.most_penalty_percent,
    }
    if scheme == PenaltyScheme.DAILY:
        if contract.daily_penalty_percent is None:
            raise CalculationError(NO_DAILY_RATE())
        terms |= {"daily_percent": contract.daily_penalty_percent, "most_key_rates": contract.most_key_rates}
    elif contract.rate_cap_percent is not None:
        terms["rate_cap"] = {
            "percent": contract.rate_cap_percent,
            "starts_on": contract.rate_cap_from,
            "ends_on": contract.rate_cap_until,
        }
    if scheme != PenaltyScheme.DAILY or contract.most_key_rates:
        terms["key_rates"] = [{"starts_on": rate.starts_on, "percent": rate.percent} for rate in rates]
        terms["rates_confirmed_until"] = max((rate.confirmed_until or rate.starts_on for rate in rates), default=None)
    return terms


def _terms_of(debt: Debt, terms: dict[str, Any], until: date) -> PenaltyInput:
    rates = terms.get("key_rates", [])
    first = max((at for at, rate in enumerate(rates) if rate["starts_on"] <= debt.due_on), default=0)
    own = {
        "debt": debt.amount,
        "due_on": debt.due_on,
        # The invoice has already moved it off a day off.
        "working_days": {debt.due_on: True},
        "payments": [{"date": day, "amount": amount} for day, amount in debt.payments],
        "key_rates": rates[first:],
        "until": until,
    }
    return PenaltyInput.model_validate(terms | own)


def unclaimed(account: Account, until: date) -> tuple[ClaimInput, list[Note]]:
    """The debts whose penalty through this day differs from what has been claimed, and what to check first."""
    claimed: dict[str, Decimal] = defaultdict(Decimal)
    for entry in standing(account.entries.values()):
        for key, amount in entry.parts.items():
            claimed[key] += Decimal(amount)
    terms, debts, late = _contract_terms(account.contract), [], []
    live = {debt.key: debt for debt in account.settlement.debts}
    for entry in account.entries.values():
        if entry.kind not in Entry.FOR_HEAT or entry.amount <= 0:
            continue
        # A debt that was taken back leaves its claimed penalty to be given back.
        debt = live.get(entry.pk) or Debt(entry.pk, "", entry.date, entry.due_on or entry.date, Decimal(0))
        own, before = _terms_of(debt, terms, until), claimed[str(entry.pk)]
        if penalty_on_debt(own).penalty != before:
            debts.append(ClaimedDebt(key=str(entry.pk), title=title_of(entry), terms=own, claimed_before=before))
            if entry.invoice and entry.invoice.date > debt.due_on:
                late.append(str(entry.invoice.number))
    return ClaimInput(debts=debts), [LATE_INVOICE(numbers=", ".join(late))] if late else []


@transaction.atomic
def claim_penalties(contract: Contract, until: date, user: User | None) -> Paper:
    """The total is below zero if a correction or a payment that was entered late has shrunk a claimed penalty."""
    issuer = PaperIssuer(CLAIM, user)
    account = Account.of(contract)
    for entry in standing(account.entries.values()):
        claim = entry.invoice.paper.basis if entry.invoice and entry.parts else None
        if claim and until.isoformat() < claim.document.content["until"]:
            raise ValidationError({"until": gettext("An earlier claim already runs past this day.")})
    data, _doubts = unclaimed(account, until)
    result = penalty_claim(data)
    if not result.total:
        raise ValidationError(gettext("There is no penalty to claim."))
    paper = issuer.issue(
        contract, {"until": until.isoformat(), "pay_days": contract.claim_pay_days}, data, result, total=result.total
    )
    parts = {
        debt.key: str(found.penalty - debt.claimed_before)
        for debt, found in zip(data.debts, result.penalties, strict=True)
    }
    InvoiceIssuer(user).issue(
        Entry(contract=contract, kind=Entry.Kind.PENALTY, date=timezone.localdate(), parts=parts),
        InvoiceItem(title=BY_CLAIM(number=paper.number), amount=result.total, vat=Decimal("0.00")),
        None,
        basis=paper,
    )
    return paper
