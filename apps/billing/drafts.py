"""What closing a month would issue, and what stands in the way. Nothing is written here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_noop

from apps.billing.inputs import MonthInputs
from apps.billing.models import Act, ClosedMonth
from apps.calculation.act.period import period_end
from apps.calculation.act.quantity import ESTIMATED
from apps.calculation.act.schema import ActInput, ActResult
from apps.calculation.act.totals import monthly_act
from apps.calculation.months import ONE_DAY, add_months
from apps.calculation.notes import CalculationError, Note, Phrase
from apps.contracts.models import Contract

BATCH = 200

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


@dataclass
class Draft:
    contract: Contract
    data: ActInput | None = None
    result: ActResult | None = None
    blockers: list[Note] = field(default_factory=list)

    @property
    def is_due(self) -> bool:
        return bool(self.blockers or (self.result and self.result.lines))

    @property
    def warnings(self) -> list[Note]:
        return [warning for line in self.result.lines for warning in line.warnings] if self.result else []


def unbilled_contracts(month: date) -> QuerySet[Contract]:
    """A contract that ended last month may still have the days after its last reading to bill."""
    end = add_months(month, 1)
    contracts = Contract.objects.filter(starts_on__lt=end).exclude(first_billed_on__gte=end)
    contracts = contracts.exclude(ends_on__lt=add_months(month, -1))
    billed = Act.objects.filter(contract=OuterRef("pk"), month__gte=month)
    return contracts.filter(~Exists(billed)).select_related("subscriber", "tariff")


def batches(month: date) -> list[list[int]]:
    keys = list(unbilled_contracts(month).values_list("pk", flat=True))
    return [keys[start : start + BATCH] for start in range(0, len(keys), BATCH)]


def draft_month(month: date) -> Iterator[Draft]:
    for keys in batches(month):
        yield from draft_contracts(month, keys)


def draft_contracts(month: date, keys: Sequence[int]) -> list[Draft]:
    """Drafts of those of these contracts that have something to bill."""
    contracts = list(unbilled_contracts(month).filter(pk__in=keys))
    if not contracts:
        return []
    first_closed = min(month, ClosedMonth.objects.values_list("month", flat=True).first() or month)
    previous = add_months(month, -1)
    behind = {draft.contract.pk for draft in draft_contracts(previous, keys)} if previous >= first_closed else set()
    inputs = MonthInputs(month, contracts, first_closed)
    drafts = (
        Draft(contract, blockers=[EARLIER_MONTH(month=f"{previous:%m.%Y}")])
        if contract.pk in behind
        else _draft(inputs, contract)
        for contract in contracts
    )
    return [draft for draft in drafts if draft.is_due]


def _draft(inputs: MonthInputs, contract: Contract) -> Draft:
    month, today = inputs.month, timezone.localdate()
    if not inputs.points[contract.pk]:
        return Draft(contract, blockers=[NO_POINTS()] if (contract.ends_on or date.max) >= month else [])
    try:
        rates, blockers = inputs.rates(contract), list[Note]()
    except CalculationError as error:
        # The quantities are still worked out: they show the other causes, and whether anything is due at all.
        rates, blockers = (Decimal(0), Decimal(0)), error.notes
    data = inputs.act_input(contract, *rates)
    for point in data.points:
        if (end := period_end(point, month, contract.reading_day)) > max(today, point.supply_start):
            return Draft(contract, blockers=[*blockers, NOT_OVER(point=point.name, day=end - ONE_DAY)])
    try:
        draft = Draft(contract, data, monthly_act(data))
    except CalculationError as error:
        return Draft(contract, blockers=[*blockers, *error.notes])
    deadline = month.replace(day=contract.submit_by_day)
    if today <= deadline and any(warning.code == ESTIMATED.code for warning in draft.warnings):
        blockers.append(STILL_DUE(day=deadline))
    return Draft(contract, blockers=blockers) if blockers and draft.is_due else draft
