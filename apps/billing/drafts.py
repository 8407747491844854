"""What closing a month would issue, and what stands in the way. Nothing is written here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop
from pydantic import ValidationError

from apps.billing.inputs import NO_RATES, MonthInputs
from apps.billing.models import Act, ClosedMonth, Correction, Finding
from apps.calculation.act.quantity import ESTIMATED
from apps.calculation.act.schema import ActInput, ActResult
from apps.calculation.act.totals import circuits, monthly_act
from apps.calculation.months import ONE_DAY, add_months
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.calculation.registry import describe_errors
from apps.contracts.models import Contract, Point, Tariff

BATCH = 500

NO_POINTS = Phrase("month.no-points", gettext_noop("The contract has no supply points."))
EARLIER_MONTH = Phrase(
    "month.earlier-month",
    gettext_noop("The contract has no act for {month}. Settle what blocks it there, and close that month again."),
)
NOT_OVER = Phrase(
    "month.not-over", gettext_noop("The period of point {point} runs through {day:date}, and is not over yet.")
)
STILL_DUE = Phrase(
    "month.still-due", gettext_noop("A reading is missing, and the subscriber has until {day:date} to submit it.")
)
OPEN_CORRECTION = Phrase(
    "month.open-correction", gettext_noop("A correction of this contract is open. Finish it first.")
)
UNDECIDED_FAULT = Phrase(
    "month.undecided-fault", gettext_noop("The subscriber has reported a fault ({fault}). Confirm or dismiss it.")
)
CONTRADICTION = Phrase("month.contradiction", gettext_noop("The contract's records contradict each other: {cause}"))
NEAR_CEILING = Phrase(
    "month.near-ceiling",
    gettext_noop("With this act, {billed:2} of the year's price ceiling of {ceiling:2} are billed."),
)


@dataclass
class Draft:
    contract: Contract
    data: ActInput | None = None
    result: ActResult | None = None
    blockers: list[Note] = field(default_factory=list)
    tariff: Tariff | None = None
    points: dict[str, Point] = field(default_factory=dict)
    # For staff. Unlike a line's warnings, they are not printed in the act.
    remarks: list[Note] = field(default_factory=list)

    @property
    def is_due(self) -> bool:
        return bool(self.blockers or (self.result and self.result.lines))

    @property
    def warnings(self) -> list[Note]:
        return [*(note for line in self.result.lines for note in line.warnings), *self.remarks] if self.result else []


def unbilled_contracts(month: date) -> QuerySet[Contract]:
    """A contract that has ended may still have the days after its last reading to bill, or a two-party act."""
    end = add_months(month, 1)
    contracts = Contract.objects.filter(starts_on__lt=end).exclude(first_billed_on__gte=end)
    has_finding = Exists(Finding.objects.filter(contract=OuterRef("pk"), month=month))
    contracts = contracts.filter(Q(ends_on=None) | Q(ends_on__gte=add_months(month, -1)) | has_finding)
    billed = Act.objects.filter(contract=OuterRef("pk"), month__gte=month)
    return (
        contracts.filter(~Exists(billed)).exclude(status=Contract.Status.DRAFT).select_related("subscriber", "tariff")
    )


def batches(contracts: QuerySet[Contract]) -> list[list[int]]:
    keys = list(contracts.values_list("pk", flat=True))
    return [keys[start : start + BATCH] for start in range(0, len(keys), BATCH)]


def first_closed_month(month: date) -> date:
    return min(month, ClosedMonth.objects.values_list("month", flat=True).first() or month)


def own_drafts(month: date, keys: Sequence[int]) -> Iterator[Draft]:
    """Of those of these contracts that have something to bill, each by itself: no source's output is shared yet."""
    is_open = Exists(Correction.objects.filter(contract=OuterRef("pk"), finished_at=None))
    contracts = list(unbilled_contracts(month).filter(pk__in=keys).annotate(is_being_corrected=is_open))
    if not contracts:
        return
    first_closed, previous = first_closed_month(month), add_months(month, -1)
    behind = {draft.contract.pk for draft in own_drafts(previous, keys)} if previous >= first_closed else set()
    inputs = MonthInputs(month, contracts, first_closed)
    for contract in contracts:
        if contract.pk in behind:
            yield Draft(contract, blockers=[EARLIER_MONTH(month=f"{previous:%m.%Y}")])
        elif (draft := draft_of(inputs, contract)).is_due:
            yield Draft(contract, blockers=[OPEN_CORRECTION()]) if contract.is_being_corrected else draft


def _calculate(inputs: MonthInputs, contract: Contract, blockers: list[Note]) -> tuple[ActInput, ActResult]:
    """Adds to `blockers` the causes that still leave the quantities known."""
    try:
        rates = inputs.rates(contract)
    except CalculationError as error:
        # The quantities are still worked out: they show the other causes, and whether anything is due at all.
        rates = NO_RATES
        blockers += error.notes
    try:
        data = inputs.act_input(contract, rates)
    except ValidationError as error:
        raise CalculationError(CONTRADICTION(cause=" ".join(describe_errors(error)))) from error
    for circuit in circuits(data):
        if (end := circuit.billing_end(inputs.month)) > max(timezone.localdate(), circuit.supply_start):
            raise CalculationError(NOT_OVER(point=circuit.point.name, day=end - ONE_DAY))
    return data, monthly_act(data)


def draft_of(inputs: MonthInputs, contract: Contract) -> Draft:
    month, points, blockers = inputs.month, inputs.points[contract.pk], list[Note]()
    if not (points or inputs.findings[contract.pk]):
        return Draft(contract, blockers=[NO_POINTS()] if (contract.ends_on or date.max) >= month else [])
    try:
        data, result = _calculate(inputs, contract, blockers)
    except CalculationError as error:
        return Draft(contract, blockers=[*blockers, *error.notes])
    tariff = inputs.prices.tariff_on(contract, inputs.first_day(contract))
    draft = Draft(contract, data, result, tariff=tariff, points={point.code: point for point in points})

    deadline = month.replace(day=contract.submit_by_day)
    if timezone.localdate() <= deadline and any(warning.code == ESTIMATED.code for warning in draft.warnings):
        blockers.append(STILL_DUE(day=deadline))
    billed_until = max((line.end for line in result.lines), default=month)
    faults = dict.fromkeys(fault for point in points for fault in inputs.metering.undecided_faults(point))
    blockers += [UNDECIDED_FAULT(fault=str(fault)) for fault in faults if fault.starts_on < billed_until]
    if (year := inputs.years.get(contract.pk)) and year.ceiling:
        billed = inputs.so_far.get(contract.pk, {}).get("billed", 0) + result.total
        if billed * 100 >= year.ceiling * contract.ceiling_warning_percent:
            draft.remarks.append(NEAR_CEILING(billed=billed, ceiling=year.ceiling))
    return Draft(contract, blockers=blockers) if blockers and draft.is_due else draft
