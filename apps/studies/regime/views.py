"""A network's regime, and what closing a section does to it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from apps.calculation.regime.regime import network_regime
from apps.calculation.regime.route import route
from apps.calculation.regime.schema import RegimeInput, RegimeResult
from apps.contracts.models import Contact, Subscriber
from apps.core.access import allow, signed_in_user
from apps.core.crud.tables import paged, rows_download
from apps.core.downloads import FORMATS, table_download
from apps.core.figures import Table
from apps.core.forms import DayField, LookupSelect, NumberField, errors_on
from apps.networks.kinds import EDITORS, VIEWERS
from apps.networks.models import Network
from apps.studies.network_views import diagram_options
from apps.studies.regime import pictures, services, tables
from apps.studies.regime.gathering import BAR_PER_M, Mode, Model

SHOWN_FINDINGS = 50
NETWORKS = Network.objects.select_related("source")


def _choice(network: Network, rows: Any, label: Any, **options: Any) -> forms.Field:
    return forms.ModelChoiceField(rows, label=label, widget=LookupSelect(f"network={network.pk}"), **options)


class DayForm(forms.Form):
    day = DayField(label=_("The register on"))


class RegimeForm(DayForm):
    mode = forms.ChoiceField(label=_("Conditions"), choices=Mode)
    air_c = NumberField(label=_("Outdoor air, °C"), required=False, min_value=-70, max_value=20)

    def __init__(self, network: Network, request: HttpRequest) -> None:
        super().__init__({"mode": Mode.DESIGN, "day": timezone.localdate()} | request.GET.dict())
        self.fields["end"] = _choice(network, network.nodes.all(), _("Graph as far as"), required=False)
        self.fields["through"] = _choice(network, network.nodes.all(), _("By way of"), required=False)

    def clean(self) -> None:
        if (
            self.cleaned_data.get("mode") == Mode.WEATHER
            and self.cleaned_data.get("air_c") is None
            and "air_c" not in self.errors
        ):
            self.add_error("air_c", gettext("The value is missing."))


class OutageForm(forms.Form):
    mode = forms.ChoiceField(label=_("Conditions"), choices=[each for each in Mode.choices if each[0] != Mode.WEATHER])

    def __init__(self, network: Network, request: HttpRequest) -> None:
        super().__init__({"mode": Mode.DESIGN} | request.GET.dict() if request.GET else None)
        self.fields["section"] = _choice(network, network.sections.all(), _("Section"))


def _findings(model: Model, result: RegimeResult) -> list[tuple[Any, Any, str]]:
    keys = {name: key for key, name in model.node_names.items()}
    return [
        (
            pictures.FINDINGS[each.kind][0],
            each.note,
            reverse("node-detail", args=[keys[each.node]])
            if each.node
            else reverse("section-detail", args=[model.section_keys[each.section]]),
        )
        for each in result.findings[:SHOWN_FINDINGS]
    ]


def _graphs(data: RegimeInput, result: RegimeResult, chosen: dict[str, Any]) -> dict[str, Any]:
    """As far as the consumer with the least head, unless a node is chosen."""
    served = [(each.head_bar, each.node) for each in result.consumers if each.head_bar is not None]
    if not (end := chosen["end"].name if chosen["end"] else min(served, default=(0, ""))[1]):
        return {}
    stops = route(data, result, end, chosen["through"].name if chosen["through"] else "")
    return {
        "end": end,
        "piezometric": pictures.piezometric_graph(stops, result.static_head_m),
        "temperatures": pictures.temperature_graph(stops),
    }


@allow(*VIEWERS)
def regime_page(request: HttpRequest, pk: int) -> HttpResponseBase:
    network = get_object_or_404(NETWORKS, pk=pk)
    form, shown = RegimeForm(network, request), request.GET.get("table", "consumers")
    context: dict[str, Any] = {"network": network, "form": form, "titles": tables.TITLES, "shown": shown}
    if form.is_valid():
        with errors_on(form):
            chosen = form.cleaned_data
            model = Model(network, chosen["day"])
            data = model.regime(chosen["mode"], None if chosen["air_c"] is None else float(chosen["air_c"]))
            result, is_design = network_regime(data), chosen["mode"] == Mode.DESIGN
            table = paged(tables.table_of(shown, model, result, is_design), request)
            if (file_format := request.GET.get("export")) in FORMATS:
                return rows_download("regime", table, file_format)
            context |= pictures.diagram(model, result, diagram_options(request)) | {
                "result": result,
                "needed_m": result.needed_head_bar and result.needed_head_bar / BAR_PER_M,
                "loss_gcal_h": result.insulation_gcal_h + result.leakage_gcal_h,
                "findings": _findings(model, result),
                "notes": model.notes + result.warnings,
                "table": table,
                "offers_fitting": is_design and result.consumers,
            }
            context |= _graphs(data, result, chosen)
    return render(request, "studies/regime.html", context)


@allow(*EDITORS)
@require_POST
def fit_orifices(request: HttpRequest, pk: int) -> HttpResponse:
    network, form = get_object_or_404(NETWORKS, pk=pk), DayForm(request.POST)
    url = reverse("network-regime", args=[pk])
    if form.is_valid():
        with errors_on(form):
            services.fit_orifices(Model(network, form.cleaned_data["day"]), signed_in_user(request))
            messages.success(request, gettext("Saved."))
            return redirect(f"{url}?mode={Mode.FITTED}&day={form.cleaned_data['day']}")
    messages.warning(request, " ".join(str(each) for errors in form.errors.values() for each in errors))
    return redirect(url)


def _to_notify(found: services.Outage) -> Table:
    keys = {taker.consumer.point.contract.subscriber_id for taker, _finding in found.hit if taker.consumer.point}
    subscribers, contacts = Subscriber.objects.in_bulk(keys), dict[int, list[str]]()
    for each in Contact.objects.filter(subscriber__in=keys):
        contacts.setdefault(each.subscriber_id, []).append(", ".join(filter(None, [each.name, each.phone, each.email])))
    rows = []
    for taker, finding in found.hit:
        point = taker.consumer.point
        subscriber = subscribers[point.contract.subscriber_id] if point else None
        party = (
            [
                subscriber.name,
                gettext("Yes") if subscriber.is_protected else "",
                "; ".join(contacts.get(subscriber.pk, [])),
            ]
            if subscriber
            else [""] * 3
        )
        rows.append(
            [
                taker.consumer.name,
                point.address if point else "",
                pictures.FINDINGS[finding.kind][0],
                taker.heating_gcal_h + taker.hot_water_gcal_h,
                *party,
            ]
        )
    labels = [
        _("Consumer"),
        _("Address"),
        _("What happens"),
        _("Load, Gcal/h"),
        _("Subscriber"),
        _("Socially protected"),
        _("Contact persons"),
    ]
    return Table(gettext("Whom to notify"), [(label, 4 if at == 3 else None) for at, label in enumerate(labels)], rows)


@allow(*VIEWERS)
def outage_page(request: HttpRequest, pk: int) -> HttpResponseBase:
    network = get_object_or_404(NETWORKS, pk=pk)
    form = OutageForm(network, request)
    context: dict[str, Any] = {"network": network, "form": form}
    if form.is_valid():
        with errors_on(form):
            model, section = Model(network, timezone.localdate()), form.cleaned_data["section"]
            if section.pk not in model.section_keys.values():
                raise forms.ValidationError(
                    gettext(
                        "This section is not in today's regime: it is out of service, carries steam or lacks a node."
                    )
                )
            found = services.outage(model, section.pk, form.cleaned_data["mode"])
            table = _to_notify(found)
            if (file_format := request.GET.get("export")) in FORMATS:
                return table_download("outage", table.sheet(), file_format)
            context |= {"outage": found, "table": table, "notes": model.notes} | pictures.diagram(
                model, found.result, diagram_options(request)
            )
    return render(request, "studies/outage.html", context)
