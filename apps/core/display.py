"""A field's value as a person reads it, the same in lists, detail pages and history."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.contrib.auth.models import AnonymousUser
from django.db import models
from django.utils import timezone
from django.utils.html import format_html
from django.utils.text import capfirst
from django.utils.translation import gettext

from apps.calculation.formats import format_date, format_number
from apps.core.access import may_open
from apps.core.models import User

NOTHING = "—"
MONEY_PLACES = 2
QUANTITY_PLACES = 3


class MoneyField(models.DecimalField[Any, Any]):
    """Shown with its kopecks, and never rounded on the way in."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 15, "decimal_places": MONEY_PLACES, **options})


class QuantityField(models.DecimalField[Any, Any]):
    """Gigacalories as documents print them."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **{"max_digits": 15, "decimal_places": QUANTITY_PLACES, **options})


def field_at(model: type[models.Model], path: str) -> Any:
    """The field at the end of a path such as `contract__subscriber`."""
    name, _, rest = path.partition("__")
    field: Any = model._meta.get_field(name)
    return field_at(field.related_model, rest) if rest else field


def value_at(record: Any, path: str) -> Any:
    for name in path.split("__"):
        record = getattr(record, name, None)
    return record


def label_of(field: Any) -> str:
    return str(capfirst(field.verbose_name))


def format_moment(moment: datetime) -> str:
    local = timezone.localtime(moment) if timezone.is_aware(moment) else moment
    return f"{format_date(local)} {local:%H:%M}"


def as_text(field: Any, value: Any) -> str:
    if value is None or value == "":
        return NOTHING
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, bool):
        return gettext("Yes") if value else gettext("No")
    if isinstance(value, datetime):
        return format_moment(value)
    if isinstance(value, date):
        return format_date(value)
    if isinstance(value, Decimal | float):
        return format_number(value, field.decimal_places if isinstance(field, MoneyField | QuantityField) else None)
    return str(value)


def link_to(record: Any, user: User | AnonymousUser, text: str | None = None) -> str:
    """A link if the user may follow it, else plain text."""
    if may_open(user, getattr(record, "detail_route", f"{record._meta.model_name}-detail")):
        return format_html('<a href="{}">{}</a>', record.get_absolute_url(), text or record)
    return text or str(record)


def as_html(record: models.Model, path: str, user: User | AnonymousUser) -> str:
    value = value_at(record, path)
    return link_to(value, user) if isinstance(value, models.Model) else as_text(field_at(type(record), path), value)
