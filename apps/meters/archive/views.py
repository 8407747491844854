"""A meter's archive on its page, and the files that subscribers sent."""

from contextlib import suppress
from datetime import date
from io import BytesIO
from math import nan
from typing import Any

from django.core.files import File
from django.db.models import Max, Min
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from apps.calculation.months import add_months
from apps.contracts.roles import EDITORS, VIEWERS
from apps.core import charts
from apps.core.access import allow, signed_in_user
from apps.core.downloads import table_download
from apps.core.periods import parse_month
from apps.core.tabular.exporting import labelled_rows
from apps.core.tabular.options import Options
from apps.core.uploads import services as uploads
from apps.meters.archive.days import ArchiveDay, archive_days, gaps
from apps.meters.archive.kind import ARCHIVE
from apps.meters.models import Attachment, Meter

GAP_COLOUR = "#94a3b8"
ABNORMAL_COLOUR = "#eab308"


def _month_days(meter: Meter, month: date) -> list[ArchiveDay]:
    """Days that have not come, or were before the meter's service, are no gap."""
    days = archive_days(meter, month, add_months(month, 1))
    until = min(timezone.localdate(), meter.removed_on or date.max)
    return [day for day in days if day.rows or meter.admitted_on <= day.day < until]


def archive_context(request: HttpRequest, meter: Meter, since: date = date.min) -> dict[str, Any]:
    """The month that the address names, else the latest with any rows."""
    extent = meter.archive.filter(day__gte=since).aggregate(first=Min("day"), last=Max("day"))
    if extent["last"] is None:
        return {}
    first, month = extent["first"].replace(day=1), extent["last"].replace(day=1)
    last = month
    with suppress(ValueError):
        month = min(max(parse_month(request.GET.get("month", "")), first), last)
    days = [day for day in _month_days(meter, month) if day.day >= since]
    archive = {
        "month": month,
        "previous": add_months(month, -1) if month > first else None,
        "next": add_months(month, 1) if month < last else None,
        "days": days,
        "gaps": gaps(days),
        "energy_gcal": sum(day.energy_gcal or 0 for day in days),
        "missing_h": sum(day.missing_h for day in days),
        "abnormal_h": sum(day.abnormal_h for day in days),
    }
    return {"archive": archive}


def draw_month(meter: Meter, month: date, what: str, since: date = date.min) -> HttpResponse:
    days = [day for day in _month_days(meter, month) if day.day >= since]
    numbers = [day.day.day for day in days]

    def series(name: str) -> list[float]:
        return [nan if (value := getattr(day, name)) is None else value for day in days]

    svg = BytesIO()
    with charts.chart(svg, gettext("Gcal") if what == "heat" else "°C", height_in=2.3) as axes:
        if what == "heat":
            axes.bar(numbers, series("energy_gcal"), label=gettext("Heat"), width=0.7, zorder=2)
        else:
            axes.plot(numbers, series("supply_c"), marker=".", label=gettext("Supply"))
            axes.plot(numbers, series("return_c"), marker=".", label=gettext("Return"))
        marks = [
            ("missing_h", GAP_COLOUR, gettext("No data")),
            ("abnormal_h", ABNORMAL_COLOUR, gettext("Abnormal time")),
        ]
        for name, colour, label in marks:
            for count, day in enumerate(day for day in days if getattr(day, name)):
                axes.axvspan(
                    day.day.day - 0.5, day.day.day + 0.5, color=colour, alpha=0.35, lw=0, label=None if count else label
                )
        last_day = (add_months(month, 1) - month).days
        axes.set(xticks=range(1, last_day + 1), xlim=(0.4, last_day + 0.6))
    return charts.svg_response(svg.getvalue())


@allow(*VIEWERS)
def archive_chart(request: HttpRequest, pk: int, month: date) -> HttpResponse:
    return draw_month(get_object_or_404(Meter, pk=pk), month, request.GET.get("of", "heat"))


@allow(*VIEWERS)
def archive_export(request: HttpRequest, pk: int) -> HttpResponseBase:
    rows = ARCHIVE.queryset().filter(meter=get_object_or_404(Meter, pk=pk))
    return table_download(
        ARCHIVE.name, labelled_rows(ARCHIVE, rows), "csv" if request.GET.get("export") == "csv" else "xlsx"
    )


@allow(*VIEWERS)
def attachment_file(_request: HttpRequest, pk: int) -> FileResponse:
    attachment = get_object_or_404(Attachment, pk=pk)
    # Never its own type: a report may be HTML.
    return FileResponse(
        attachment.file.open("rb"),
        as_attachment=True,
        filename=attachment.name,
        content_type="application/octet-stream",
    )


@allow(*EDITORS)
@require_POST
def attachment_import(request: HttpRequest, pk: int) -> HttpResponse:
    """Opens the file in the preview, where its columns can be named."""
    attachment = get_object_or_404(Attachment, pk=pk)
    with attachment.file.open("rb") as file:
        (upload,) = uploads.store_uploads(ARCHIVE, [File(file, attachment.name)], signed_in_user(request))
    uploads.set_options(upload, Options(given={"meter": attachment.meter.serial}))
    return redirect(uploads.process_now_or_later([upload], confirm=False))
