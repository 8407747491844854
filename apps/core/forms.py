"""Fields that take numbers and dates as people type them, and the look of every form."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.urls import reverse

from apps.calculation.formats import NO_BREAK_SPACE, format_number
from apps.calculation.notes import CalculationError
from apps.core.models.base import plausible_day
from apps.core.tabular.cells import CellError
from apps.core.tabular.dates import parse_date
from apps.core.tabular.numbers import NumberReader

LISTED_OPTIONS = 50


class StyledBoundField(forms.BoundField):
    def build_widget_attrs(self, attrs: dict[str, Any], widget: forms.Widget | None = None) -> dict[str, Any]:
        attrs = super().build_widget_attrs(attrs, widget)
        widget = widget or self.field.widget
        if isinstance(widget, forms.CheckboxSelectMultiple):
            return attrs
        if isinstance(widget, forms.CheckboxInput):
            style = "form-check-input"
        else:
            style = "form-select" if isinstance(widget, forms.Select) else "form-control"
        return {**attrs, "class": f"{style} is-invalid" if self.errors else style}


class FormRenderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"
    bound_field_class = StyledBoundField


class NumberField(forms.DecimalField):
    """`12,5` and `1 200.5` are numbers in every language."""

    widget = forms.TextInput

    def to_python(self, value: Any) -> Any:
        if not str(value or "").strip():
            return None
        try:
            return NumberReader().read(str(value).strip())
        except CellError as error:
            raise ValidationError(str(error), code="invalid") from error

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, Decimal | float):
            return format_number(value).replace(NO_BREAK_SPACE, "").replace("−", "-")
        return value


class DayField(forms.DateField):
    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")
    default_validators = [plausible_day]

    def to_python(self, value: Any) -> date | None:
        try:
            return parse_date(value.strip() if isinstance(value, str) else value) if value else None
        except CellError as error:
            raise ValidationError(str(error), code="invalid") from error


class LookupSelect(forms.Select):
    """Lists a few records and searches for the rest, so a form stays small in a large city."""

    template_name = "forms/lookup.html"

    def __init__(self, within: str = "") -> None:
        """`within` is a filter of the register's list, such as `network=3`."""
        super().__init__()
        self.within = within

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        everything: Any = self.choices
        rows = list(everything.queryset[: LISTED_OPTIONS + 1])
        search_url = ""
        if len(rows) > LISTED_OPTIONS:
            search_url = reverse(f"{rows[0]._meta.model_name}-options") + f"?{self.within}"
            chosen = everything.queryset.filter(pk=value) if str(value).isdecimal() and len(str(value)) < 18 else []
            rows = list(dict.fromkeys([*chosen, *rows[:LISTED_OPTIONS]]))
        self.choices = [("", "—"), *((row.pk, str(row)) for row in rows)]
        try:
            return {**super().get_context(name, value, attrs), "search_url": search_url}
        finally:
            self.choices = everything


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    """The form field for a model's field."""
    if isinstance(field, models.DecimalField):
        options["form_class"] = NumberField
    elif isinstance(field, models.DateField):
        options["form_class"] = DayField
    elif isinstance(field, models.ForeignKey):
        options["widget"] = LookupSelect
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 4})
    built = field.formfield(**options)
    if built:
        built.show_hidden_initial = False  # it would be sent for every default that is today
    return built


@contextmanager
def errors_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a service's refusal on the form, beside its field where the form has it."""
    try:
        yield
    except ValidationError as error:
        for name, errors in error.update_error_dict({}).items():
            form.add_error(name if name in form.fields else NON_FIELD_ERRORS, errors)
    except CalculationError as error:
        form.add_error(None, [note.text for note in error.notes])
