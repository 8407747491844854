"""Closing a month: issuing its acts and signing them."""

from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from apps.billing.act_document import ACT
from apps.billing.drafts import batches, unbilled_contracts
from apps.billing.issuing import ActIssuer
from apps.billing.models import Act, ClosedMonth
from apps.billing.sharing import Sharing, draft_contracts
from apps.calculation.months import add_months
from apps.calculation.notes import Note
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import User
from apps.core.periods import format_month
from apps.documents.issuing import ensure_signed, require_supplier
from apps.documents.models import Document

# Signing takes most of the time.
ISSUING_SHARE = 0.1


@dataclass
class Closing:
    issued: int = 0
    # By contract number.
    blocked: dict[str, list[Note]] = field(default_factory=dict)
    warnings: dict[str, list[Note]] = field(default_factory=dict)


def next_month_to_close() -> date:
    last = ClosedMonth.objects.last()
    return add_months(last.month, 1) if last else add_months(timezone.localdate(), -1)


def check_closable(month: date) -> None:
    require_supplier()
    if month > timezone.localdate():
        raise ValidationError(gettext("This month has not begun."))
    first = ClosedMonth.objects.first()
    if first and month < first.month:
        raise ValidationError(
            gettext("Billing here began with %(month)s. An earlier month cannot be closed.")
            % {"month": format_month(first.month)}
        )
    if first and month > next_month_to_close():
        raise ValidationError(
            gettext("Months are closed in order. Close %(month)s first.")
            % {"month": format_month(next_month_to_close())}
        )


def close_month(month: date, user: User | None, progress: Progress = no_progress, signs: bool = True) -> Closing:
    """Safe to repeat: it issues only the acts that are still lacking, and signs only those not yet signed."""
    check_closable(month)
    closing = Closing()
    every_batch = batches(unbilled_contracts(month))
    for done, keys in enumerate(every_batch, start=1):
        _issue_batch(month, keys, user, closing)
        progress(ISSUING_SHARE * done / len(every_batch))
    # A month with nothing to bill is closed too, so that the next can follow; but it cannot be the first.
    if not closing.blocked and ClosedMonth.objects.exists():
        ClosedMonth.objects.get_or_create(month=month, defaults={"closed_by": user})

    if not signs:
        return closing
    unsigned = list(
        Act.objects.filter(month=month, document__signed=None).order_by("number").values_list("document", flat=True)
    )
    for done, key in enumerate(unsigned, start=1):
        ensure_signed(Document.objects.get(pk=key), ACT)
        progress(ISSUING_SHARE + (1 - ISSUING_SHARE) * done / len(unsigned))
    return closing


@transaction.atomic
def _issue_batch(month: date, keys: list[int], user: User | None, closing: Closing) -> None:
    # The issuer holds the lock, so the drafts are of inputs that nobody can change until they are issued.
    issuer = ActIssuer(user)
    check_closable(month)
    sharing = Sharing(month)
    drafts = draft_contracts(month, keys, sharing)
    closing.blocked |= {draft.contract.number: draft.blockers for draft in drafts if draft.blockers}
    ready = [draft for draft in drafts if not draft.blockers]
    if not ready:
        return
    ClosedMonth.objects.get_or_create(month=month, defaults={"closed_by": user})
    sharing.freeze(ready)
    for draft in ready:
        issuer.issue(draft)
    closing.issued += len(ready)
    closing.warnings |= {draft.contract.number: draft.warnings for draft in ready if draft.warnings}
