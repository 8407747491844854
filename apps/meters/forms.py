from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.crud.forms import RecordForm
from apps.core.models import User
from apps.meters.readings import QUESTIONED, save_reading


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
    def write(self, user: User) -> None:
        save_reading(self.instance, user, self.is_confirmed, self.cleaned_data["seen_version"])
