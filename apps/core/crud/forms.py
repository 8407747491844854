from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from django import forms

from apps.core.forms import LookupSelect
from apps.core.models import User
from apps.core.records import save_record


class RecordForm(forms.ModelForm[Any]):
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def write(self, user: User) -> None:
        """Hand the record to its service. Raises ValidationError."""
        save_record(self.instance, user, self.cleaned_data["seen_version"])

    def chosen(self, name: str) -> Any:
        """The record that a field holds before the form is checked, if any."""
        field: Any = self.fields[name]
        key = str(self[name].value() or "")
        return field.queryset.filter(pk=key).first() if key.isdecimal() and len(key) < 18 else None

    def narrow(self, name: str, **within: Any) -> None:
        """Offer only the records under this parent."""
        field: Any = self.fields[name]
        field.widget = LookupSelect("&".join(f"{key}={value.pk}" for key, value in within.items()))
        field.queryset = field.queryset.filter(**within)

    def redraw_on(self, name: str) -> None:
        """Fetch the form again when this field changes, keeping what is typed."""
        self.fields[name].widget.attrs |= {
            "hx-get": "?",
            "hx-include": "closest form",
            "hx-params": "not csrfmiddlewaretoken",
            "hx-target": "closest form",
            "hx-select": "main form",
            "hx-swap": "outerHTML",
        }


class KindedForm(RecordForm):
    """Shows only the fields of the chosen kind of record. A field marked with `?` may stay empty."""

    by_kind: ClassVar[Mapping[str, Sequence[str]]]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.redraw_on("kind")
        self.kind = str(self["kind"].value() or "")
        own = {name.rstrip("?"): not name.endswith("?") for name in self.by_kind.get(self.kind, ())}
        for name in {name.rstrip("?") for names in self.by_kind.values() for name in names}:
            if name in own:
                self.fields[name].required = own[name] or (
                    self.fields[name].required and self.instance._meta.get_field(name).has_default()
                )
            else:
                del self.fields[name]


class PartyForm(RecordForm):
    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        # An imported record's old mistake must not keep its other fields from being edited.
        touched = {*self.changed_data, *(["bank_account"] if "bank_code" in self.changed_data else [])}
        for name, message in self.instance.wrong_details().items():
            if name in touched and name not in self.errors:
                self.add_error(name, message)
