from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.boilerhouses.models import Source
from apps.boilerhouses.planning import missing_for_plan
from apps.calculation.losses.ageing import LOADS
from apps.core.crud.forms import RecordForm
from apps.core.forms import LookupSelect, NumberField
from apps.networks.models import LossMethod

ORDER_325_TERMS = ["supply_leak_share", "small_open_pipe_beta", "filling_volumes", "filling_c"]
AGEING_TERMS = [*LOADS, "hot_water_c", "summer_hot_water_factor"]


class NetworkForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.narrow("inlet", network=self.instance)
        else:
            del self.fields["inlet"]


class SectionForm(RecordForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.redraw_on("network")
        self.fields["support"].required = self.fields["condensate_c"].required = False
        if network := self.chosen("network"):
            for name in ("start", "end"):
                self.narrow(name, network=network)

    def clean_condensate_c(self) -> Decimal:
        return self.cleaned_data["condensate_c"] or Decimal(100)


def _load_field(label: StrOrPromise) -> NumberField:
    return NumberField(label=label, required=False, min_value=0, max_value=10_000)


class LossRunForm(forms.Form):
    source = forms.ModelChoiceField(
        Source.objects.all(),
        label=_("Source"),
        widget=LookupSelect,
        help_text=_("Its temperature graph, heating seasons and climate give the water temperatures."),
    )
    year = forms.IntegerField(label=_("Year"), min_value=1951, max_value=2098)
    method = forms.ChoiceField(label=_("Method"), choices=LossMethod)
    leak_percent_h = NumberField(
        label=_("Leak, % of the volume an hour"),
        initial=Decimal("0.25"),
        min_value=0,
        max_value=Decimal("0.25"),
        help_text=_("The methods allow at most 0.25."),
    )
    base_leak_m3_h = NumberField(
        label=_("The base year's mean leak, m³/h"),
        required=False,
        min_value=0,
        max_value=100_000,
        help_text=_("If given, it is used up to the percentage above."),
    )
    heating_gcal_h = _load_field(_("Heating load, Gcal/h"))
    hot_water_gcal_h = _load_field(_("Peak hot water load, Gcal/h"))
    ventilation_gcal_h = _load_field(_("Ventilation load, Gcal/h"))
    hot_water_c = NumberField(label=_("Hot water, °C"), required=False, initial=Decimal(50), min_value=30, max_value=90)
    summer_hot_water_factor = NumberField(
        label=_("Hot water drawn in summer, against the season"),
        required=False,
        initial=Decimal(1),
        min_value=0,
        max_value=3,
    )
    supply_leak_share = NumberField(
        label=_("Share of the leak from the supply pipe"), initial=Decimal("0.75"), min_value=0, max_value=1
    )
    small_open_pipe_beta = NumberField(
        label=_("β under DN 150 overhead, indoors and in tunnels"), initial=Decimal("1.2"), min_value=1, max_value=2
    )
    filling_volumes = NumberField(
        label=_("Volumes of water to fill the network each year"), initial=Decimal(0), min_value=0, max_value=5
    )
    filling_c = NumberField(
        label=_("Temperature of the filling water, °C"), initial=Decimal(40), min_value=0, max_value=100
    )

    def clean_source(self) -> Source:
        source: Source = self.cleaned_data["source"]
        if missing := missing_for_plan(source):
            raise forms.ValidationError([note.text for note in missing])
        return source

    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in ORDER_325_TERMS + AGEING_TERMS]

    def order_325_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ORDER_325_TERMS]

    def ageing_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in AGEING_TERMS]

    def _given(self, names: list[str]) -> dict[str, Any]:
        return {name: float(value) for name in names if (value := self.cleaned_data[name]) is not None}

    def terms(self) -> dict[str, Any]:
        method, terms = self.cleaned_data["method"], self._given(["leak_percent_h", "base_leak_m3_h"])
        if method == LossMethod.SUMY_2019:
            return terms | {"ageing": self._given(AGEING_TERMS)}
        return terms | self._given(ORDER_325_TERMS if method == LossMethod.ORDER_325 else [])
