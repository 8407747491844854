"""Signing and submitting a case, what the regulator then decides, and new versions."""

import hashlib
import secrets
from datetime import date, timedelta
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext

from apps.calculation.tariff.justification import JustificationInput, assemble
from apps.calculation.tariff.schema import SourcePlanResult
from apps.contracts.models import Price, Tariff
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import Installation, User
from apps.core.records import as_stored, save_record
from apps.documents.issuing import Issuer, ensure_signed
from apps.tariffs.calculating import light_runs, overruns_of, prices_of
from apps.tariffs.completeness import covered_sources, find_gaps
from apps.tariffs.gathering import loss_requests, source_input
from apps.tariffs.justification import JUSTIFICATION, without_sources
from apps.tariffs.models import Case, CostLine, FuelPrice, Remark, ShareLink, SourceRun

LISTED = 10


def check_ready(case: Case) -> None:
    if case.state != Case.State.CALCULATED:
        raise ValidationError(gettext("Only a calculated submission can be signed."))
    if gaps := find_gaps(case):
        raise ValidationError([f"{gap.subject}: {gap.text}" if gap.subject else gap.text for gap in gaps[:LISTED]])
    if count := sum(not each.explanation for each in overruns_of(case, list(light_runs(case)))):
        raise ValidationError(gettext("Overruns without a cause and a measure: %(count)d.") % {"count": count})


def _refuse_if_outdated(case: Case, runs: list[SourceRun], progress: Progress) -> None:
    """What is signed must be what the registers say, and what the user has seen."""
    changed = {each.name for each in set(covered_sources()) ^ {run.source for run in runs}}
    for at, run in enumerate(runs):
        progress(0.4 * at / len(runs))
        now = source_input(run.source, case.year, loss_requests(run.source, case.year)).model_dump(
            mode="json", exclude_none=True
        )
        networks = [
            {name: value for name, value in each.items() if name != "report"} for each in (run.input or {})["networks"]
        ]
        if now != (run.input or {}) | {"networks": networks}:
            changed.add(run.source.name)
    if changed:
        message = gettext("The data of these sources changed after the calculation: %(names)s. Calculate again.")
        raise ValidationError(message % {"names": "; ".join(sorted(changed)[:LISTED])})


@transaction.atomic
def _freeze(case: Case, runs: list[SourceRun], user: User | None) -> None:
    issuer = Issuer(JUSTIFICATION)
    case.refresh_from_db()
    if case.document_id:
        return
    check_ready(case)
    if set(case.runs.values_list("pk", flat=True)) != {run.pk for run in runs}:
        raise ValidationError(gettext("Only a calculated submission can be signed."))
    data = JustificationInput.model_validate({"sources": [run.input for run in runs], "prices": prices_of(case)})
    result = assemble([SourcePlanResult.model_validate(run.result) for run in runs], data.prices)
    details = {
        "case": as_stored(case, ["name", "year", "version"]),
        "overruns": [each.stored() for each in overruns_of(case, runs)],
    }
    case.document = issuer.issue(data, result, details)
    case.outline, case.price = without_sources(case.document.content), result.build_up.price
    save_record(case, user)


def submit(case: Case, user: User | None, progress: Progress = no_progress) -> None:
    """Safe to run twice. The regulator sees the case only once its PDF is signed."""
    if not case.document_id:
        check_ready(case)
        runs = list(case.runs.select_related("source"))
        _refuse_if_outdated(case, runs, progress)
        _freeze(case, runs, user)
    progress(0.5)
    assert case.document is not None
    ensure_signed(case.document, JUSTIFICATION)
    with transaction.atomic():
        Installation.lock()
        case.refresh_from_db()
        if not case.submitted_at:
            case.state, case.submitted_at = Case.State.SUBMITTED, timezone.now()
            save_record(case, user)


def _decide(case: Case, state: Case.State, decision: str) -> None:
    Installation.lock()
    case.refresh_from_db()
    if case.state != Case.State.SUBMITTED:
        raise ValidationError(gettext("Only a submitted case that has no decision yet can take one."))
    case.state, case.decision = state, decision


@transaction.atomic
def record_return(case: Case, decision: str, user: User) -> None:
    _decide(case, Case.State.RETURNED, decision)
    save_record(case, user)


@transaction.atomic
def approve(case: Case, user: User, decision: str, tariff: Tariff, starts_on: date, price: Decimal) -> None:
    _decide(case, Case.State.APPROVED, decision)
    approved = Price(tariff=tariff, starts_on=starts_on, price=price)
    save_record(approved, user)
    case.approved_price = approved
    save_record(case, user)


@transaction.atomic
def new_version(case: Case, user: User) -> Case:
    Installation.lock()
    last = Case.objects.filter(name=case.name, year=case.year).aggregate(last=Max("version"))["last"]
    copy = Case(
        previous=case,
        version=last + 1,
        **{name: getattr(case, name) for name in ("name", "year", "electricity_price", "purchased_price")},
    )
    save_record(copy, user)
    for price in case.fuel_prices.all():
        save_record(FuelPrice(case=copy, fuel=price.fuel, price=price.price), user)
    for line in case.lines.all():
        save_record(
            CostLine(case=copy, activity=line.activity, name=line.name, amount=line.amount, is_profit=line.is_profit),
            user,
        )
    return copy


@transaction.atomic
def add_remark(case: Case, text: str, user: User) -> None:
    """A form sent twice leaves one."""
    Installation.lock()
    if (last := case.remarks.last()) is None or (last.user, last.text) != (user, text):
        Remark.objects.create(case=case, user=user, text=text)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def make_link(case: Case, label: str, days: int, user: User) -> str:
    token = secrets.token_urlsafe(32)
    save_record(
        ShareLink(case=case, label=label, token_hash=_hash(token), expires_at=timezone.now() + timedelta(days)), user
    )
    return token


def find_link(token: str) -> ShareLink | None:
    link = ShareLink.objects.filter(token_hash=_hash(token)).select_related("case").first()
    return link if link and link.is_live else None


def revoke_link(link: ShareLink, user: User) -> None:
    link.is_revoked = True
    save_record(link, user)
