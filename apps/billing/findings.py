"""Two-party acts: working one out, issuing it, and handing it to a month's bill."""

from collections import defaultdict
from collections.abc import Collection
from copy import copy
from datetime import date
from decimal import Decimal
from typing import Any

import pydantic
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext, gettext_noop

from apps.billing.models import ClosedMonth, Finding
from apps.boilerhouses.billing_inputs import with_weather
from apps.calculation.act.by_load import by_load
from apps.calculation.act.circuit import Circuit, circuits_of
from apps.calculation.act.findings import FindingInput, FindingResult, two_party_act
from apps.calculation.act.schema import FindingLine, MeteringTerms
from apps.calculation.act.weather import require_weather
from apps.calculation.bare_pipe import BarePipeInput
from apps.calculation.formats import round_half_up
from apps.calculation.months import ONE_DAY, add_months, days_between
from apps.calculation.notes import Note, Phrase
from apps.calculation.registry import describe_errors
from apps.contracts.models import Paper
from apps.contracts.papers.issuing import PaperIssuer, statements
from apps.contracts.prices import Prices
from apps.contracts.protocols import at_point
from apps.contracts.supply import Supply
from apps.core.models import User
from apps.core.records import check_record, save_record
from apps.documents.issuing import Content, DocumentType
from apps.meters.archive.days import archive_days
from apps.meters.billing_inputs import Metering

Kind = Finding.Kind

REFUSED = Phrase("finding.refused", gettext_noop("The subscriber refused to sign this act."))
CANCELS = Phrase("finding.cancels", gettext_noop("This act takes back two-party act no. {number}."))
FROM_ARCHIVE = Phrase(
    "finding.from-archive", gettext_noop("The archive of meter {meter} gives {gcal:3} Gcal for these days.")
)
MEAN_AIR = Phrase("finding.mean-air", gettext_noop("The air's temperature is the mean of the source's weather."))
BILLED_IN = Phrase("finding.billed-in", gettext_noop("The amount goes into the act for {month:month}, with VAT added."))


def _context(content: Content) -> dict[str, Any]:
    data = FindingInput.model_validate(content["input"])
    return {"data": data, "result": FindingResult.model_validate(content["result"]), "subject": Kind(data.kind).label}


FINDING = DocumentType(Paper.Kind.FINDING, "two-party-act", "billing/finding.html", _context)


def _circuits(finding: Finding, end: date) -> list[Circuit]:
    point, start = finding.point, finding.starts_on
    meters = list(Metering({point.pk: start}, end).meters_of(point))
    data = Supply([point], start, end).point_input(point, meters=meters)
    return circuits_of(data, with_weather([point.source], start, end)[point.source_id], MeteringTerms())


def _by_load(finding: Finding, end: date, unmetered_only: bool, working: list[Note]) -> Decimal:
    parts = []
    for circuit in _circuits(finding, end):
        start = max(finding.starts_on, circuit.hot_water_from) if circuit.is_hot_water else finding.starts_on
        works = [(meter := circuit.meter_on(day)) and not meter.fault_on(day) for day in days_between(start, end)]
        if start < end and not (unmetered_only and any(works)):
            parts.append(by_load(circuit, start, end))
    if not parts:
        message = gettext(
            "A working meter leaves out the heat that did not come. Give only days on which there was none."
        )
        raise ValidationError({"starts_on": message})
    working += [note for part in parts for note in part.explanation]
    return round_half_up(sum((part.gcal for part in parts), Decimal(0)), 3)


def _heat_of_days(finding: Finding, end: date, working: list[Note]) -> Decimal:
    """From an archive that has every day, else by load."""
    for meter in finding.point.meters.filter(measures="all", shares=None, admitted_on__lte=finding.starts_on):
        days = archive_days(meter, finding.starts_on, end)
        if not any(day.missing_h for day in days):
            gcal = round_half_up(Decimal(sum(day.energy_gcal for day in days)), 3)
            working.append(FROM_ARCHIVE(meter=meter.serial, gcal=gcal))
            return gcal
    return _by_load(finding, end, False, working)


def _pipe(finding: Finding, end: date, working: list[Note]) -> dict[str, Any]:
    days = list(days_between(finding.starts_on, end))
    given = {name: getattr(finding, name) for name in BarePipeInput.model_fields if name != "days"}
    if finding.air_c is None:
        source = with_weather([finding.point.source], days[0], end)[finding.point.source_id]
        require_weather(source, days)
        given["air_c"] = round_half_up(sum((source.air_c[day] for day in days), Decimal(0)) / len(days), 2)
        working.append(MEAN_AIR())
    given["days"] = finding.hours / 24 if finding.hours else len(days)
    return {name: value for name, value in given.items() if value is not None}


