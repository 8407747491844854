"""Clause 4.3: gathering a source's month, and putting the shares into the drafts of its unmetered points."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import product

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext, gettext_noop

from apps.billing.drafts import Draft, batches, own_drafts, unbilled_contracts
from apps.billing.models import ActLine, OutputSharing, SharingDecision
from apps.boilerhouses.models import Source
from apps.calculation.act.by_load import by_load
from apps.calculation.act.counter import advance_of
from apps.calculation.act.schema import Line, OutputShare, ReadingInput
from apps.calculation.act.sharing import SharingInput, SharingResult, share_nothing, share_output
from apps.calculation.act.totals import circuits, monthly_act
from apps.calculation.formats import round_half_up
from apps.calculation.months import ONE_DAY, add_months, day_after, days_between
from apps.calculation.notes import CalculationError, Phrase
from apps.contracts.models import Contract, ContractYear, OwnSection
from apps.core.models import Installation, User
from apps.core.records import save_record
from apps.meters.models import Fault, Meter
from apps.networks.daily_losses import daily_losses, monthly_losses

NO_READING = Phrase(
    "sharing.no-reading",
    gettext_noop("Meter {meter} of source {source} needs readings dated {start:date} and {end:date}."),
)
METER_OUT = Phrase(
    "sharing.meter-out",
    gettext_noop("The output of source {source} was not measured on {day:date}. A person must decide how to bill."),
)
NO_NETWORK = Phrase("sharing.no-network", gettext_noop("Source {source} has no network to take its losses from."))
WAITS = Phrase(
    "sharing.waits",
    gettext_noop("The output of source {source} cannot be shared while contract {contract} is blocked."),
)
LEFT_OUT = Phrase(
    "sharing.left-out",
    gettext_noop("Point {point} was not there when its source's output was shared, so it is billed by load."),
)


def sharing_meters(month: date) -> dict[Source, list[Meter]]:
    """Of the sources that have such a meter on the month's first day."""
    meters = Meter.objects.filter(shares_output=True, admitted_on__lt=add_months(month, 1)).exclude(
        removed_on__lte=month
    )
    found: dict[Source, list[Meter]] = {}
    for meter in meters.select_related("source").order_by("admitted_on"):
        if meter.source and (meter.source in found or meter.admitted_on <= month):
            found.setdefault(meter.source, []).append(meter)
    return found


def output_gcal(source: Source, meters: Sequence[Meter], month: date) -> Decimal:
    total, unmeasured = Decimal(0), set(days_between(month, add_months(month, 1)))
    for meter in meters:
        start, end = max(month, meter.admitted_on), min(add_months(month, 1), meter.removed_on or date.max)
        faults = meter.faults.filter(state=Fault.State.CONFIRMED, starts_on__lt=end).exclude(ends_on__lt=start)
        if (out_from := min([meter.verified_until + ONE_DAY, *(fault.starts_on for fault in faults)])) < end:
            raise CalculationError(METER_OUT(source=source.name, day=max(out_from, start)))
        readings = meter.readings.filter(date__range=(start, end)).order_by("date")
        chain = [ReadingInput(date=each.date, energy=each.energy) for each in readings]
        if not chain or (chain[0].date, chain[-1].date) != (start, end):
            raise CalculationError(NO_READING(meter=meter.serial, source=source.name, start=start, end=end))
        total += advance_of(meter.digits, chain) / meter.units_per_gcal
        unmeasured -= set(days_between(start, end))
    if unmeasured:
        raise CalculationError(METER_OUT(source=source.name, day=min(unmeasured)))
    return total


def network_losses_gcal(source: Source, year: int) -> list[Decimal]:
    """By month, of the supplier's own sections. The subscribers' are in their bills, or in their meters."""
    if (months := monthly_losses(source, year)) is None:
        raise CalculationError(NO_NETWORK(source=source.name))
    totals = [round_half_up(Decimal(gcal), 6) for gcal in months]
    if owned := list(OwnSection.objects.filter(section__network__source=source).select_related("section")):
        losses = daily_losses(source, year, [own.section for own in owned])
        for at, own in product(range(12), owned):
            month, end = date(year, at + 1, 1), add_months(date(year, at + 1, 1), 1)
            span = max(month, own.starts_on), min(end, day_after(own.ends_on) or end)
            totals[at] -= losses[own.section_id].over(*span) * own.percent / 100
    return totals


def network_loss_gcal(source: Source, month: date) -> Decimal:
    return network_losses_gcal(source, month.year)[month.month - 1]


def unmetered_lines(draft: Draft) -> list[Line]:
    if not (draft.data and draft.result):
        return []
    heat = {circuit.point.name: circuit for circuit in circuits(draft.data) if not circuit.is_hot_water}
    return [
        line
        for line in draft.result.lines
        if line.kind == "heat" and not any(map(heat[line.name].meter_on, days_between(line.start, line.end)))
    ]


def _annex_ratio(draft: Draft, year: ContractYear | None) -> Decimal:
    """Annex 2's month against what the contract's loads give when nothing is shut off."""
    assert draft.data is not None
    if year is None:
        return Decimal(1)
    month, total = draft.data.month, Decimal(0)
    for circuit in circuits(draft.data):
        whole = replace(circuit, point=circuit.point.model_copy(update={"pauses": []}))
        start, end = max(month, circuit.supply_start), min(add_months(month, 1), circuit.point.supply_end or date.max)
        total += by_load(whole, start, max(start, end)).gcal
    return year.gcal_of(month.month) / total if total else Decimal(0)


