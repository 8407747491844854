from datetime import date
from io import BytesIO
from math import nan
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext

from apps.calculation.months import add_months
from apps.contracts.roles import VIEWERS
from apps.core import charts
from apps.core.access import allow
from apps.core.crud.tables import PAGE_ROWS
from apps.core.periods import month_steps
from apps.meters.models import Meter
from apps.meters.regime import RegimeDay, count_breaches, regimes
from apps.meters.reports import BREACHES


def days_of(meter: Meter, month: date, since: date = date.min) -> list[RegimeDay]:
    found = regimes(Meter.objects.filter(pk=meter.pk), month)
    return [day for _meter, days in found for day in days if day.day >= since]


def regime_context(meter: Meter, month: date, since: date = date.min) -> dict[str, Any]:
    days = days_of(meter, month, since)
    return {
        "meter": meter,
        "days": days,
        "counts": count_breaches(days),
        "unjudged": sum(day.graph_supply_c is None for day in days),
        "cold_days": [day.day for day in days if day.supply_low],
        **month_steps(month),
    }


def draw_regime(days: list[RegimeDay]) -> HttpResponse:
    numbers, svg = [day.day.day for day in days], BytesIO()

    def series(name: str, only: str = "") -> list[float]:
        values = (
            getattr(day, name) if not only or any(getattr(day, flag) for flag in only.split()) else None for day in days
        )
        return [nan if value is None else value for value in values]

    with charts.chart(svg, "°C") as axes:
        warm, cool = charts.COLOURS[:2]
        bounds = series("least_supply_c"), series("most_supply_c")
        axes.fill_between(numbers, *bounds, color=warm, alpha=0.18, lw=0, label=gettext("Allowed supply"))
        axes.plot(numbers, series("supply_c"), color=warm, label=gettext("Supply"))
        axes.plot(numbers, series("most_return_c"), color=cool, ls="--", lw=1, label=gettext("Highest allowed return"))
        axes.plot(numbers, series("return_c"), color=cool, label=gettext("Return"))
        for name, flags in (("supply_c", "supply_low supply_high"), ("return_c", "return_high")):
            axes.plot(numbers, series(name, flags), "o", color="#111", ms=4)
        axes.set_xticks(numbers)
    return charts.svg_response(svg.getvalue())


@allow(*VIEWERS)
def regime_list(request: HttpRequest, month: date | None = None) -> HttpResponse:
    month = month or add_months(timezone.localdate(), -1)
    report = BREACHES.read(request, f"{month:%Y-%m}")
    page = Paginator(report.rows, PAGE_ROWS).get_page(request.GET.get("page"))
    context = {"page": page, "judged": report.summary, "as_of": report.as_of}
    return render(request, "meters/regimes.html", context | month_steps(month))


@allow(*VIEWERS)
def regime_detail(request: HttpRequest, pk: int, month: date) -> HttpResponse:
    context = regime_context(get_object_or_404(Meter.objects.exclude(point=None), pk=pk), month)
    return render(
        request, "meters/regime.html", context | {"route": "meter-regime", "chart_route": "meter-regime-chart"}
    )


@allow(*VIEWERS)
def regime_chart(_request: HttpRequest, pk: int, month: date) -> HttpResponse:
    return draw_regime(days_of(get_object_or_404(Meter, pk=pk), month))
