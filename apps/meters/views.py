from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext

from apps.contracts.roles import EDITORS, VIEWERS
from apps.core.access import allow, signed_in_user
from apps.core.crud.viewing import list_page
from apps.core.pages import form_page, posted
from apps.core.periods import month_steps
from apps.meters.forms import ReplacementForm
from apps.meters.models import Meter, Reading
from apps.meters.monthly_form import form_response
from apps.meters.readings import meters_due
from apps.meters.registers import SUBMISSIONS
from apps.meters.reports import SUBMITTED
from apps.meters.service import replace_meter


@allow(*VIEWERS)
def submissions(request: HttpRequest, month: date | None = None) -> HttpResponseBase:
    month = month or timezone.localdate().replace(day=1)
    report, show = SUBMITTED.read(request, f"{month:%Y-%m}"), request.GET.get("show", "")
    # To put the missing first, every meter must be looked at.
    order = ["serial"] if report.as_of else ["has_reading", "serial"]
    meters = meters_due(month).select_related("point__contract__subscriber").order_by(*order)
    counts = {"submitted": report.summary.submitted, "missing": report.summary.missing}
    context = {**month_steps(month), "show": show, "as_of": report.as_of, **counts}
    rows = meters.filter(has_reading=show == "submitted") if show in ("submitted", "missing") else meters
    return list_page(request, SUBMISSIONS, rows, context)


@allow(*EDITORS)
def replace(request: HttpRequest, pk: int) -> HttpResponse:
    old = get_object_or_404(Meter, pk=pk)
    initial = {
        "unit": old.unit,
        "gcal_per_m3": old.gcal_per_m3,
        "digits": old.digits,
        "admitted_on": timezone.localdate(),
    }
    form = ReplacementForm(posted(request), initial=initial)

    def swap(values: dict[str, Any]) -> Meter:
        user = signed_in_user(request)
        return replace_meter(
            old, form.instance, values["date"], values["energy"], values["opening"], user, form.is_confirmed
        )

    title = gettext("Replace meter %(meter)s") % {"meter": old}
    return form_page(request, form, swap, title=title, back_url=old.get_absolute_url())


@allow(*VIEWERS)
def monthly_form(request: HttpRequest, pk: int) -> HttpResponse:
    return form_response(request, get_object_or_404(Reading, pk=pk))