def _input(finding: Finding, working: list[Note]) -> FindingInput:
    point, contract, end = finding.point, finding.point.contract, finding.ends_on + ONE_DAY
    if finding.starts_on < contract.starts_on or end > (point.supply_end or date.max):
        raise ValidationError({"starts_on": gettext("The point was not supplied on all of these days.")})
    prices = Prices([contract])
    if changes := prices.changes(contract, finding.starts_on, end):
        message = gettext("The price changes on %(day)s. Make one act for the days before it, and one for the rest.")
        raise ValidationError({"ends_on": message % {"day": f"{changes[0].starts_on:%d.%m.%Y}"}})
    fields: dict[str, Any] = {name: getattr(finding, name) for name in ("kind", "gcal", "hours", "percent")}
    fields |= {"start": finding.starts_on, "end": end, "price": prices.on(contract, finding.starts_on)}
    if finding.kind in (Kind.UNACCOUNTED, Kind.BREACH):
        if finding.kind == Kind.BREACH and contract.excess_factor == 1:
            raise ValidationError(gettext("The contract's terms have no raised factor, so there is no surcharge."))
        fields["factor"] = contract.excess_factor
    elif finding.kind == Kind.BARE_PIPE:
        fields["pipe"] = _pipe(finding, end, working)
    elif finding.kind == Kind.LEAK:
        fields["leak"] = {
            "flow_m3_h": finding.leak_m3_h,
            "norm_m3_h": point.leak_m3_h or 0,
            "water_c": finding.water_c,
            "cold_water_c": finding.cold_water_c,
            "price_per_t": contract.coolant_price,
        }
    elif finding.kind == Kind.INTERRUPTION and finding.gcal is None:
        fields["gcal"] = _by_load(finding, end, True, working)
    elif finding.kind == Kind.POOR_QUALITY and finding.gcal is None:
        fields["gcal"] = _heat_of_days(finding, end, working)
    try:
        return FindingInput.model_validate(fields)
    except pydantic.ValidationError as error:
        raise ValidationError(describe_errors(error)) from error


def _month_to_bill(finding: Finding) -> date:
    """That of its last day, unless the contract's act for it is already out and not being corrected."""
    contract = finding.contract
    month = max(finding.ends_on, contract.billing_start).replace(day=1)
    if (
        contract.acts.filter(month=month).exists()
        and contract.corrections.filter(finished_at=None, month__lte=month).exists()
    ):
        return month
    last_act, first, last = (
        contract.acts.order_by("month").last(),
        ClosedMonth.objects.first(),
        ClosedMonth.objects.last(),
    )
    if last_act:
        month = max(month, add_months(last_act.month, 1))
    if contract.ends_on and last and contract.ends_on < month:
        month = max(month, add_months(last.month, 1))
    return max(month, first.month) if first else month


def _issue(
    finding: Finding, data: FindingInput, notes: list[Note | str | None], issuer: PaperIssuer, **links: Any
) -> Finding:
    result = two_party_act(data)
    finding.month, finding.amount = _month_to_bill(finding), result.amount
    details = {"statements": statements(at_point(finding.point), *notes, BILLED_IN(month=finding.month))}
    finding.paper = issuer.issue(
        finding.contract, details, data, result, month=finding.month, total=result.amount, **links
    )
    save_record(finding, issuer.user)
    return finding


@transaction.atomic
def record_finding(finding: Finding, user: User | None) -> Finding:
    issuer, working = PaperIssuer(FINDING, user), list[Note]()
    check_record(None, finding)
    finding.contract = finding.point.contract
    if finding.contract.is_draft:
        raise ValidationError({"point": gettext("The contract is still a draft.")})
    data = _input(finding, working)
    twins = finding.point.findings.filter(
        kind=finding.kind, starts_on=finding.starts_on, cancels=None, cancelled_by=None
    )
    for twin in twins.filter(remark=finding.remark).select_related("paper__document"):
        if FindingInput.model_validate(twin.paper.document.content["input"]) == data:
            message = gettext("%(act)s already says the same. If this is another case, describe its circumstances.")
            raise ValidationError({"remark": message % {"act": twin}})
    return _issue(finding, data, [finding.remark, *working, REFUSED() if finding.refused_to_sign else None], issuer)


@transaction.atomic
def cancel_finding(earlier: Finding, reason: str, user: User | None) -> Finding:
    issuer = PaperIssuer(FINDING, user)
    if earlier.cancels_id or Finding.objects.filter(cancels=earlier).exists():
        raise ValidationError(gettext("This has already been taken back, or itself takes something back."))
    data = FindingInput.model_validate(earlier.paper.document.content["input"] | {"cancels": True})
    finding = copy(earlier)
    finding.pk, finding._state.adding, finding.cancels, finding.remark = None, True, earlier, reason
    return _issue(finding, data, [CANCELS(number=earlier.paper.number), reason], issuer, replaces=earlier.paper)


def finding_lines(contracts: Collection[int], month: date, is_first: bool) -> dict[int, list[FindingLine]]:
    """An act that was taken back before it was billed is left out, with the one that took it back."""
    findings = Finding.objects.filter(contract__in=contracts, **{"month__lte" if is_first else "month": month})
    findings = findings.exclude(cancels__month=F("month")).exclude(cancelled_by__month=F("month"))
    lines: dict[int, list[FindingLine]] = defaultdict(list)
    for finding in findings.select_related("paper__document", "point").order_by("pk"):
        result = finding.paper.document.content["result"]
        fields = {"number": finding.paper.number, "kind": finding.kind, "point": finding.point.code}
        lines[finding.contract_id].append(
            FindingLine.model_validate(fields | {"quantity_gcal": result["quantity_gcal"], "rows": result["rows"]})
        )
    return lines
