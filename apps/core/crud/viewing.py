"""The pages that read."""

from typing import Any

from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from apps.core import display
from apps.core.access import may_open, signed_in_user
from apps.core.crud.register import REGISTERS, Register
from apps.core.crud.search import filter_class, search
from apps.core.crud.tables import build_table, paged
from apps.core.downloads import FORMATS, table_download
from apps.core.forms import LISTED_OPTIONS
from apps.core.models import Change
from apps.core.records import history_of
from apps.core.tabular.exporting import labelled_rows

CHILD_ROWS = 12


def list_page(
    request: HttpRequest,
    register: Register,
    rows: QuerySet[Any] | None = None,
    context: dict[str, Any] | None = None,
) -> HttpResponseBase:
    """Also serves pages of other apps that are, at heart, a list of some of a register's rows."""
    everything = register.queryset(signed_in_user(request)) if rows is None else rows
    filters = filter_class(register)(request.GET, everything)
    # A filter that cannot be read must not pass for one that matched everything.
    table = paged(build_table(register, filters.qs if filters.is_valid() else everything.none(), request), request)
    if (file_format := request.GET.get("export")) in FORMATS:
        return _export(register, table, file_format)
    page = {
        "register": register,
        "table": table,
        "filters": filters.form,
        "is_filtered": filters.form.has_changed(),
        "may_import": register.kind and register.kind.may_import(signed_in_user(request)),
    }
    return render(request, register.list_template, page | (context or {}))


def _export(register: Register, table: Any, file_format: str) -> HttpResponseBase:
    rows = table.data.data
    if register.kind and register.kind.model is register.model:
        return table_download(
            register.kind.name, labelled_rows(register.kind, rows.annotate(**register.kind.annotations())), file_format
        )

    def cells(row: Any) -> list[Any]:
        return [
            row.get_cell_value(path) if path in register.special_columns else _exported(row.record, path)
            for path in register.columns
        ]

    header = [str(column.header) for column in table.columns]
    return table_download(
        register.prefix, (row for part in ([header], map(cells, table.rows)) for row in part), file_format
    )


def _exported(record: Model, path: str) -> Any:
    field, value = display.field_at(type(record), path), display.value_at(record, path)
    return display.as_text(field, value) if value is not None and (field.choices or field.is_relation) else value


def options(request: HttpRequest, register: Register) -> HttpResponse:
    within = filter_class(register)(request.GET, register.queryset(signed_in_user(request))).qs
    rows = search(within, register.search, request.GET.get("lookup", ""))
    return render(request, "forms/options.html", {"rows": rows[:LISTED_OPTIONS]})


def detail_page(request: HttpRequest, register: Register, pk: int) -> HttpResponse:
    user = signed_in_user(request)
    record = get_object_or_404(register.queryset(user), pk=pk)
    panels = [
        _child_panel(request, child, parent, record)
        for child, parent in register.children()
        if may_open(user, child.routes["list"])
    ]
    context = {
        "register": register,
        "record": record,
        "values": [
            (display.label_of(display.field_at(register.model, path)), display.as_html(record, path, user))
            for path in register.fields
            if path not in getattr(record, "unused_fields", ())
        ],
        "children": [panel for panel in panels if panel["count"] or not panel["register"].is_minor],
        "offered": [
            panel
            for panel in panels
            if not panel["count"] and panel["register"].is_minor and may_open(user, panel["register"].routes["add"])
        ],
    }
    if register.detail_context:
        context |= register.detail_context(request, record)
    return render(request, register.detail_template, context)


def _child_panel(request: HttpRequest, child: Register, parent: str, record: Model) -> dict[str, Any]:
    rows = child.queryset(signed_in_user(request)).filter(**{parent: record})
    shown = list(rows[:CHILD_ROWS])
    return {
        "register": child,
        "query": f"{parent}={record.pk}",
        "count": rows.count() if len(shown) == CHILD_ROWS else len(shown),
        "table": build_table(child, shown, request, without=parent, orderable=False),
    }


def history_page(request: HttpRequest, register: Register, pk: int) -> HttpResponse:
    record = get_object_or_404(register.queryset(signed_in_user(request)), pk=pk)
    table = paged(build_table(REGISTERS[Change], history_of(record), request, exclude=["model", "record"]), request)
    return render(request, "core/history.html", {"register": register, "record": record, "table": table})
