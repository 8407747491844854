"""Lists across all contracts: debt by age, price ceilings, and who may be connected for the season."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import django_tables2
from django.core.paginator import Paginator
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.billing.models import DebtStep
from apps.billing.money.debt_steps import agreements_in_force
from apps.billing.money.ledger import debtors, settlements
from apps.billing.usage import near_ceiling
from apps.calculation.money.settlement import AGE_LIMITS
from apps.calculation.months import coming_season
from apps.contracts.models import Contract, ContractYear, Point, Readiness
from apps.contracts.roles import VIEWERS
from apps.core.access import allow
from apps.core.crud.register import Register
from apps.core.crud.search import search
from apps.core.crud.tables import PAGE_ROWS, FigureColumn, paged
from apps.core.crud.viewing import list_page
from apps.core.downloads import FORMATS, table_download

CEILINGS = Register(
    model=ContractYear,
    prefix="ceilings",
    viewers=VIEWERS,
    pages=[],
    columns=["year", "contract", "contract__subscriber", "ceiling", "billed"],
    special_columns={"billed": FigureColumn(_("Billed"), 2)},
    search=["contract__number", "contract__subscriber__name"],
    list_template="billing/ceilings.html",
)


@dataclass(frozen=True)
class DebtRow:
    pk: int
    contract: str
    subscriber: str
    step: str
    overdue: Decimal
    ages: list[Decimal]


def _age_labels() -> list[str]:
    spans = zip((0, *AGE_LIMITS), AGE_LIMITS, strict=False)
    return [
        gettext("Not yet due"),
        *(gettext("%(first)d–%(last)d days") % {"first": first + 1, "last": last} for first, last in spans),
        gettext("Older"),
    ]


def _debt_rows(text: str) -> list[DebtRow]:
    today, last_step = timezone.localdate(), DebtStep.objects.filter(contract=OuterRef("pk")).values("kind")[:1]
    contracts = search(debtors(), ["number", "subscriber__name", "subscriber__tax_id"], text)
    found, labels = settlements(contracts), dict(DebtStep.Kind.choices)
    rows = [
        DebtRow(key, number, name, str(labels.get(step, "")), found[key].overdue_sum(today), found[key].by_age(today))
        for key, number, name, step in contracts.annotate(step=Subquery(last_step)).values_list(
            "pk", "number", "subscriber__name", "step"
        )
    ]
    return sorted(rows, key=lambda row: (-row.overdue, row.contract))


@allow(*VIEWERS)
def debt_list(request: HttpRequest) -> HttpResponseBase:
    rows, labels = _debt_rows(request.GET.get("q", "")), _age_labels()
    if (file_format := request.GET.get("export")) in FORMATS:
        header = [gettext("Contract"), gettext("Subscriber"), gettext("Overdue"), *labels, gettext("Last step")]
        lines = ([row.contract, row.subscriber, row.overdue, *row.ages, row.step] for row in rows)
        return table_download("debts", [header, *lines], file_format)
    totals = [sum((row.ages[at] for row in rows), Decimal(0)) for at in range(len(labels))]
    columns = [
        ("contract", django_tables2.Column(_("Contract"), linkify=("account-detail", [django_tables2.A("pk")]))),
        ("subscriber", django_tables2.Column(_("Subscriber"))),
        ("overdue", FigureColumn(_("Overdue"), 2, empty_values=(0,))),
        *(
            (f"age_{at}", FigureColumn(label, 2, accessor=f"ages__{at}", empty_values=(0,)))
            for at, label in enumerate(labels)
            if totals[at]
        ),
        ("step", django_tables2.Column(_("Last step"))),
    ]
    context = {
        "table": paged(django_tables2.Table(rows, extra_columns=columns), request),
        "totals": [(label, total) for label, total in zip(labels, totals, strict=True) if total],
        "overdue": sum(totals[1:]),
    }
    return render(request, "billing/debts.html", context)


@allow(*VIEWERS)
def ceiling_list(request: HttpRequest) -> HttpResponseBase:
    return list_page(request, CEILINGS, near_ceiling(timezone.localdate().year).select_related("contract__subscriber"))


@allow(*VIEWERS)
def season_readiness(request: HttpRequest) -> HttpResponse:
    """Clause 6.2: a readiness act, and no overdue debt without an agreement."""
    today = timezone.localdate()
    year, show = coming_season(today), request.GET.get("show", "")
    acts = Readiness.objects.filter(point=OuterRef("pk"), year=year)
    points = (
        Point.objects.exclude(contract__status=Contract.Status.DRAFT)
        .exclude(ends_on__lt=today)
        .exclude(contract__ends_on__lt=today)
    )
    points = search(
        points, ["code", "address", "contract__number", "contract__subscriber__name"], request.GET.get("q", "")
    )
    accounts, agreed = settlements(debtors()), agreements_in_force(today)
    rows: list[dict[str, Any]] = []
    for point in points.annotate(is_ready=Subquery(acts.values("is_ready")[:1])).select_related("contract__subscriber"):
        overdue, has_agreement = accounts[point.contract_id].overdue_sum(today), point.contract_id in agreed
        may_connect = bool(point.is_ready) and (not overdue or has_agreement)
        rows.append({"point": point, "overdue": overdue, "has_agreement": has_agreement, "may_connect": may_connect})
    waiting = [row for row in rows if not row["may_connect"]]
    page = Paginator(waiting if show else rows, PAGE_ROWS).get_page(request.GET.get("page"))
    return render(
        request, "billing/readiness.html", {"year": year, "page": page, "show": show, "waiting": len(waiting)}
    )
