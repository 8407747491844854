from typing import Any

from django import forms
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext

from apps.boilerhouses.models import Device, Site
from apps.calculation.formats import format_number
from apps.calculation.tariff import catalogue
from apps.calculation.tariff.working import Range
from apps.core.crud.forms import KindedForm, RecordForm


def show_ranges(form: forms.BaseForm, ranges: dict[str, Range]) -> None:
    for name, within in ranges.items():
        if name in form.fields:
            figures = {key: format_number(getattr(within, key)) for key in ("low", "high", "default")}
            text = (
                gettext("The method gives %(low)s to %(high)s. If empty, %(default)s.")
                if within.low < within.high
                else gettext("If empty, %(default)s.")
            )
            form.fields[name].help_text = f"{text % figures} {form.fields[name].help_text}"
            form.fields[name].widget.attrs["placeholder"] = figures["default"]


class SiteForm(KindedForm):
    by_kind = Site.by_kind

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        show_ranges(self, self.instance.ranges())


class DeviceForm(KindedForm):
    by_kind = Device.by_kind

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        site, boiler = self.chosen("site"), self.chosen("boiler") if "boiler" in self.fields else None
        self.redraw_on("site")
        if site and "boiler" in self.fields:
            self.narrow("boiler", site=site)
            self.redraw_on("boiler")
        show_ranges(self, Device(kind=self.kind, boiler=boiler, site_id=site and site.pk).ranges())


class CatalogueInput(forms.TextInput):
    """Offers the catalogue's types, and takes any other."""

    def render(self, name: str, value: Any, attrs: dict[str, Any] | None = None, renderer: Any = None) -> Any:
        names = dict.fromkeys(model["name"] for model in catalogue.tables()["models"])
        options = format_html_join("", '<option value="{}">', ([each] for each in names))
        field = super().render(name, value, {**(attrs or {}), "list": "catalogue"}, renderer)
        return format_html('{}<datalist id="catalogue">{}</datalist>', field, options)


class BoilerForm(RecordForm):
    class Meta:
        widgets = {"type": CatalogueInput}
