"""A register's rows as a django-tables2 table."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import django_tables2
from django.core.paginator import Paginator
from django.db import models
from django.http import FileResponse, HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from django_tables2.data import TableListData

from apps.calculation.formats import format_number
from apps.core import display
from apps.core.crud.register import Register
from apps.core.downloads import table_download
from apps.core.periods import format_month

PAGE_ROWS = 50
COUNTED_ROWS = 5000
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


class MonthColumn(django_tables2.Column):
    def __init__(self, label: StrOrPromise = "") -> None:
        super().__init__(label or _("Month"))

    def render(self, value: date) -> str:
        return format_month(value)


class FigureColumn(django_tables2.Column):
    """For a number that no field holds."""

    def __init__(self, label: StrOrPromise, places: int | None = None, **options: Any) -> None:
        super().__init__(label, attrs=NUMERIC, **options)
        self.places = places

    def render(self, value: Decimal) -> str:
        return format_number(value, self.places)

    def value(self, value: Decimal) -> Decimal:
        return value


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


def count_up_to(rows: models.QuerySet[Any], most: int) -> int:
    """One more than `most` if there are more. Counting millions of rows would take most of a page's time."""
    return rows.order_by().values("pk")[: most + 1].count()


def paged(table: django_tables2.Table, request: HttpRequest) -> django_tables2.Table:
    django_tables2.RequestConfig(request, paginate=False).configure(table)
    asked, rows = request.GET.get(table.prefixed_page_field, ""), table.data.data
    table.paginator = paginator = Paginator(table.rows, PAGE_ROWS)
    if isinstance(rows, models.QuerySet):
        most = COUNTED_ROWS + PAGE_ROWS * (max(int(asked), 1) - 1 if re.fullmatch("[0-9]{1,7}", asked) else 0)
        paginator.count = count_up_to(rows, most)
        table.paginator.more_than = most if paginator.count > most else 0
    table.page = paginator.get_page(asked)
    return table


def paged_rows(
    rows: Sequence[Any], columns: list[tuple[str, django_tables2.Column]], request: HttpRequest
) -> django_tables2.Table:
    """Of a report's rows, which are all read only to be sorted."""
    data = TableListData(list(rows) if "sort" in request.GET else rows)
    return paged(django_tables2.Table(data, extra_columns=columns), request)


def rows_download(name: str, table: django_tables2.Table, file_format: str) -> FileResponse:
    """Of a table whose rows are dictionaries, with its numbers as numbers."""
    rows = ([row[column] for column in table.sequence] for row in table.data)
    return table_download(name, [[str(column.header) for column in table.columns], *rows], file_format)
