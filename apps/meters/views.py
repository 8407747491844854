from datetime import date

from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from apps.calculation.months import add_months
from apps.contracts.registers import VIEWERS
from apps.core.access import allow
from apps.core.crud.viewing import list_page
from apps.meters.readings import meters_due
from apps.meters.registers import SUBMISSIONS


@allow(*VIEWERS)
def submissions(request: HttpRequest, month: date | None = None) -> HttpResponseBase:
    this_month = timezone.localdate().replace(day=1)
    month = month or this_month
    meters = meters_due(month).select_related("point__contract__subscriber").order_by("has_reading", "serial")
    show = request.GET.get("show", "")
    context = {
        "month": month,
        "previous": add_months(month, -1) if month.year > 1950 else None,
        "next": add_months(month, 1) if month < this_month else None,
        "show": show,
        "submitted": meters.filter(has_reading=True).count(),
        "missing": meters.filter(has_reading=False).count(),
    }
    rows = meters.filter(has_reading=show == "submitted") if show in ("submitted", "missing") else meters
    return list_page(request, SUBMISSIONS, rows, context)
