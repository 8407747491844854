from decimal import Decimal
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.calculation.months import add_months
from apps.core import charts
from apps.core.access import allow
from apps.core.downloads import FORMATS, table_download
from apps.core.forms import LookupSelect
from apps.core.models import STAFF
from apps.core.periods import format_month
from apps.studies.balance import BalanceMonth, heat_balance

FIGURES = {
    "output_gcal": _("Output, Gcal"),
    "billed_gcal": _("Billed in its acts, Gcal"),
    "timing_gcal": _("Billed in other months, net, Gcal"),
    "loss_gcal": _("Normative loss, Gcal"),
    "rest_gcal": _("Unexplained, Gcal"),
}
MONEY = {
    "output_money": _("Output"),
    "use_money": _("Billed use"),
    "loss_money": _("Normative loss"),
    "rest_money": _("Unexplained"),
}


class BalanceForm(forms.Form):
    source = forms.ModelChoiceField(Source.objects.all(), label=_("Source"), widget=LookupSelect)
    year = forms.IntegerField(label=_("Year"), min_value=1951, max_value=2098)


def _form(request: HttpRequest) -> BalanceForm:
    source = Source.objects.filter(meters__isnull=False).first() or Source.objects.first()
    return BalanceForm(
        {"source": source and source.pk, "year": add_months(timezone.localdate(), -1).year} | request.GET.dict()
    )


def _chart(months: list[BalanceMonth]) -> bytes:
    series = {
        str(MONEY[f"{name}_money"]): [float(getattr(row, f"{name}_gcal") or 0) for row in months]
        for name in ("use", "loss", "rest")
    }
    return charts.stacked_bars(charts.month_labels()[: len(months)], series, gettext("Gcal"))


@allow(*STAFF)
def balance_page(request: HttpRequest) -> HttpResponseBase:
    if not Source.objects.exists():
        return render(request, "studies/balance.html")
    form = _form(request)
    context: dict[str, Any] = {"form": form, "figures": FIGURES, "money": MONEY}
    if form.is_valid():
        months, causes = heat_balance(form.cleaned_data["source"], form.cleaned_data["year"], timezone.localdate())
        names = [*FIGURES, *MONEY]
        rows = [(row, [getattr(row, name) for name in names]) for row in months]
        if (file_format := request.GET.get("export")) in FORMATS:
            header = [gettext("Month"), *map(str, [*FIGURES.values(), *MONEY.values()]), gettext("Remarks")]
            lines = [[format_month(row.month), *cells, " ".join(map(str, row.notes))] for row, cells in rows]
            return table_download("heat-balance", [header, *lines], file_format)
        whole = [cells for row, cells in rows if row.rest_gcal is not None]
        sums = {name: sum((cells[at] or 0 for cells in whole), Decimal(0)) for at, name in enumerate(names)}
        context |= {"rows": rows, "causes": causes, "whole_months": len(whole), "sums": sums}
        context |= {"chart": charts.embedded(_chart(months))} if months else {}
    return render(request, "studies/balance.html", context)
