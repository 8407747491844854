"""Running a loss audit, keeping it with its report, and adopting its result."""

from dataclasses import asdict
from decimal import Decimal
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext

from apps.calculation.audit.schema import AuditInput, AuditResult
from apps.calculation.audit.totals import actual_losses
from apps.calculation.formats import round_half_up
from apps.calculation.losses.network import calculate_network
from apps.calculation.losses.schema import LossInput
from apps.calculation.losses.sections import UNDERGROUND, SectionInput
from apps.calculation.notes import CalculationError
from apps.core.jobs.queue import Progress, no_progress
from apps.core.models import Installation, Job, User
from apps.core.records import as_stored, save_record
from apps.documents.issuing import Issuer, ensure_signed
from apps.networks.models import Factors
from apps.networks.own_norms import tables_in_use
from apps.studies.audit.gathering import AuditRequest, Gathering
from apps.studies.audit.report import AUDIT_REPORT, without_series
from apps.studies.models import Audit

# Which layings and which groups of the audit each factor covers.
FACTOR_GROUPS = {
    ("underground",): (UNDERGROUND, ["underground"]),
    ("overhead_supply", "overhead_return"): (["overhead"], ["overhead"]),
    ("indoors",): (["tunnel", "indoor"], ["tunnel", "indoor"]),
}


@transaction.atomic
def _store(audit: Audit, details: dict[str, Any], data: AuditInput | None, result: AuditResult | None) -> Audit:
    Installation.lock()
    if audit.job and (earlier := Audit.objects.filter(job=audit.job).first()):
        return earlier
    audit.outline = details
    if data and result:
        audit.document = Issuer(AUDIT_REPORT).issue(data, result, details)
        audit.number, audit.outline = audit.document.number, without_series(audit.document.content)
        audit.ratio = round_half_up(Decimal(result.ratio_to_norm), 3)
        audit.annual_gcal = round_half_up(Decimal(result.annual_gcal or 0), 3)
    save_record(audit, audit.job.user if audit.job else None)
    return audit


def _calculate(request: AuditRequest, job: Job | None, progress: Progress) -> Audit:
    gathering = Gathering(request, lambda share: progress(share / 2))
    audit = Audit(job=job, network=request.network, first_day=request.first_day, last_day=request.last_day)
    audit.variant = request.terms.get("variant", Audit.Variant.DISTANCE)
    details: dict[str, Any] = {
        "network": as_stored(request.network, ["name", "description", "source"]),
        "searched": as_stored(request, ["meter", "first_day", "last_day"]) | asdict(request.limits),
        "rejections": gathering.rejections(),
    }
    proposal = data = result = None
    try:
        proposal = gathering.propose()
        data = gathering.audit_input(proposal)
        result = actual_losses(data)
    except CalculationError as error:
        details["causes"] = [note.model_dump() for note in error.notes]
    else:
        audit.first_day, audit.last_day = gathering.day(proposal.window.start), gathering.day(proposal.window.end - 1)
        details |= {**as_stored(audit, ["first_day", "last_day"]), "consumers": gathering.consumers_table(proposal)}
    details["assumptions"] = [note.model_dump() for note in gathering.assumptions(proposal)]
    return _store(audit, details, data, result)


def run_audit(request: AuditRequest, job: Job | None = None, progress: Progress = no_progress) -> Audit:
    """A job that is run again signs the report that it already stored."""
    audit = (job and Audit.objects.filter(job=job).first()) or _calculate(request, job, progress)
    progress(0.7)
    if audit.document:
        ensure_signed(audit.document, AUDIT_REPORT)
    return audit


def audited_factors(audit: Audit, method: str) -> dict[str, Decimal]:
    """With them, that method's norms give the audit's year. Its tables differ a little from the audit's own."""
    assert audit.document is not None
    content = audit.document.content
    sections = [
        {name: value for name, value in section.items() if name in SectionInput.model_fields}
        | {"correction": 1, "return_correction": None}
        for section in content["input"]["sections"]
    ]
    terms = {"method": method, "periods": content["input"]["months"], "own_tables": tables_in_use()}
    norms_gcal = calculate_network(LossInput.model_validate(terms | {"sections": sections})).insulation_gcal.sum(axis=1)
    found, factors = (
        {group["group"]: group["annual_gcal"] for group in content["result"]["groups"]},
        dict[str, Decimal](),
    )
    for names, (layings, groups) in FACTOR_GROUPS.items():
        norm_gcal = norms_gcal[np.isin([str(section["laying"]) for section in sections], layings)].sum()
        factor = sum(found[group] for group in groups) / norm_gcal if norm_gcal else content["result"]["ratio_to_norm"]
        factors |= dict.fromkeys(names, round_half_up(Decimal(factor), 3))
    return factors


@transaction.atomic
def adopt(audit: Audit, method: str, first_year: int, user: User) -> Factors:
    Installation.lock()
    key = {"network": audit.network, "evidence": audit.document, "method": method, "first_year": first_year}
    if earlier := Factors.objects.filter(**key).first():
        return earlier
    factors = Factors(**key, **audited_factors(audit, method), tested_on=audit.last_day)
    factors.act = gettext("loss audit no. %(number)d") % {"number": audit.number}
    try:
        factors.clean_fields()
    except ValidationError as error:
        raise ValidationError(gettext("A factor must lie between 0.1 and 10. Check the audit's data.")) from error
    save_record(factors, user)
    return factors
