"""A contract's year: what was billed against its volumes, its ceiling and the year before."""

import re
from dataclasses import dataclass
from decimal import Decimal
from io import BytesIO
from math import nan
from typing import Any

from django.db.models import F, OuterRef, QuerySet, Subquery, Sum
from django.http import HttpResponse
from django.utils import timezone
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext

from apps.billing.models import Act
from apps.contracts.models import Contract, ContractYear
from apps.core import charts


@dataclass(frozen=True)
class Usage:
    contract: Contract
    year: int
    agreed: ContractYear | None
    # By month number.
    used: dict[int, Decimal]
    before: dict[int, Decimal]
    billed: Decimal

    @classmethod
    def of(cls, contract: Contract, year: int) -> "Usage":
        acts = list(contract.acts.standing().filter(month__year__in=[year - 1, year]))
        used, before = (
            {act.month.month: act.contracted_gcal for act in acts if act.month.year == each}
            for each in (year, year - 1)
        )
        billed = sum((act.total for act in acts if act.month.year == year), Decimal(0))
        return cls(contract, year, contract.years.filter(year=year).first(), used, before, billed)

    @classmethod
    def shown(cls, contract: Contract, asked: str = "") -> "Usage":
        """The year that was asked for, else that of the last act."""
        if re.fullmatch(r"(19|20)[0-9]{2}", asked):
            return cls.of(contract, int(asked))
        last = contract.acts.order_by("month").values_list("month", flat=True).last()
        return cls.of(contract, (last or timezone.localdate()).year)

    @property
    def before_gcal(self) -> Decimal:
        return sum(self.before.values(), Decimal(0))

    @property
    def used_gcal(self) -> Decimal:
        return sum(self.used.values(), Decimal(0))

    @property
    def is_near_ceiling(self) -> bool:
        ceiling = self.agreed and self.agreed.ceiling
        return bool(ceiling and self.billed * 100 >= ceiling * self.contract.ceiling_warning_percent)

    def months(self) -> list[tuple[int, Decimal | None, Decimal | None, Decimal | None]]:
        """The month, its use, its volume and the year before."""
        return [
            (m, self.used.get(m), self.agreed.gcal_of(m) if self.agreed else None, self.before.get(m)) for m in MONTHS
        ]

    def chart(self) -> HttpResponse:
        months, used, agreed, before = (
            [nan if v is None else float(v) for v in column] for column in zip(*self.months(), strict=True)
        )
        svg = BytesIO()
        with charts.chart(svg, gettext("Gcal"), height_in=2.5) as axes:
            axes.bar([month - 0.2 for month in months], before, 0.38, color="#b8c2cf", label=str(self.year - 1))
            axes.bar([month + 0.2 for month in months], used, 0.38, color=charts.COLOURS[0], label=str(self.year))
            if self.agreed:
                axes.step(months, agreed, where="mid", color=charts.COLOURS[1], label=gettext("By the contract"))
            axes.set_xticks(months, [str(name) for name in MONTHS_3.values()])
            axes.set_xlim(0.4, 12.6)
        return charts.svg_response(svg.getvalue())


def near_ceiling(year: int) -> QuerySet[Any]:
    acts = Act.objects.standing().filter(contract=OuterRef("contract"), month__year=year).order_by().values("contract")
    years = ContractYear.objects.filter(year=year).annotate(
        billed=Subquery(acts.annotate(sum=Sum("total")).values("sum"))
    )
    return years.alias(percents=F("billed") * 100).filter(
        percents__gte=F("ceiling") * F("contract__ceiling_warning_percent")
    )