def _gather(source: Source, meters: Sequence[Meter], month: date) -> SharingInput:
    output, losses = output_gcal(source, meters, month), network_loss_gcal(source, month)
    issued = ActLine.objects.filter(source=source, act__month=month, act__corrected_by=None)
    used, weights = issued.aggregate(gcal=Sum("quantity_gcal"))["gcal"] or Decimal(0), dict[str, Decimal]()
    contracts = unbilled_contracts(month).filter(pk__in=Contract.objects.filter(points__source=source))
    for keys in batches(contracts):
        years = {year.contract_id: year for year in ContractYear.objects.filter(contract__in=keys, year=month.year)}
        for draft in own_drafts(month, keys):
            if not draft.result:
                raise CalculationError(WAITS(source=source.name, contract=draft.contract.number))
            here = {code for code, point in draft.points.items() if point.source_id == source.pk}
            unmetered = [line for line in unmetered_lines(draft) if line.name in here]
            ratio = _annex_ratio(draft, years.get(draft.contract.pk)) if unmetered else 0
            weights |= {line.name: round_half_up(line.quantity_gcal * ratio, 3) for line in unmetered}
            used += sum(
                line.quantity_gcal for line in draft.result.lines if line.name in here and line not in unmetered
            )
    figures = {"output_gcal": output, "network_loss_gcal": losses, "other_use_gcal": used}
    return SharingInput(
        source=source.name, weights=weights, **{name: round_half_up(v, 3) for name, v in figures.items()}
    )


@dataclass
class SourceMonth:
    """With neither a result nor an error, its points are billed by load."""

    source: Source
    decision: SharingDecision | None = None
    data: SharingInput | None = None
    result: SharingResult | None = None
    error: CalculationError | None = None
    is_frozen: bool = False


class Sharing:
    """One month's. Each source is worked out once, when a draft first needs it."""

    def __init__(self, month: date, frozen_only: bool = False) -> None:
        self.month = month
        self.meters = {} if frozen_only else sharing_meters(month)
        self.known = {
            row.source_id: SourceMonth(
                row.source,
                data=SharingInput.model_validate(row.input),
                result=SharingResult.model_validate(row.result),
                is_frozen=True,
            )
            for row in OutputSharing.objects.filter(month=month).select_related("source")
        }

    def sources(self) -> list[Source]:
        return list(dict.fromkeys([*self.meters, *(each.source for each in self.known.values())]))

    def of(self, source: Source) -> SourceMonth:
        if source.pk not in self.known:
            found = SourceMonth(source, SharingDecision.objects.filter(source=source, month=self.month).first())
            choice = found.decision and found.decision.choice
            try:
                if choice != SharingDecision.Choice.LOAD:
                    found.data = _gather(source, self.meters[source], self.month)
                    found.result = (share_nothing if choice else share_output)(found.data)
            except CalculationError as error:
                found.error = error
            self.known[source.pk] = found
        return self.known[source.pk]

    def apply(self, draft: Draft) -> Draft:
        shared = set(self.sources())
        if not (draft.data and shared & {point.source for point in draft.points.values()}):
            return draft
        shares: dict[str, OutputShare] = {}
        for line in unmetered_lines(draft):
            if (source := draft.points[line.name].source) not in shared:
                continue
            found = self.of(source)
            if found.error:
                return Draft(draft.contract, blockers=found.error.notes)
            if found.result and line.name in found.result.shares:
                shares[line.name] = found.result.shares[line.name]
            elif found.result:
                draft.remarks.append(LEFT_OUT(point=line.name))
        points = [point.model_copy(update={"output_share": shares.get(point.name)}) for point in draft.data.points]
        data = draft.data.model_copy(update={"points": points})
        return replace(draft, data=data, result=monthly_act(data))

    def freeze(self, issued: Sequence[Draft]) -> None:
        used = {
            draft.points[point.name].source_id
            for draft in issued
            if draft.data
            for point in draft.data.points
            if point.output_share
        }
        for found in (self.known[key] for key in used):
            if found.data and found.result and not found.is_frozen:
                parts = {"input": found.data.model_dump(mode="json"), "result": found.result.model_dump(mode="json")}
                OutputSharing.objects.create(source=found.source, month=self.month, **parts)


def draft_contracts(month: date, keys: Sequence[int], sharing: Sharing | None = None) -> list[Draft]:
    """Drafts of those of these contracts that have something to bill."""
    return list(map((sharing or Sharing(month)).apply, own_drafts(month, keys)))


def draft_month(month: date, sharing: Sharing | None = None) -> Iterator[Draft]:
    sharing = sharing or Sharing(month)
    for keys in batches(unbilled_contracts(month)):
        yield from draft_contracts(month, keys, sharing)


@transaction.atomic
def decide(source: Source, month: date, choice: str, reason: str, user: User) -> None:
    Installation.lock()
    if OutputSharing.objects.filter(source=source, month=month).exists():
        raise ValidationError(gettext("Acts have already been issued by this sharing."))
    decision = SharingDecision.objects.filter(source=source, month=month).first() or SharingDecision(
        source=source, month=month
    )
    decision.choice, decision.reason = choice, reason
    save_record(decision, user)
