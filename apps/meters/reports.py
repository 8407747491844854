"""Reports over all meters."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from apps.contracts.size import has_few_contracts
from apps.core.periods import parse_month
from apps.core.reports import Report
from apps.meters.models import Meter
from apps.meters.readings import meters_due
from apps.meters.regime import count_breaches, regimes


@dataclass(frozen=True)
class Submitted:
    meters: int
    submitted: int

    @property
    def missing(self) -> int:
        return self.meters - self.submitted


@dataclass(frozen=True)
class Breaches:
    pk: int
    meter: str
    address: str
    subscriber: str
    days: list[int]


def count_submitted(month: str) -> Submitted:
    meters = meters_due(parse_month(month))
    return Submitted(meters.count(), meters.filter(has_reading=True).count())


def _breaches(month: str) -> tuple[int, list[Breaches]]:
    """How many meters have an archive, and those that depart from the contract."""
    judged = [
        Breaches(meter.pk, str(meter), point.address, point.contract.subscriber.name, [*count_breaches(days).values()])
        for meter, days in regimes(Meter.objects.all(), parse_month(month))
        if (point := meter.point)
    ]
    return len(judged), sorted((row for row in judged if any(row.days)), key=lambda row: -sum(row.days))


SUBMITTED = Report(
    "submitted", _("Submissions"), Submitted, int, lambda month: (count_submitted(month), []), has_few_contracts
)
BREACHES = Report("breaches", _("Regime"), int, Breaches, _breaches, has_few_contracts)
