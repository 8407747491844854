"""Closing a month: issuing its acts and signing them."""

from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext

from apps.billing.act_document import ACT
from apps.billing.drafts import batches, unbilled_contracts
from apps.billing.issuing import ActIssuer
from apps.billing.models import Act, ClosedMonth
from apps.billing.sharing import Sharing, draft_contracts
from apps.calculation.months import add_months
from apps.calculation.notes import Note
from apps.core.bulk import NewRows, let_others_write
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import User
from apps.core.periods import format_month
from apps.core.reports import forget_reports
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
        progress((ISSUING_SHARE if signs else 1) * done / len(every_batch))
        let_others_write()
    # A month with nothing to bill is closed too, so that the next can follow; but it cannot be the first.
    if not closing.blocked and ClosedMonth.objects.exists():
        ClosedMonth.objects.get_or_create(month=month, defaults={"closed_by": user})
    if closing.issued:
        forget_reports()
    if signs:
        sign_acts(unsigned_acts(month), lambda share: progress(ISSUING_SHARE + (1 - ISSUING_SHARE) * share))
    return closing


def unsigned_acts(month: date) -> QuerySet[Act]:
    return Act.objects.filter(month=month, document__signed=None).order_by("number")


def sign_acts(acts: QuerySet[Act], progress: Progress = no_progress) -> None:
    keys = list(acts.values_list("document", flat=True))
    for done, key in enumerate(keys, start=1):
        ensure_signed(Document.objects.get(pk=key), ACT)
        progress(done / len(keys))


@transaction.atomic
def _issue_batch(month: date, keys: list[int], user: User | None, closing: Closing) -> None:
    # The issuer holds the lock, so the drafts are of inputs that nobody can change until they are issued.
    rows = NewRows()
    issuer = ActIssuer(user, rows.add)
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
    rows.insert()
    closing.issued += len(ready)
    closing.warnings |= {draft.contract.number: draft.warnings for draft in ready if draft.warnings}
