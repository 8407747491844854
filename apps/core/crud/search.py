"""Search and filters for a register's list."""

import re
from collections.abc import Sequence
from functools import cache, reduce
from operator import or_
from typing import Any

import django_filters
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.crud.register import Register
from apps.core.display import field_at
from apps.core.forms import DayField, LookupSelect

MOST_WORDS = 6


def _either_case(word: str) -> str:
    """SQLite folds only Latin letters, and PostgreSQL only those of its locale."""
    return "".join(
        "[еёЕЁ]" if char in "её" else f"[{char}{char.upper()}]" if char.isalpha() else re.escape(char)
        for char in word.lower()
    )


def _patterns(text: str) -> list[str]:
    return [_either_case(word[:100]) for word in text.replace("\0", " ").split()[:MOST_WORDS]]


def search_rows(rows: Sequence[Any], names: Sequence[str], text: str) -> Sequence[Any]:
    """The same search, among a report's rows."""
    for pattern in map(re.compile, _patterns(text)):
        rows = [row for row in rows if any(pattern.search(getattr(row, name)) for name in names)]
    return rows


def search(rows: models.QuerySet[Any], paths: Sequence[str], text: str) -> models.QuerySet[Any]:
    """Rows that hold each word in one of the fields."""
    for pattern in _patterns(text):
        rows = rows.filter(reduce(or_, (models.Q(**{f"{path}__regex": pattern}) for path in paths)))
    return rows


class DayFilter(django_filters.DateFilter):
    field_class = DayField


@cache
def filter_class(register: Register) -> type[django_filters.FilterSet]:
    filters: dict[str, django_filters.Filter] = {}
    if register.search:
        filters["q"] = django_filters.CharFilter(
            label=_("Search"), method=lambda rows, _name, text: search(rows, register.search, text)
        )
    for path in dict.fromkeys([*register.filters, *register.parents]):
        field = field_at(register.model, path)
        options = {"field_name": path, "label": field.verbose_name}
        if field.is_relation:
            related = field.related_model._default_manager.all()
            filters[path] = django_filters.ModelChoiceFilter(queryset=related, widget=LookupSelect, **options)
        elif field.choices:
            filters[path] = django_filters.ChoiceFilter(choices=field.choices, empty_label="—", **options)
        elif isinstance(field, models.DateField):
            day = f"{path}__date" if isinstance(field, models.DateTimeField) else path
            filters[f"{path}_from"] = DayFilter(day, lookup_expr="gte", label=_("From"))
            filters[f"{path}_to"] = DayFilter(day, lookup_expr="lte", label=_("To"))
        else:
            filters[path] = django_filters.FilterSet.filter_for_field(field, path)
            filters[path].label = field.verbose_name
    for name, (label, choices) in register.choice_filters.items():
        filters[name] = django_filters.ChoiceFilter(name, label=label, choices=choices, empty_label="—")
    return type("Filters", (django_filters.FilterSet,), filters)
