from datetime import timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.calculation.audit.period import LEAST_DAYS
from apps.calculation.audit.verification import Limits
from apps.core.forms import DayField, LookupSelect, NumberField
from apps.core.models.base import past_day
from apps.meters.models import ArchiveRow, Meter
from apps.networks.models import Factors, Network, Node
from apps.studies.audit.gathering import ADVISED_DAYS, MOST_DAYS
from apps.studies.models import Audit


class AuditForm(forms.Form):
    inlet = forms.ModelChoiceField(Node.objects.none(), label=_("Source's node"))
    meter = forms.ModelChoiceField(
        Meter.objects.none(),
        label=_("Source's meter"),
        help_text=_("Its archive must have the flow, both temperatures, and the make-up or the return flow."),
    )
    first_day = DayField(
        label=_("Search from"), help_text=_("The period is chosen within these days. Summer gives the surest result.")
    )
    last_day = DayField(label=_("Search until"), validators=[past_day])
    system = forms.ChoiceField(
        label=_("System"),
        choices=[("closed", _("Closed system")), ("open", _("Open: the leak is the night's make-up"))],
    )
    variant = forms.ChoiceField(label=_("Variant"), choices=Audit.Variant)
    temperature_error_c = NumberField(
        label=_("Thermometers' stated error, °C"), initial=Decimal("0.3"), min_value=0, max_value=5
    )
    flow_error_percent = NumberField(
        label=_("Flow meters' stated error, %"), initial=Decimal(2), min_value=0, max_value=20
    )
    flow_jump_percent = NumberField(
        label=_("Reject a day whose flow jumps by over, %"),
        initial=Limits.flow_jump_percent,
        min_value=1,
        max_value=1000,
    )
    lag_c = NumberField(
        label=_("Reject a day that strays from the source by over, °C"),
        initial=Limits.lag_c,
        min_value=Decimal("0.1"),
        max_value=50,
    )

    def __init__(self, network: Network, data: Any) -> None:
        meters = Meter.objects.filter(source=network.source_id, source__isnull=False).order_by("-admitted_on")
        meter = meters.filter(Exists(ArchiveRow.objects.filter(meter=OuterRef("pk")))).first()
        last = (meter and meter.archive.order_by("-day").values_list("day", flat=True).first()) or timezone.localdate()
        is_open = network.consumers.filter(point__is_open_system=True).exists()
        initial = {"inlet": network.inlet_id, "meter": meter, "system": "open" if is_open else "closed"}
        super().__init__(data, initial=initial | {"first_day": last - timedelta(ADVISED_DAYS - 1), "last_day": last})
        fields: Any = self.fields
        fields["inlet"].widget = LookupSelect(f"network={network.pk}")
        fields["inlet"].queryset, fields["meter"].queryset = network.nodes.all(), meters

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first_day"), self.cleaned_data.get("last_day")
        if first and last and not LEAST_DAYS < (last - first).days + 1 <= MOST_DAYS:
            message = gettext("Search from %(least)d to %(most)d days.")
            self.add_error("last_day", message % {"least": LEAST_DAYS + 1, "most": MOST_DAYS})

    def arguments(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "meter": data["meter"].pk,
            **{name: data[name].isoformat() for name in ("first_day", "last_day")},
            "limits": {name: float(data[name]) for name in ("flow_jump_percent", "lag_c")},
            "terms": {name: float(data[name]) for name in ("temperature_error_c", "flow_error_percent")}
            | {name: data[name] for name in ("system", "variant")},
        }


class AdoptionForm(forms.Form):
    method = forms.ChoiceField(label=_("Method"), choices=Factors._meta.get_field("method").choices or [])
    first_year = forms.IntegerField(label=_("For plans from"), min_value=1951, max_value=2098)
