"""Lists across all contracts: debt by age, price ceilings, and who may be connected for the season."""

import django_tables2
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.billing.models import DebtStep
from apps.billing.reports import CEILINGS, DEBTS, READINESS
from apps.calculation.money.settlement import AGE_LIMITS
from apps.calculation.months import coming_season
from apps.contracts.roles import VIEWERS
from apps.core.access import allow
from apps.core.crud.search import search_rows
from apps.core.crud.tables import PAGE_ROWS, FigureColumn, paged_rows
from apps.core.downloads import FORMATS, table_download

STEPS = dict(DebtStep.Kind.choices)


class StepColumn(django_tables2.Column):
    def render(self, value: str) -> str:
        return str(STEPS[value])


def _age_labels() -> list[str]:
    spans = zip((0, *AGE_LIMITS), AGE_LIMITS, strict=False)
    return [
        gettext("Not yet due"),
        *(gettext("%(first)d–%(last)d days") % {"first": first + 1, "last": last} for first, last in spans),
        gettext("Older"),
    ]


def _party_columns(route: str) -> list[tuple[str, django_tables2.Column]]:
    return [
        ("contract", django_tables2.Column(_("Contract"), linkify=(route, [django_tables2.A("pk")]))),
        ("subscriber", django_tables2.Column(_("Subscriber"))),
    ]


@allow(*VIEWERS)
def debt_list(request: HttpRequest) -> HttpResponseBase:
    report, labels, text = DEBTS.read(request), _age_labels(), request.GET.get("q", "")
    rows = search_rows(report.rows, ["contract", "subscriber", "tax_id"], text)
    if (file_format := request.GET.get("export")) in FORMATS:
        header = [gettext("Contract"), gettext("Subscriber"), gettext("Overdue"), *labels, gettext("Last step")]
        lines = ([row.contract, row.subscriber, row.overdue, *row.ages, str(STEPS.get(row.step, ""))] for row in rows)
        return table_download("debts", [header, *lines], file_format)
    totals = [sum(row.ages[at] for row in rows) for at in range(len(labels))] if text else report.summary
    columns = [
        *_party_columns("account-detail"),
        ("overdue", FigureColumn(_("Overdue"), 2, empty_values=(0,))),
        *(
            (f"age_{at}", FigureColumn(label, 2, accessor=f"ages__{at}", empty_values=(0,)))
            for at, label in enumerate(labels)
            if totals[at]
        ),
        ("step", StepColumn(_("Last step"))),
    ]
    context = {
        "table": paged_rows(rows, columns, request),
        "totals": [(label, total) for label, total in zip(labels, totals, strict=True) if total],
        "overdue": sum(totals[1:]),
        "as_of": report.as_of,
    }
    return render(request, "billing/debts.html", context)


@allow(*VIEWERS)
def ceiling_list(request: HttpRequest) -> HttpResponseBase:
    report = CEILINGS.read(request, str(timezone.localdate().year))
    rows = search_rows(report.rows, ["contract", "subscriber"], request.GET.get("q", ""))
    columns = [
        *_party_columns("contractyear-detail"),
        ("year", django_tables2.Column(_("Year"))),
        ("ceiling", FigureColumn(_("Price ceiling"), 2)),
        ("billed", FigureColumn(_("Billed"), 2)),
    ]
    if (file_format := request.GET.get("export")) in FORMATS:
        lines = ([getattr(row, name) for name, _column in columns] for row in rows)
        return table_download("ceilings", [[str(column.header) for _name, column in columns], *lines], file_format)
    return render(
        request, "billing/ceilings.html", {"table": paged_rows(rows, columns, request), "as_of": report.as_of}
    )


@allow(*VIEWERS)
def season_readiness(request: HttpRequest) -> HttpResponse:
    year, show, text = coming_season(timezone.localdate()), request.GET.get("show", ""), request.GET.get("q", "")
    report = READINESS.read(request, str(year))
    rows = search_rows(report.rows, ["point", "address", "contract", "subscriber"], text)
    waiting = sum(not row.may_connect for row in rows) if text else report.summary
    paginator = Paginator(rows, PAGE_ROWS)
    paginator.count = waiting if show else len(rows)
    context = {"year": year, "show": show, "waiting": waiting, "as_of": report.as_of}
    return render(request, "billing/readiness.html", context | {"page": paginator.get_page(request.GET.get("page"))})
