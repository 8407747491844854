"""A source's twelve planned months on one page."""

from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.dates import MONTHS
from django.utils.text import capfirst

from apps.boilerhouses.models import Source
from apps.calculation.tariff import schema
from apps.core.access import allow, signed_in_user
from apps.core.display import field_at
from apps.core.forms import form_field
from apps.core.pages import form_page, posted
from apps.core.records import save_record
from apps.tariffs.kinds import PLANNERS
from apps.tariffs.models import PlanMonth

FIGURES = [field_at(PlanMonth, name) for name in schema.PlanMonth.model_fields]


class GridForm(forms.Form):
    def __init__(self, rows: dict[int, PlanMonth], data: Any) -> None:
        super().__init__(data)
        for month, row in rows.items():
            for figure in FIGURES:
                value = getattr(row, figure.name)
                field = form_field(figure, required=False, initial=None if value == figure.get_default() else value)
                assert field is not None
                field.widget.attrs["aria-label"] = f"{MONTHS[month]}: {figure.verbose_name}"
                self.fields[f"{figure.name}_{month}"] = field

    def lines(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [(name, [self[f"{figure.name}_{month}"] for figure in FIGURES]) for month, name in MONTHS.items()]


@allow(*PLANNERS)
def plan_grid(request: HttpRequest, pk: int) -> HttpResponse:
    source, asked = get_object_or_404(Source, pk=pk), request.GET.get("year", "")
    year = int(asked) if asked in map(str, range(1951, 2099)) else timezone.localdate().year + 1
    entered = {row.month: row for row in source.plan_months.filter(year=year)}
    rows = {month: entered.get(month) or PlanMonth(source=source, year=year, month=month) for month in MONTHS}

    @transaction.atomic
    def save(data: dict[str, Any]) -> str:
        for month, row in rows.items():
            values = {figure: data[f"{figure.name}_{month}"] for figure in FIGURES}
            for figure, value in values.items():
                setattr(row, figure.name, figure.get_default() if value is None else value)
            if row.pk or any(value is not None for value in values.values()):
                save_record(row, signed_in_user(request))
        return request.get_full_path()

    labels = [capfirst(figure.verbose_name) for figure in FIGURES]
    return form_page(
        request,
        GridForm(rows, posted(request)),
        save,
        "tariffs/plan_grid.html",
        source=source,
        year=year,
        labels=labels,
    )
