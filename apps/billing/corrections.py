"""Correcting issued acts: open a correction, change the inputs, and issue what has changed as new acts."""

from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from apps.billing.drafts import draft_of, first_closed_month
from apps.billing.inputs import MonthInputs
from apps.billing.issuing import ActIssuer
from apps.billing.models import Act, ActLine, Correction
from apps.billing.sharing import Sharing
from apps.calculation.act.schema import ActResult
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.contracts.models import Contract
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import Installation, User
from apps.core.records import save_record

MOVED = Phrase(
    "correction.moved",
    gettext_noop("Point {point} has moved to another contract. Settle the difference by a two-party act instead."),
)


@dataclass
class Revision:
    """What recalculating does to one act."""

    old: Act
    new: Act | None = None
    blockers: list[Note] = field(default_factory=list)


@transaction.atomic
def open_correction(contract: Contract, month: date, reason: str, user: User | None) -> Correction:
    """A correction that is already open is widened to this month."""
    Installation.lock()
    if not contract.acts.filter(month__gte=month).exists():
        raise ValidationError(gettext("The contract has no act for this month or a later one."))
    if (
        line := ActLine.objects.filter(act__contract=contract, act__month__gte=month)
        .exclude(point__contract=contract)
        .first()
    ):
        raise CalculationError(MOVED(point=line.point.code))
    correction = contract.corrections.filter(finished_at=None).first() or Correction(contract=contract, month=month)
    correction.month = min(correction.month, month)
    correction.reason = " ".join(dict.fromkeys(filter(None, [correction.reason, reason])))
    save_record(correction, user)
    return correction


@transaction.atomic
def open_month(month: date, reason: str, user: User | None) -> None:
    """For what all of a month's acts rest on: the weather, a season, a price."""
    for contract in Contract.objects.filter(pk__in=Act.objects.filter(month__gte=month).values("contract")):
        open_correction(contract, month, reason, user)


def _differs(act: Act, result: ActResult) -> bool:
    issued = ActResult.model_validate(act.document.content["result"])

    def figures(of: ActResult) -> object:
        return of.total, [(line.name, line.kind, line.rows, line.carried) for line in of.lines]

    return figures(issued) != figures(result)


def _revise(correction: Correction, user: User | None) -> list[Revision]:
    """Month by month, since each starts where the one before ends. Stops at the first that is blocked."""
    issuer, revisions = ActIssuer(user), []
    contract = Contract.objects.select_related("subscriber", "tariff").get(pk=correction.contract_id)
    for act in list(contract.acts.standing().filter(month__gte=correction.month).order_by("month")):
        inputs = MonthInputs(act.month, [contract], first_closed_month(act.month))
        draft = Sharing(act.month, frozen_only=True).apply(draft_of(inputs, contract))
        revisions.append(revision := Revision(act, blockers=draft.blockers))
        if draft.result is None:
            break
        if _differs(act, draft.result):
            revision.new = issuer.issue(draft, act, correction.reason)
    return revisions


@transaction.atomic
def preview(correction: Correction, user: User) -> list[Revision]:
    """Does all that finishing does and then takes it back, so the two cannot disagree."""
    revisions = _revise(correction, user)
    transaction.set_rollback(True)
    return revisions


@transaction.atomic
def finish(correction: Correction, user: User | None) -> list[Revision]:
    """Raises CalculationError if a month is blocked, and then issues nothing."""
    Installation.lock()
    correction.refresh_from_db()
    if correction.finished_at:
        return []
    revisions = _revise(correction, user)
    if blockers := [note for revision in revisions for note in revision.blockers]:
        raise CalculationError(*blockers)
    correction.finished_at = timezone.now()
    save_record(correction, user)
    return revisions


def finish_all(user: User | None, progress: Progress = no_progress) -> None:
    """Those that are blocked stay open."""
    corrections = list(Correction.objects.filter(finished_at=None))
    for done, correction in enumerate(corrections):
        progress(done / len(corrections))
        try:
            finish(correction, user)
        except CalculationError:
            continue
