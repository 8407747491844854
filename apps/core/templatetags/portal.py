"""Filters that every template has without loading them."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.utils.dates import MONTHS

from apps.calculation.formats import format_date, format_number
from apps.calculation.months import ONE_DAY
from apps.calculation.notes import Note
from apps.core import access, display
from apps.core.periods import format_month

register = template.Library()
register.filter("may_open", access.may_open)
register.filter("link", display.link_to)
register.filter("month", format_month)


@register.filter
def number(value: Decimal | float | str | None, places: int | None = None) -> str:
    return display.NOTHING if value is None or value == "" else format_number(value, places)


@register.filter
def day(value: date | str | None) -> str:
    if isinstance(value, datetime):
        return display.format_moment(value)
    return format_date(value) if value else display.NOTHING


@register.filter
def day_before(value: date) -> str:
    """The last day of a span that excludes its end."""
    return format_date(value - ONE_DAY)


@register.filter
def note(value: dict[str, Any]) -> str:
    return Note.model_validate(value).text


@register.filter
def price(value: Decimal) -> str:
    """A surcharge or a discount on a price may have more than two decimals, and the amount rests on them all."""
    return format_number(value, 2 if value == round(value, 2) else None)


@register.filter
def month_name(number: int) -> str:
    return str(MONTHS[number])
