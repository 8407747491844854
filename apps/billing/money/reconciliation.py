"""Reconciliation acts (clause 2.2.2)."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext

from apps.billing.money.ledger import balance_of, title_of
from apps.calculation.money.statements import Movement, ReconciliationInput, ReconciliationResult, reconciliation
from apps.contracts.models import Contract, Paper
from apps.contracts.papers.issuing import PaperIssuer
from apps.core.countries import COUNTRIES
from apps.core.models import User
from apps.documents.issuing import Content, DocumentType
from apps.documents.words import sum_in_words


def _context(content: Content) -> dict[str, Any]:
    result = ReconciliationResult.model_validate(content["result"])
    return {
        "data": ReconciliationInput.model_validate(content["input"]),
        "result": result,
        "in_words": sum_in_words(abs(result.closing), COUNTRIES[content["country"]]),
    }


RECONCILIATION = DocumentType(Paper.Kind.RECONCILIATION, "reconciliation", "billing/reconciliation.html", _context)


@transaction.atomic
def reconcile(contract: Contract, first_day: date, last_day: date, user: User | None) -> Paper:
    """Asked for again with nothing changed, it gives the act that is already there."""
    issuer = PaperIssuer(RECONCILIATION, user)
    if last_day < first_day:
        raise ValidationError({"last_day": gettext("The end is before the start.")})
    entries = contract.entries.filter(date__range=(first_day, last_day)).select_related("invoice", "payment")
    data = ReconciliationInput(
        first_day=first_day,
        last_day=last_day,
        opening=balance_of(contract.entries.filter(date__lt=first_day)),
        movements=[Movement(date=entry.date, title=title_of(entry), amount=entry.amount) for entry in entries],
    )
    same_period = contract.papers.filter(
        kind=Paper.Kind.RECONCILIATION,
        document__content__input__first_day=first_day.isoformat(),
        document__content__input__last_day=last_day.isoformat(),
    ).first()
    if same_period and ReconciliationInput.model_validate(same_period.document.content["input"]) == data:
        return same_period
    result = reconciliation(data)
    return issuer.issue(
        contract, {}, data, result, contract.reconciliation_days, total=result.closing, replaces=same_period
    )
