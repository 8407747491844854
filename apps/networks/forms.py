from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.boilerhouses.models import Source
from apps.boilerhouses.planning import missing_for_plan
from apps.core.forms import LookupSelect, NumberField
from apps.networks.models import LossMethod

ORDER_325_TERMS = ["supply_leak_share", "small_open_pipe_beta", "filling_volumes", "filling_c"]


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
        help_text=_("Both methods allow at most 0.25."),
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
        return [field for field in self if field.name not in ORDER_325_TERMS]

    def order_325_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ORDER_325_TERMS]

    def terms(self) -> dict[str, Any]:
        names = ["leak_percent_h", *(ORDER_325_TERMS if self.cleaned_data["method"] == LossMethod.ORDER_325 else [])]
        return {name: float(self.cleaned_data[name]) for name in names}
