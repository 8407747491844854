"""The stand-alone calculators as pages, each with its explanation and a signed PDF."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Any

import pydantic
from django import forms
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.calculation.formats import format_number
from apps.calculation.registry import find_calculator
from apps.core.access import allow
from apps.core.forms import NumberField, errors_on
from apps.core.models import STAFF
from apps.documents.issuing import Content, DocumentType, Issuer, ensure_signed, pdf_download

CHOICES = {"terrain": {"open": _("Open country"), "broken": _("Broken country"), "urban": _("Town")}}


@dataclass(frozen=True)
class Page:
    title: StrOrPromise
    about: StrOrPromise
    inputs: Mapping[str, StrOrPromise]
    # A label and its decimals.
    results: Mapping[str, tuple[StrOrPromise, int]]


DESIGN = {"supply_design_c": _("Design supply, °C"), "return_design_c": _("Design return, °C")}
AIR = {"indoor_c": _("Indoor temperature, °C"), "design_air_c": _("Design outdoor temperature, °C")}
PAGES = {
    "bare-pipe": Page(
        _("Bare pipe"),
        _("What an uninsulated overhead pipe loses, by annex 7 of the Omsk supply contract."),
        {
            "outer_diameter_mm": _("Outer diameter, mm"), "length_m": _("Length, m"), "water_c": _("Water, °C"),
            "air_c": _("Air, °C"), "wind_m_s": _("Wind, m/s"), "terrain": _("Terrain"), "days": _("Days"),
            "flow_t_h": _("Flow, t/h"), "wind_angle_deg": _("Angle of the wind to the pipe, °"),
            "emissivity": _("Emissivity"),
        },
        {
            "loss_gcal": (_("Losses, Gcal"), 3), "loss_kcal_h": (_("Mean loss, kcal/h"), 0),
            "temperature_drop_c": (_("Cooling, °C"), 2), "critical_length_m": (_("Freezes after, m"), 0),
        },
    ),
    "temperature-graph": Page(
        _("Temperature graph"),
        _("The water's temperatures at an outdoor temperature, by Sumy State University's algorithm of 2019."),
        {
            **DESIGN, "mixed_design_c": _("Design temperature after mixing, °C"), **AIR, "air_c": _("Outdoor air, °C"),
            "min_supply_c": _("Lower cut-off, °C"), "max_supply_c": _("Upper cut-off, °C"),
        },
        {"supply_c": (_("Supply, °C"), 1), "return_c": (_("Return, °C"), 1), "mixed_c": (_("After mixing, °C"), 1)},
    ),
    "heat-demand": Page(
        _("Annual demand"),
        _("A building's heat for a year and its flow, by Sumy State University's algorithm of 2019."),
        {
            "heating_gcal_h": _("Heating load, Gcal/h"), "hot_water_gcal_h": _("Peak hot water load, Gcal/h"),
            "ventilation_gcal_h": _("Ventilation load, Gcal/h"), **AIR,
            "heating_air_c": _("The season's mean air, °C"), "heating_hours": _("Hours of the heating season"),
            "summer_hours": _("Hours of hot water in summer"), **DESIGN, "hot_water_c": _("Hot water, °C"),
            "winter_cold_water_c": _("Cold water in the season, °C"),
            "summer_cold_water_c": _("Cold water in summer, °C"),
            "summer_hot_water_factor": _("Hot water drawn in summer, against the season"),
            "ventilation_h_a_day": _("Hours of ventilation a day"),
        },
        {
            "total_gcal": (_("Total, Gcal"), 2), "heating_gcal": (_("Heating"), 2),
            "hot_water_gcal": (_("Hot water"), 2),
            "ventilation_gcal": (_("Ventilation"), 2), "flow_m3_h": (_("Flow, m³/h"), 2),
        },
    ),
    "channel-insulation": Page(
        _("Insulation in a channel"),
        _("The loss of two pipes, or the thickness for a norm, by a 2023 study of Siberian Federal University."),
        {
            "outer_diameter_mm": _("Outer diameter, mm"), "thickness_mm": _("Thickness, mm"),
            "norm_w_m": _("Or the norm for both pipes, W/m"), "supply_c": _("Supply, °C"), "return_c": _("Return, °C"),
            "ambient_c": _("Surroundings, °C"), "insulation_w_m_k": _("Insulation, W/(m·°C)"),
            "soil_w_m_k": _("Soil, W/(m·°C)"), "channel_width_m": _("Channel's width, m"),
            "channel_height_m": _("Channel's height, m"), "depth_m": _("Depth to the pipes' axis, m"),
        },
        {
            "loss_w_m": (_("Loss, W/m"), 2), "thickness_mm": (_("Thickness, mm"), 0),
            "channel_air_c": (_("Air in the channel, °C"), 1),
        },
    ),
    "l-bend": Page(
        _("L-bend"),
        _("The stresses in a right-angled pipe as it warms, by a 2023 study of Siberian Federal University."),
        {
            "outer_diameter_mm": _("Outer diameter, mm"), "long_leg_m": _("Long leg, m"),
            "short_leg_m": _("Short leg, m"), "water_c": _("Water, °C"), "design_air_c": AIR["design_air_c"],
            "allowed_kgf_mm2": _("Allowed stress, kgf/mm²"),
        },
        {
            "stress_a_kgf_mm2": (_("Stress at the short leg's anchor, kgf/mm²"), 2),
            "stress_b_kgf_mm2": (_("At the long leg's anchor"), 2), "stress_c_kgf_mm2": (_("In the bend"), 2),
            "elongation_mm": (_("Elongation, mm"), 1),
        },
    ),
}  # fmt: skip


def _field(name: str, label: StrOrPromise, info: pydantic.fields.FieldInfo) -> forms.Field:
    if name in CHOICES:
        return forms.ChoiceField(label=label, choices=CHOICES[name].items())
    bounds = {
        limit: Decimal(str(getattr(rule, key)))
        for rule in info.metadata
        for key, limit in (("ge", "min_value"), ("gt", "min_value"), ("le", "max_value"))
        if hasattr(rule, key)
    }
    initial = None if info.is_required() or info.default is None else float(info.default)
    return NumberField(label=label, required=info.is_required(), initial=initial, **bounds)  # type: ignore[arg-type]


class CalculatorForm(forms.Form):
    def __init__(self, name: str, data: Any) -> None:
        super().__init__(data)
        self.calculator = find_calculator(name)
        for field, label in PAGES[name].inputs.items():
            self.fields[field] = _field(field, label, self.calculator.input_type.model_fields[field])

    def clean(self) -> None:
        if self.errors:
            return
        try:
            given = {name: value for name, value in self.cleaned_data.items() if value is not None}
            self.input = self.calculator.input_type.model_validate(given)
        except pydantic.ValidationError as error:
            for fault in error.errors():
                if fault["loc"]:
                    self.add_error(str(fault["loc"][0]), gettext("This value is out of the method's range."))
                else:
                    self.add_error(None, fault["msg"].removeprefix("Value error, "))


def _context(name: str, content: Content) -> dict[str, Any]:
    page, data, result = PAGES[name], content["input"], content["result"]
    return {
        "page": page,
        "inputs": [
            (label, CHOICES[key][data[key]] if key in CHOICES else format_number(data[key]))
            for key, label in page.inputs.items()
            if data.get(key) is not None
        ],
        "figures": [
            (label, format_number(result[key], places))
            for key, (label, places) in page.results.items()
            if result[key] is not None
        ],
        "result": result,
    }


DOCUMENTS = {
    name: DocumentType(name, name, "studies/calculator_pdf.html", partial(_context, name), title=PAGES[name].title)
    for name in PAGES
}


@allow(*STAFF)
def calculator_list(request: HttpRequest) -> HttpResponse:
    return render(request, "studies/calculators.html", {"pages": PAGES})


@allow(*STAFF)
def calculator_page(request: HttpRequest, name: str) -> HttpResponseBase:
    """The address holds the inputs, so a result can be sent as a link. Only the PDF is posted for, and stored."""
    if name not in PAGES:
        raise Http404
    form = CalculatorForm(name, request.GET or None)
    context: dict[str, Any] = {"form": form, "page": PAGES[name]}
    if form.is_valid():
        with errors_on(form):
            result = form.calculator.function(form.input)
            context |= _context(name, {"input": form.input.model_dump(), "result": result.model_dump()})
            if request.method == "POST":
                with transaction.atomic():
                    document = Issuer(DOCUMENTS[name]).issue(form.input, result, {})
                ensure_signed(document, DOCUMENTS[name])
                return pdf_download(document)
    return render(request, "studies/calculator.html", context)
