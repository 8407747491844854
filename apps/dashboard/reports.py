"""The home page's figures that take every contract to work out."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.billing.models import ClosedMonth
from apps.billing.reports import overdue_by_contract
from apps.billing.sharing import draft_month
from apps.billing.usage import near_ceiling
from apps.contracts.size import has_few_contracts
from apps.core.reports import Report
from apps.meters.readings import meters_due
from apps.meters.reports import Submitted, count_submitted

# How far ahead verifications and the ends of contracts are shown.
AHEAD = timedelta(days=60)


@dataclass(frozen=True)
class Sales:
    today: date
    readings: Submitted
    last_closed: date | None
    left_unbilled: int
    overdue: Decimal
    near_ceiling: int
    to_verify: int


def _sales(_argument: str) -> tuple[Sales, list[int]]:
    today, last_closed = timezone.localdate(), ClosedMonth.objects.values_list("month", flat=True).last()
    sales = Sales(
        today=today,
        readings=count_submitted(f"{today:%Y-%m}"),
        last_closed=last_closed,
        left_unbilled=sum(1 for _draft in draft_month(last_closed)) if last_closed else 0,
        overdue=sum(overdue_by_contract(today).values(), Decimal(0)),
        near_ceiling=near_ceiling(today.year).count(),
        to_verify=meters_due(today.replace(day=1)).filter(removed_on=None, verified_until__lte=today + AHEAD).count(),
    )
    return sales, []


SALES = Report("sales", _("What is due"), Sales, int, _sales, has_few_contracts)
