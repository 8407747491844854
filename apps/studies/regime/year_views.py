from datetime import datetime, timedelta
from decimal import Decimal

import numpy as np
from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import charts
from apps.core.access import allow, signed_in_user
from apps.core.downloads import FORMATS, table_download
from apps.core.figures import Table
from apps.core.forms import NumberField
from apps.core.jobs.queue import start_job
from apps.core.pages import posted
from apps.networks.kinds import EDITORS, VIEWERS
from apps.networks.models import LossMethod, Network
from apps.studies.models import HourlyYear
from apps.studies.network_views import YearForm

SUMMED = {
    "consumed_gcal": _("Consumed, Gcal"),
    "insulation_gcal": _("Through insulation, Gcal"),
    "leakage_gcal": _("By leakage, Gcal"),
    "pumping_kwh": _("Pumping, kWh"),
}
HOURLY = SUMMED | {
    "flow_t_h": _("Flow, t/h"),
    "return_c": _("Return, °C"),
    "needed_head_bar": _("Head needed at the source, bar"),
}


class HourlyForm(YearForm):
    efficiency = NumberField(
        label=_("Efficiency of the pumps with their motors"),
        initial=Decimal("0.7"),
        min_value=Decimal("0.1"),
        max_value=1,
    )


@allow(*EDITORS)
def year_new(request: HttpRequest, pk: int) -> HttpResponse:
    network = get_object_or_404(Network, pk=pk)
    form: forms.Form = HourlyForm(posted(request), initial={"year": timezone.localdate().year})
    if form.is_valid():
        arguments = {
            "network": pk,
            "year": form.cleaned_data["year"],
            "efficiency": float(form.cleaned_data["efficiency"]),
        }
        return redirect(start_job("hourly-year", str(network), arguments, signed_in_user(request)))
    return render(
        request,
        "studies/year_new.html",
        {"network": network, "form": form, "years": network.hourly_years.defer("result")[:20]},
    )


@allow(*VIEWERS)
def year_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    run = get_object_or_404(HourlyYear.objects.select_related("network"), pk=pk)
    result, hours = run.result, run.result["hours"]
    times = [datetime(run.year, 1, 1) + timedelta(hours=at) for at in range(len(result["air_c"]))]
    if (file_format := request.GET.get("export")) in FORMATS:
        rows = zip(
            (f"{each:%Y-%m-%d %H:%M}" for each in times),
            result["air_c"],
            *(hours[name] for name in HOURLY),
            strict=True,
        )
        return table_download(
            "hours", [[gettext("Time"), gettext("Outdoor air, °C"), *map(str, HOURLY.values())], *rows], file_format
        )
    months = {name: np.bincount([each.month - 1 for each in times], hours[name]) for name in SUMMED}
    lost, norms, worst = (
        (months["insulation_gcal"] + months["leakage_gcal"]).tolist(),
        result["normative_gcal"],
        result["worst_hour"],
    )
    columns = [*(each.tolist() for each in months.values()), lost, norms]
    labels = [*SUMMED.values(), _("Losses, Gcal"), _("Normative losses, Gcal")]
    lines = [*map(list, zip(MONTHS.values(), *columns, strict=True)), [gettext("Total"), *map(sum, columns)]]
    series = {gettext("Hour by hour"): lost, str(LossMethod(result["method"]).label): norms}
    context = {
        "run": run,
        "result": result,
        "lost_gcal": sum(lost),
        "normative_gcal": sum(norms),
        "worst": {"day": times[worst].date(), "hour": times[worst].hour, "air_c": result["air_c"][worst]}
        | {name: hours[name][worst] for name in HOURLY},
        "table": Table(gettext("By month"), [(_("Month"), None), *((label, 1) for label in labels)], lines, sums=1),
        "chart": charts.embedded(charts.grouped_bars(charts.month_labels(), series, gettext("Losses, Gcal"))),
    }
    return render(request, "studies/year.html", context)
