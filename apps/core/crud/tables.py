"""A register's rows as a django-tables2 table."""

from collections.abc import Iterable
from typing import Any

import django_tables2
from django.db import models
from django.http import HttpRequest
from django.utils.text import capfirst

from apps.core import display
from apps.core.crud.register import Register

PAGE_ROWS = 50
NUMERIC = {"th": {"class": "number"}, "td": {"class": "number"}}


class FieldColumn(django_tables2.Column):
    empty_values = ()

    def __init__(self, model: type[models.Model], path: str, opens_record: bool) -> None:
        self.path, self.opens_record = path, opens_record
        self.field = display.field_at(model, path)
        is_number = isinstance(self.field, models.DecimalField | models.FloatField | models.IntegerField)
        super().__init__(
            verbose_name=capfirst(self.field.verbose_name),
            accessor=path,
            attrs=NUMERIC if is_number and not (self.field.choices or opens_record) else None,
        )

    def render(self, record: Any, table: django_tables2.Table) -> str:
        user = table.request.user
        if self.opens_record:
            return display.link_to(record, user, display.as_text(self.field, display.value_at(record, self.path)))
        return display.as_html(record, self.path, user)

    def order(self, queryset: models.QuerySet[Any], is_descending: bool) -> tuple[models.QuerySet[Any], bool]:
        # Without a tie-break, equal rows can repeat or vanish between pages.
        return queryset.order_by(f"-{self.path}" if is_descending else self.path, "pk"), True


def build_table(
    register: Register, rows: Iterable[Any], request: HttpRequest, without: str = "", **options: Any
) -> django_tables2.Table:
    paths = [path for path in register.columns if path != without]
    columns = [
        (path, register.special_columns.get(path) or FieldColumn(register.model, path, opens_record=path == paths[0]))
        for path in paths
    ]
    table = django_tables2.Table(rows, extra_columns=columns, **options)
    table.request = request
    return table


def paged(table: django_tables2.Table, request: HttpRequest) -> django_tables2.Table:
    django_tables2.RequestConfig(request, paginate=False).configure(table)
    table.paginate(per_page=PAGE_ROWS)
    table.page = table.paginator.get_page(request.GET.get(table.prefixed_page_field))
    return table
