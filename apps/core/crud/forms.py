from typing import Any

from django import forms

from apps.core.models import User
from apps.core.records import save_record


class RecordForm(forms.ModelForm[Any]):
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def write(self, user: User) -> None:
        """Hand the record to its service. Raises ValidationError."""
        save_record(self.instance, user, self.cleaned_data["seen_version"])
