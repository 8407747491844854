"""A network's pages that compare: the methods side by side, the diagram, and what to relay first."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import django_tables2
import numpy as np
from django import forms
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.losses.network import calculate_network
from apps.calculation.notes import CalculationError
from apps.calculation.replacement import best_set
from apps.contracts.models import Price
from apps.core import charts
from apps.core.access import allow
from apps.core.crud.tables import FigureColumn, paged, rows_download
from apps.core.downloads import FORMATS
from apps.core.forms import NumberField, errors_on
from apps.core.models import Installation
from apps.networks.diagram import COLOURS, NO_VALUE, Paint, Scale, draw
from apps.networks.kinds import VIEWERS
from apps.networks.losses import LossRequest, build_input
from apps.networks.models import Insulation, Laying, LossMethod, Network
from apps.studies.audit import report
from apps.studies.replacement import Relaying, relaying


class YearForm(forms.Form):
    year = forms.IntegerField(label=_("Year"), min_value=1951, max_value=2098)


class RelayingForm(YearForm):
    method = forms.ChoiceField(label=_("Method"), choices=LossMethod)
    insulation = forms.ChoiceField(label=_("New insulation"), choices=Insulation)
    channels = forms.ChoiceField(
        label=_("Pipes in channels"), choices=[("keep", _("Stay in them")), ("drop", _("Are relaid channelless"))]
    )
    gcal_price = NumberField(label=_("Price of a Gcal"), min_value=Decimal("0.01"), max_value=10**7, required=False)
    budget = NumberField(label=_("Budget"), min_value=0, max_value=10**13, required=False)
    colour = forms.ChoiceField(
        label=_("Colour by"),
        choices=[
            ("loss", _("Loss")),
            ("age", _("Age")),
            ("payback", _("Payback")),
            ("chosen", _("The budget's choice")),
        ],
    )


class RankingTable(django_tables2.Table):
    name = django_tables2.Column(_("Section"), linkify=lambda record: reverse("section-detail", args=[record["key"]]))
    dn = FigureColumn(_("DN, mm"))
    pipes_m = FigureColumn(_("Pipes, m"), 1)
    laying = django_tables2.Column(_("Laying"))
    year = django_tables2.Column(_("Year"))
    loss_gcal = FigureColumn(_("Loses, Gcal a year"), 1)
    saving_gcal = FigureColumn(_("Saving, Gcal"), 1)
    saving = FigureColumn(_("Saving a year"), 0)
    cost = FigureColumn(_("Cost"), 0)
    payback_years = FigureColumn(_("Payback, years"), 1)
    is_chosen = django_tables2.BooleanColumn(verbose_name=_("In the budget"), yesno="✔,")


def _method_months(network: Network, year: int, method: str) -> dict[str, Any]:
    try:
        data, plan = build_input(LossRequest(network, year, method, {}))
        losses = calculate_network(data)
    except CalculationError as error:
        return {"name": LossMethod(method).label, "error": error}
    gcal = np.bincount([days[0].month - 1 for days in plan.days], losses.insulation_gcal.sum(axis=0)).tolist()
    notes = [note for note in plan.notes if note.code == "run.factors"]
    return {"name": LossMethod(method).label, "gcal": gcal, "leakage_gcal": losses.leakage_gcal.sum(), "notes": notes}


@allow(*VIEWERS)
def methods_page(request: HttpRequest, pk: int) -> HttpResponse:
    network = get_object_or_404(Network.objects.select_related("source"), pk=pk)
    form = YearForm({"year": timezone.localdate().year} | request.GET.dict())
    columns = (
        [_method_months(network, form.cleaned_data["year"], each) for each in LossMethod.values]
        if form.is_valid()
        else []
    )
    if audit := network.audits.exclude(document=None).first():
        columns.append({"name": gettext("By the audit"), "gcal": report.monthly(audit.outline, "gcal")})
    shown: list[dict[str, Any]] = [column | {"total": sum(column["gcal"])} for column in columns if "gcal" in column]
    context = {"network": network, "form": form, "columns": columns, "shown": shown, "audit": audit}
    if shown:
        chart = charts.grouped_bars(
            charts.month_labels(), {str(each["name"]): each["gcal"] for each in shown}, gettext("Gcal")
        )
        context |= {
            "chart": charts.embedded(chart),
            "months": zip(MONTHS.values(), zip(*(each["gcal"] for each in shown), strict=True), strict=True),
        }
    return render(request, "studies/methods.html", context)


def _ranking(found: Relaying, price: float, chosen: Sequence[bool]) -> list[dict[str, Any]]:
    table, payback, labels = found.table, found.payback_years(price), {key: str(name) for key, name in Laying.choices}
    figures = {
        "pipes_m": found.pipes_m,
        "loss_gcal": found.loss_gcal,
        "saving_gcal": found.saving_gcal,
        "cost": found.cost,
    }
    figures |= {"saving": found.saving_gcal * (price or np.nan), "payback_years": payback}
    columns = {name: np.where(np.isfinite(values), values.round(3), None).tolist() for name, values in figures.items()}  # type: ignore[call-overload]
    dn = np.maximum(table.numbers("supply_dn"), table.numbers("return_dn")).astype(int).tolist()
    columns |= {"key": found.keys, "name": table.name, "dn": dn, "year": table.year, "is_chosen": chosen}
    columns["laying"] = [labels[laying] for laying in table.laying]
    order = np.lexsort((-found.saving_gcal / found.pipes_m, np.nan_to_num(payback, nan=np.inf, posinf=np.inf)))
    return [{name: cells[row] for name, cells in columns.items()} for row in order.tolist()]


def _paints(found: Relaying, data: dict[str, Any], chosen: Sequence[bool]) -> tuple[dict[int, Paint], list[Paint]]:
    if data["colour"] == "chosen":
        legend = [Paint(COLOURS[-1], gettext("In the budget")), Paint(NO_VALUE, gettext("Left as it is"))]
        return {key: legend[not is_chosen] for key, is_chosen in zip(found.keys, chosen, strict=True)}, legend
    if data["colour"] == "payback":
        values, scale = (
            found.payback_years(float(data["gcal_price"] or 0)),
            Scale([10, 20, 40, 80], gettext("years"), low_is_bad=True),
        )
    elif data["colour"] == "age":
        values, scale = data["year"] - found.table.numbers("year"), Scale([10, 20, 30, 40], gettext("years"))
    else:
        values = found.loss_gcal / found.pipes_m
        scale = Scale(
            np.linspace(values.min(), values.max(), 6)[1:-1].tolist(), gettext("Gcal a year from a metre of pipe"), 2
        )
    paints = {
        key: scale.paint(value) for key, value in zip(found.keys, values.tolist(), strict=True) if np.isfinite(value)
    }
    return paints, scale.legend() + (
        [Paint(NO_VALUE, gettext("Never, or no price"))] if len(paints) < len(values) else []
    )


def diagram_options(request: HttpRequest) -> dict[str, Any]:
    root = request.GET.get("root", "")
    return {
        "root": int(root) if root.isdecimal() and len(root) < 18 else None,
        "wants_map": request.GET.get("view") != "scheme",
        "zoom": {"2": 2, "4": 4}.get(request.GET.get("zoom", ""), 1),
    }


def _choice(found: Relaying, data: dict[str, Any]) -> tuple[list[bool], dict[str, float]]:
    if data["budget"] is None:
        return [False] * len(found.keys), {}
    choice = best_set(found.saving_gcal, np.nan_to_num(found.cost, nan=np.inf), float(data["budget"]))
    gcal, cost = found.saving_gcal[choice.chosen].sum(), found.cost[choice.chosen].sum()
    totals = {"count": choice.chosen.sum(), "cost": cost, "gcal": gcal, "most_gcal": choice.most_saving}
    if saving := gcal * float(data["gcal_price"] or 0):
        totals |= {"saving": saving, "payback_years": cost / saving}
    return choice.chosen.tolist(), totals


@allow(*VIEWERS)
def relaying_page(request: HttpRequest, pk: int) -> HttpResponseBase:
    network, today = get_object_or_404(Network.objects.select_related("source"), pk=pk), timezone.localdate()
    price = Price.objects.filter(starts_on__lte=today).order_by("-starts_on").values_list("price", flat=True).first()
    defaults = {"year": today.year + 1, "method": Installation.current().country.loss_method, "gcal_price": price}
    # Only resolution 1188 rewards pre-insulated pipes. Under Order 325 a channelless pipe may lose more.
    rewards = defaults["method"] == LossMethod.NKREKP_1188
    defaults |= {"insulation": Insulation.PREINSULATED_33 if rewards else Insulation.MINERAL, "colour": "loss"}
    defaults["channels"] = "drop" if rewards else "keep"
    form = RelayingForm(defaults | request.GET.dict())
    paints: dict[int, Paint] = {}
    context: dict[str, Any] = {"network": network, "form": form}
    if form.is_valid():
        with errors_on(form):
            data = form.cleaned_data
            found = relaying(
                LossRequest(network, data["year"], data["method"], {}), data["insulation"], data["channels"] == "drop"
            )
            chosen, context["choice"] = _choice(found, data)
            table = paged(RankingTable(_ranking(found, float(data["gcal_price"] or 0), chosen)), request)
            if (file_format := request.GET.get("export")) in FORMATS:
                return rows_download("relaying", table, file_format)
            paints, context["legend"] = _paints(found, data, chosen)
            context |= {"table": table, "notes": found.notes}
    return render(
        request, "studies/relaying.html", context | {"diagram": draw(network, paints, **diagram_options(request))}
    )
