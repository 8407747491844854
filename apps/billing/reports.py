"""Reports over all contracts: a month's drafts, the months' totals, debts, ceilings and readiness."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.db.models import Count, OuterRef, Subquery, Sum
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.billing.act_document import rule_names
from apps.billing.drafts import Draft
from apps.billing.models import Act, DebtStep
from apps.billing.money.debt_steps import agreements_in_force
from apps.billing.money.ledger import debtors, settlements_in_turn
from apps.billing.sharing import draft_month
from apps.billing.usage import near_ceiling
from apps.calculation.money.settlement import AGE_LIMITS
from apps.calculation.notes import Note
from apps.contracts.models import Contract, Point, Readiness
from apps.contracts.size import has_few_contracts
from apps.core.periods import parse_month
from apps.core.reports import Report

ZERO = Decimal(0)
TOTALS = {"count": Count("pk"), "gcal": Sum("quantity_gcal", default=ZERO), "sum": Sum("total", default=ZERO)}


@dataclass(frozen=True)
class Totals:
    month: date
    count: int
    gcal: Decimal
    sum: Decimal


@dataclass(frozen=True)
class MonthState:
    issued: int
    unsigned: int
    ready: int
    blocked: int
    # Of the issued and the ready.
    gcal: Decimal
    total: Decimal


@dataclass(frozen=True)
class DraftRow:
    pk: int
    contract: str
    subscriber: str
    blockers: list[Note]
    warnings: list[Note]
    rules: list[str]
    gcal: Decimal | None
    total: Decimal | None

    @property
    def rule_names(self) -> str:
        return rule_names(self.rules)


@dataclass(frozen=True)
class DebtRow:
    pk: int
    contract: str
    subscriber: str
    tax_id: str
    step: str
    overdue: Decimal
    ages: list[Decimal]


@dataclass(frozen=True)
class CeilingRow:
    pk: int
    year: str
    contract: str
    subscriber: str
    ceiling: Decimal
    billed: Decimal


@dataclass(frozen=True)
class ReadinessRow:
    pk: int
    point: str
    address: str
    contract_id: int
    contract: str
    subscriber: str
    is_ready: bool | None
    overdue: Decimal
    has_agreement: bool

    @property
    def may_connect(self) -> bool:
        """Clause 6.2: a readiness act, and no overdue debt without an agreement."""
        return bool(self.is_ready) and (not self.overdue or self.has_agreement)


def _months(_argument: str) -> tuple[int, list[Totals]]:
    months: Any = Act.objects.standing().values("month").annotate(**TOTALS).order_by()
    return 0, [Totals(**row) for row in months]


def _draft_row(draft: Draft) -> DraftRow:
    contract, result = draft.contract, draft.result
    rules = [str(part.rule) for line in result.lines for part in line.parts] if result else []
    figures = (result.quantity_gcal, result.total) if result else (None, None)
    return DraftRow(
        contract.pk, contract.number, contract.subscriber.name, draft.blockers, draft.warnings, rules, *figures
    )


def _month(argument: str) -> tuple[MonthState, list[DraftRow]]:
    month = parse_month(argument)
    rows = sorted(map(_draft_row, draft_month(month)), key=lambda row: (not row.blockers, not row.warnings))
    acts, blocked = Act.objects.filter(month=month), sum(row.total is None for row in rows)
    issued, unsigned = acts.standing().aggregate(**TOTALS), acts.filter(document__signed=None, corrects=None).count()
    gcal = sum((row.gcal or ZERO for row in rows), issued["gcal"])
    total = sum((row.total or ZERO for row in rows), issued["sum"])
    return MonthState(issued["count"], unsigned, len(rows) - blocked, blocked, gcal, total), rows


def _debts(_argument: str) -> tuple[list[Decimal], list[DebtRow]]:
    """With the sum of each age."""
    today, last_step = timezone.localdate(), DebtStep.objects.filter(contract=OuterRef("pk")).values("kind")[:1]
    contracts = debtors().annotate(step=Subquery(last_step))
    names = {
        row[0]: row for row in contracts.values_list("pk", "number", "subscriber__name", "subscriber__tax_id", "step")
    }
    rows = [
        DebtRow(*names[key][:4], names[key][4] or "", settlement.overdue_sum(today), settlement.by_age(today))
        for key, settlement in settlements_in_turn(list(names))
    ]
    totals = [sum((row.ages[at] for row in rows), ZERO) for at in range(len(AGE_LIMITS) + 2)]
    return totals, sorted(rows, key=lambda row: (-row.overdue, row.contract))


def overdue_by_contract(today: date) -> dict[int, Decimal]:
    keys = list(debtors().values_list("pk", flat=True))
    return {key: settlement.overdue_sum(today) for key, settlement in settlements_in_turn(keys)}


def _ceilings(year: str) -> tuple[int, list[CeilingRow]]:
    rows = near_ceiling(int(year)).values_list(
        "pk", "contract__number", "contract__subscriber__name", "ceiling", "billed"
    )
    return 0, [CeilingRow(key, year, *values) for key, *values in rows]


def _readiness(year: str) -> tuple[int, list[ReadinessRow]]:
    """Those that may not be connected come first, and the summary is their number."""
    today, acts = timezone.localdate(), Readiness.objects.filter(point=OuterRef("pk"), year=int(year))
    points = Point.objects.exclude(contract__status=Contract.Status.DRAFT)
    points = points.exclude(ends_on__lt=today).exclude(contract__ends_on__lt=today)
    found = points.annotate(is_ready=Subquery(acts.values("is_ready")[:1])).values_list(
        "pk", "code", "address", "contract", "contract__number", "contract__subscriber__name", "is_ready"
    )
    overdue, agreed = overdue_by_contract(today), agreements_in_force(today)
    rows = [ReadinessRow(*row, overdue.get(row[3], ZERO), row[3] in agreed) for row in found]
    return sum(not row.may_connect for row in rows), sorted(rows, key=lambda row: row.may_connect)


MONTHS = Report("months", _("Month close"), int, Totals, _months, has_few_contracts)
MONTH = Report("month", _("Preview"), MonthState, DraftRow, _month, has_few_contracts)
DEBTS = Report("debts", _("Debt by age"), list[Decimal], DebtRow, _debts, has_few_contracts)
CEILINGS = Report("ceilings", _("Contracts near their price ceiling"), int, CeilingRow, _ceilings, has_few_contracts)
READINESS = Report("readiness", _("Season readiness"), int, ReadinessRow, _readiness, has_few_contracts)
