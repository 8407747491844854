"""A logged change in the reader's language."""

from contextlib import suppress
from typing import Any

import django_tables2
from django.apps import apps
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.utils.html import format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.display import as_text, label_of
from apps.core.models import Change

NOT_REGISTERS = {"download": _("File"), "signing key": _("Signing key"), "sign-in rules": _("Sign-in rules")}


def _describe(change: Change, name: str, values: list[Any]) -> tuple[str, ...]:
    if name == "two_factor":
        return str(_("Two-factor sign-in")), *(str(_("Yes") if is_on else _("No")) for is_on in values)
    # A field may have been renamed or removed since the change was logged.
    with suppress(LookupError, FieldDoesNotExist, ValidationError):
        field: Any = apps.get_model(change.model)._meta.get_field(name)
        # A field that no form shows is labelled by its English name.
        label = gettext(label_of(field))
        return label, *(as_text(field, v if field.is_relation else field.to_python(v)) for v in values)
    return name, *map(str, values)


class DifferenceColumn(django_tables2.Column):
    def __init__(self) -> None:
        super().__init__(verbose_name=_("What changed"), orderable=False, empty_values=())

    def render(self, record: Change) -> str:
        rows = (_describe(record, name, values) for name, values in record.fields.items())
        return format_html_join("", "<div>{}: <del>{}</del> → {}</div>", rows)

    def value(self, record: Change) -> str:
        return "; ".join("{}: {} → {}".format(*_describe(record, *each)) for each in record.fields.items())


class ModelColumn(django_tables2.Column):
    def __init__(self) -> None:
        super().__init__(verbose_name=_("Register"))

    def render(self, value: str) -> str:
        with suppress(LookupError, ValueError):
            return label_of(apps.get_model(value)._meta)
        return str(NOT_REGISTERS.get(value, value))
