from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.crud.forms import RecordForm
from apps.core.forms import DayField, NumberField, form_field
from apps.core.models import User
from apps.core.models.base import past_day
from apps.meters.models import Meter
from apps.meters.readings import QUESTIONED, save_reading
from apps.meters.service import record_meter_act, save_fault, save_seal


def counter_field(label: Any, **options: Any) -> NumberField:
    return NumberField(label=label, min_value=0, max_digits=15, decimal_places=5, **options)


class QuestioningForm(forms.Form):
    """Offers to confirm a reading only once it has been questioned, and only that very reading."""

    confirmed = forms.BooleanField(label=_("I have checked the meter, and this value is right"), required=False)
    questioned_value = forms.CharField(widget=forms.HiddenInput, required=False)

    def _value(self) -> str:
        return f"{self.data.get('date')} {self.data.get('energy')}"

    @property
    def is_confirmed(self) -> bool:
        return bool(self.cleaned_data["confirmed"] and self.cleaned_data["questioned_value"] == self._value())

    def get_context(self) -> dict[str, Any]:
        if self.is_bound and self.has_error("energy", QUESTIONED):
            self.data = {**dict(self.data.items()), "questioned_value": self._value(), "confirmed": ""}
            self.fields["confirmed"] = self.fields.pop("confirmed")  # after the value that it confirms
        else:
            del self.fields["confirmed"]
        return super().get_context()


class ReadingForm(RecordForm, QuestioningForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if not self.instance.pk:
            self.initial["received_on"] = timezone.localdate()

    def write(self, user: User) -> None:
        save_reading(self.instance, user, self.is_confirmed, self.cleaned_data["seen_version"])


class MeterActForm(RecordForm, QuestioningForm):
    energy = counter_field(_("Reading on this day"), required=False)

    def write(self, user: User) -> None:
        record_meter_act(self.instance, user, self.cleaned_data["energy"], self.is_confirmed)


class SealForm(RecordForm):
    def write(self, user: User) -> None:
        save_seal(self.instance, user, self.cleaned_data["seen_version"])


class FaultForm(RecordForm):
    def write(self, user: User) -> None:
        save_fault(self.instance, user, self.cleaned_data["seen_version"])


class ReplacementForm(forms.ModelForm[Meter], QuestioningForm):
    """Its record is the new meter."""

    date = DayField(label=_("The old meter is removed on"), initial=timezone.localdate, validators=[past_day])
    energy = counter_field(
        _("Its final reading"), required=False, help_text=_("Without one, its last days are estimated.")
    )
    opening = counter_field(_("The new meter's reading when admitted"))
    field_order = ["date", "energy", "serial", "make", "admitted_on", "opening"]

    class Meta:
        model = Meter
        fields = ["serial", "make", "unit", "gcal_per_m3", "digits", "admitted_on", "verified_until"]
        labels = {"serial": _("The new meter")}
        formfield_callback = form_field
